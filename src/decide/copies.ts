import type { Release } from '../model/release.ts';

/** Whether a workspace gets the same archives and containers from two releases. */
export function runsTheSame(a: Release, b: Release): boolean {
  const whatRuns = (release: Release) =>
    JSON.stringify([
      release.type,
      release.archives.map(({ url, file }) => file?.source ?? url),
      release.containers,
      release.initContainers,
      release.endpoints,
      release.workspaceEnv,
      release.remoteDefinition,
      { ...release.devfile, metadata: undefined },
    ]);
  return whatRuns(a) === whatRuns(b);
}

/** Whether two releases differ only in version and dates, as a committed `latest/` and its original do. */
export function isCopyOf(a: Release, b: Release): boolean {
  const whatItSays = (release: Release) =>
    JSON.stringify([
      release.displayName,
      release.title,
      release.description,
      release.category,
      release.icon.file?.source ?? release.icon.url,
      release.repository,
      release.deprecation,
      release.unknownKeys,
    ]);
  return runsTheSame(a, b) && whatItSays(a) === whatItSays(b);
}
