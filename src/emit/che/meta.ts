import { unlessEmpty } from '../../util/collections.ts';
import { cheUrlsOf, type Release } from '../../model/release.ts';
import { DEFAULT_ICON_URL } from './default-icon.ts';

/** The v2 meta.yaml of a release, whichever format it was written in. */
export function toMeta(release: Release) {
  return {
    apiVersion: 'v2',
    publisher: release.publisher,
    name: release.name,
    version: release.version,
    type: release.type,
    displayName: release.displayName,
    title: release.title,
    description: release.description,
    icon: release.icon.url ?? DEFAULT_ICON_URL,
    repository: release.repository,
    category: release.category,
    firstPublicationDate: release.firstPublicationDate,
    latestUpdateDate: release.latestUpdateDate,
    deprecate: toDeprecate(release),
    spec: {
      containers: unlessEmpty(release.containers),
      initContainers: unlessEmpty(release.initContainers),
      endpoints: unlessEmpty(release.endpoints),
      workspaceEnv: unlessEmpty(release.workspaceEnv),
      extensions: unlessEmpty(cheUrlsOf(release)),
      ...release.unknownKeys.spec,
    },
    ...withoutOwnKeys(release.unknownKeys.top),
  };
}

export function toDeprecate({ deprecation, unknownKeys }: Release) {
  return (
    deprecation && {
      automigrate: deprecation.automigrate,
      migrateTo: deprecation.migrateTo,
      ...unknownKeys.deprecate,
    }
  );
}

/** Keys that v1 does not know but v2 does must not replace what was checked. */
function withoutOwnKeys(unknown: Readonly<Record<string, unknown>>) {
  const own = ['apiVersion', 'displayName', 'spec'];
  return Object.fromEntries(Object.entries(unknown).filter(([key]) => !own.includes(key)));
}
