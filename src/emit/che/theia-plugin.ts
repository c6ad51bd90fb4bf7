import { cheArchivesOf } from '../../model/archives.ts';
import { unlessEmpty } from '../../util/collections.ts';
import { pluginId } from '../../model/ids.ts';
import type { Release } from '../../model/release.ts';
import { DEFAULT_ICON_URL } from './default-icon.ts';
import { processOf } from '../../formats/devfile/process.ts';

/** The che-theia-plugin.yaml through which Che-Theia installs an extension in a DevWorkspace. */
export function toTheiaPlugin(release: Release) {
  const [sidecar] = release.containers;
  return {
    schemaVersion: '1.0.0',
    metadata: {
      id: pluginId(release),
      publisher: release.publisher,
      name: release.name,
      version: release.version,
      displayName: release.displayName,
      description: release.description,
      repository: release.repository,
      categories: [release.category],
      icon: release.icon.url ?? DEFAULT_ICON_URL,
    },
    sidecar: sidecar && {
      name: sidecar.name,
      ...processOf(sidecar, release),
      mountSources: sidecar.mountSources,
      volumeMounts: sidecar.volumes?.map(({ name, mountPath }) => ({ name, path: mountPath })),
      endpoints: unlessEmpty(release.endpoints),
    },
    dependencies: dependenciesOf(release),
    extensions: cheArchivesOf(release).map((archive) => archive.url),
  };
}

/** An entry that lists its archives has those that it depends on among them. */
function dependenciesOf({ dependencies, dependencyUrls }: Release): string[] {
  if (!dependencyUrls?.length) return [];
  return [...new Set(dependencies.flatMap(({ plugin }) => (plugin ? pluginId(plugin) : [])))];
}
