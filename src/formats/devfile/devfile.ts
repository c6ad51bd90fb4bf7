import { groupBy, unlessEmpty } from '../../util/collections.ts';
import { kubernetesName } from '../../model/ids.ts';
import type { Release } from '../../model/release.ts';
import type { Container } from '../../model/schemas/spec.ts';
import { toCommandsAndEvents, type NamedContainer } from './commands.ts';
import { toDevfileEndpoint } from './endpoint.ts';
import { UniqueNames } from './names.ts';
import { processOf } from './process.ts';

/** Where Che-Theia looks for the archives that a component should load. */
const EXTENSIONS_ATTRIBUTE = 'che-theia.eclipse.org/vscode-extensions';

/** What one plug-in puts into a devfile. */
export interface DevfilePart extends Pick<
  Release,
  'name' | 'containers' | 'initContainers' | 'endpoints' | 'workspaceEnv'
> {
  readonly archiveUrls: readonly string[];
}

export function toDevfile(title: string, parts: readonly DevfilePart[]) {
  const [componentNames, endpointNames] = [new UniqueNames(), new UniqueNames()];
  // Volumes choose first: other plug-ins share them by name.
  const volumes = volumesOf(parts, componentNames);

  const converted = parts.map((part) => {
    const withName = (container: Container): NamedContainer => ({
      container,
      name: componentNames.claim(container.name ?? part.name),
    });
    const containers = part.containers.map(withName);
    const initContainers = part.initContainers.map(withName);
    const endpoints = endpointsByOwner(part, containers, endpointNames);
    const components = [...containers, ...initContainers].map((named) => {
      const { container, name } = named;
      const own = endpoints.get(named)?.map((it) => it.endpoint);
      return {
        name,
        attributes: attributesOf({
          [EXTENSIONS_ATTRIBUTE]:
            named === containers[0] ? unlessEmpty(part.archiveUrls) : undefined,
          // A devfile has no port without an endpoint; Che's own editors keep theirs here.
          ports: unlessEmpty(
            container.ports?.filter(
              (port) => !own?.some((it) => it.targetPort === port.exposedPort),
            ),
          ),
        }),
        container: {
          ...processOf(container, part),
          // A devfile container mounts the sources unless it says otherwise.
          mountSources: container.mountSources ?? false,
          volumeMounts: unlessEmpty(container.volumes)?.map((volume) => ({
            name: volumes.get(volume.name)?.name,
            path: volume.mountPath,
          })),
          endpoints: own,
        },
      };
    });
    return { containers, initContainers, components };
  });

  const embedded = parts.flatMap((part) => (part.containers.length > 0 ? [] : part.archiveUrls));
  return {
    schemaVersion: '2.1.0',
    metadata: { name: kubernetesName(title) },
    attributes: attributesOf({ [EXTENSIONS_ATTRIBUTE]: unlessEmpty([...new Set(embedded)]) }),
    components: [...converted.flatMap((it) => it.components), ...volumes.values()],
    ...toCommandsAndEvents(
      converted.flatMap((it) => it.containers),
      converted.flatMap((it) => it.initContainers),
    ),
  };
}

function volumesOf(parts: readonly DevfilePart[], names: UniqueNames) {
  const mounts = parts
    .flatMap((part) => [...part.containers, ...part.initContainers])
    .flatMap((container) => container.volumes ?? []);
  return new Map(
    [...groupBy(mounts, (mount) => mount.name)].map(([name, [first]]) => [
      name,
      { name: names.claim(name), volume: first.ephemeral ? { ephemeral: true } : {} },
    ]),
  );
}

/** Each endpoint goes to the container that exposes its port, else to the first. */
function endpointsByOwner(
  part: DevfilePart,
  containers: readonly NamedContainer[],
  names: UniqueNames,
) {
  const endpoints = part.endpoints.map((endpoint) => ({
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
