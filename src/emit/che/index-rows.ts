import { releaseId } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import { hasDevfile, isExtension, type Release } from '../../model/release.ts';
import { toDeprecate } from './meta.ts';

/** Keys in alphabetical order, as in the index that Che's own scripts write. */
export function toIndexRow(release: Release, basePath: string) {
  const self = basePath + paths.cheRelease(release);
  return {
    deprecate: toDeprecate(release),
    description: release.description,
    displayName: release.displayName,
    id: releaseId(release),
    links: {
      devfile: hasDevfile(release) ? `${self}devfile.yaml` : undefined,
      plugin: isExtension(release.type) ? `${self}che-theia-plugin.yaml` : undefined,
      self,
    },
    name: release.name,
    publisher: release.publisher,
    type: release.type,
    version: release.version,
  };
}
