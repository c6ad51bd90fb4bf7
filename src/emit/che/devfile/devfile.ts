import { groupBy, unlessEmpty } from '../../../model/collections.ts';
import { kubernetesName } from '../../../model/ids.ts';
import { cheUrlsOf, type Release } from '../../../model/release.ts';
import type { Container } from '../../../model/schemas/spec.ts';
import { processOf } from '../process.ts';
import { toCommandsAndEvents, type NamedContainer } from './commands.ts';
import { toDevfileEndpoint } from './endpoint.ts';
import { UniqueNames } from './names.ts';

/** Where Che-Theia looks for the archives that a component should load. */
const EXTENSIONS_ATTRIBUTE = 'che-theia.eclipse.org/vscode-extensions';

export function toDevfile(release: Release) {
  const componentNames = new UniqueNames();
  // Volumes choose first: other plug-ins share them by name.
  const volumes = volumesOf(release, componentNames);
  const withName = (container: Container): NamedContainer => ({
    container,
    name: componentNames.claim(container.name ?? release.name),
  });
  const containers = release.containers.map(withName);
  const initContainers = release.initContainers.map(withName);
  const endpoints = endpointsByOwner(release, containers);
  const archives = unlessEmpty(cheUrlsOf(release));

  const toComponent = (named: NamedContainer) => {
    const { container, name } = named;
    const own = endpoints.get(named)?.map((it) => it.endpoint);
    return {
      name,
      attributes: attributesOf({
        [EXTENSIONS_ATTRIBUTE]: named === containers[0] ? archives : undefined,
        // A devfile has no port without an endpoint; Che's own editors keep theirs here.
        ports: unlessEmpty(
          container.ports?.filter((port) => !own?.some((it) => it.targetPort === port.exposedPort)),
        ),
      }),
      container: {
        ...processOf(container, release),
        // A devfile container mounts the sources unless it says otherwise.
        mountSources: container.mountSources ?? false,
        volumeMounts: unlessEmpty(container.volumes)?.map((volume) => ({
          name: volumes.get(volume.name)?.name,
          path: volume.mountPath,
        })),
        endpoints: own,
      },
    };
  };

  return {
    schemaVersion: '2.1.0',
    metadata: { name: kubernetesName(release.name) },
    attributes: attributesOf({ [EXTENSIONS_ATTRIBUTE]: containers[0] ? undefined : archives }),
    components: [...[...containers, ...initContainers].map(toComponent), ...volumes.values()],
    ...toCommandsAndEvents(containers, initContainers),
  };
}

function volumesOf({ containers, initContainers }: Release, names: UniqueNames) {
  const mounts = [...containers, ...initContainers].flatMap((container) => container.volumes ?? []);
  return new Map(
    [...groupBy(mounts, (mount) => mount.name)].map(([name, [first]]) => [
      name,
      { name: names.claim(name), volume: first.ephemeral ? { ephemeral: true } : {} },
    ]),
  );
}

/** Each endpoint goes to the container that exposes its port, else to the first. */
function endpointsByOwner(release: Release, containers: readonly NamedContainer[]) {
  const names = new UniqueNames();
  const endpoints = release.endpoints.map((endpoint) => ({
    endpoint: toDevfileEndpoint(endpoint, names.claim(endpoint.name)),
    owner: containers.find(({ container }) =>
      container.ports?.some((port) => port.exposedPort === endpoint.targetPort),
    ),
  }));
  return groupBy(endpoints, ({ owner }) => owner ?? containers[0]);
}

function attributesOf(attributes: Record<string, unknown>) {
  return Object.values(attributes).some((value) => value !== undefined) ? attributes : undefined;
}
