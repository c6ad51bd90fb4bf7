import { sameIgnoringCase } from '../util/text.ts';
import { extensionsOf } from './archives.ts';
import { namesPlugin, type Pattern } from './blocks.ts';
import { splitExtensionId, splitPluginId, type ReleaseName } from './ids.ts';
import type { Registry } from './registry.ts';

type EntriesAndLocks = Pick<Registry, 'entries' | 'locks'>;

/** The versions that a source has, but that a block keeps out of its lock. */
export function keptOutOfLocks({ locks }: EntriesAndLocks): ReleaseName[] {
  return [...locks.values()].flatMap(({ id, blocked = [] }) =>
    blocked.map((version) => ({ ...splitPluginId(id), version })),
  );
}

/** Every version that a pattern could match: releases, blocked versions, and the extensions in releases. */
export function knownVersions(contents: EntriesAndLocks): ReleaseName[] {
  const releases = contents.entries.map(({ release }) => release);
  const shipped = releases
    .flatMap(extensionsOf)
    .map(({ id, version }) => ({ ...splitExtensionId(id), version }));
  return [...releases, ...keptOutOfLocks(contents), ...shipped];
}

/** Sets `isExact` on each pattern: `acme.tool@1.10` is the range 1.10.x, unless a release is called 1.10. */
export function markExact<Item extends Pattern>(
  patterns: readonly Item[],
  contents: EntriesAndLocks,
): Item[] {
  const known = patterns.some(({ version }) => version) ? knownVersions(contents) : [];
  return patterns.map((pattern) => ({
    ...pattern,
    isExact: known.some(
      (it) => sameIgnoringCase(it.version, pattern.version ?? '') && namesPlugin(pattern, it),
    ),
  }));
}
