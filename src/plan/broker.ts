import { isExtension, PLUGIN_HOST_VARIABLE } from '../model/release.ts';
import type { ContainerJson } from '../model/schemas/api.ts';
import { UniqueNames } from '../formats/devfile/names.ts';
import type { Chosen } from './choose.ts';
import type { PlannedContainer } from './plan.ts';

/** Where the broker puts archives, and so where an editor has to look. */
export const PLUGINS_VOLUME = { name: 'plugins', mountPath: '/plugins', ephemeral: false };

type Additions = Pick<ContainerJson, 'env' | 'volumes'>;

/** Every container and init container, as Che's broker would hand it to Kubernetes. */
export function containersOf(chosen: readonly Chosen[]): PlannedContainer[] {
  const names = new UniqueNames();
  const host = pluginHostOf(chosen);
  return chosen.flatMap((it) => {
    const { plugin, release } = it;
    const planned = (role: PlannedContainer['role']) => (container: ContainerJson) => ({
      ...container,
      name: names.claim(container.name ?? plugin.name),
      plugin: plugin.id,
      role,
    });
    const containers = isExtension(release.type)
      ? release.containers.map((container) => asSidecar(container, it, host))
      : release.containers;
    return [
      ...containers.map(planned(release.type === 'Che Editor' ? 'editor' : 'sidecar')),
      ...release.initContainers.map(planned('init')),
    ];
  });
}

function asSidecar(
  container: ContainerJson,
  { plugin, release }: Chosen,
  host: Additions,
): ContainerJson {
  const key = [plugin.publisher, plugin.name, release.version].join('_').replace(/\W+/g, '_');
  const env = [
    { name: 'THEIA_PLUGINS', value: `local-dir://${PLUGINS_VOLUME.mountPath}/sidecars/${key}` },
    ...host.env,
  ];
  const volumes = [PLUGINS_VOLUME, ...host.volumes];
  return {
    ...container,
    mountSources: true,
    env: [...container.env.filter(({ name }) => !env.some((it) => it.name === name)), ...env],
    volumes: [
      ...container.volumes.filter(
        ({ mountPath }) => !volumes.some((it) => it.mountPath === mountPath),
      ),
      ...volumes,
    ],
  };
}

/** Che-Theia's init container supplies the program that hosts extensions in each sidecar. */
function pluginHostOf(chosen: readonly Chosen[]): Additions {
  const editor = chosen.find(
    ({ plugin, release }) => release.type === 'Che Editor' && plugin.name === 'che-theia',
  );
  const { env = [], volumes = [] } =
    editor?.release.initContainers.find(({ name }) => name === 'remote-runtime-injector') ?? {};
  const volumeName = env.find(({ name }) => name === 'REMOTE_ENDPOINT_VOLUME_NAME')?.value;
  return {
    env: env.filter(({ name }) => name === PLUGIN_HOST_VARIABLE),
    volumes: volumes.filter(({ name }) => name === volumeName),
  };
}
