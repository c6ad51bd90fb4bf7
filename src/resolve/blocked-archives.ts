// Entries may ship other extensions than the one that they are named after. A block reaches those too.
import { mainArchiveOf, type Archive } from '../model/archives.ts';
import { anyCovers } from '../model/blocks.ts';
import type { Plugin } from '../model/catalog.ts';
import { extensionKey, releaseId, splitExtensionId } from '../model/ids.ts';
import type { Finding, Problems } from '../model/problem.ts';
import type { Block, Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { howToLift } from './advisories.ts';
import { mapReleases } from './map-releases.ts';
import { reporterFor } from './reporter.ts';

function blockedIn({ archives }: Release, blocks: readonly Block[]): Archive[] {
  return archives.filter(({ facts }) => {
    const { id, version } = facts?.extension ?? {};
    return id && anyCovers(blocks, splitExtensionId(id), version);
  });
}

function shipsBlocked(
  release: Release,
  { facts }: Archive,
  { blocks }: Registry,
  consequence: string,
): Finding {
  const { id = '', version = '' } = facts?.extension ?? {};
  return {
    code: 'missing-dependency',
    message: `${releaseId(release)} ships ${id} ${version}, which is blocked, so ${consequence}.`,
    fix: `Take the archive out of the entry, block the entry too, or ${howToLift(blocks, splitExtensionId(id), version)}.`,
  };
}

/** The releases that would be pointless without their blocked archives. */
export function findCarriers(
  registry: Registry,
  blocked: ReadonlySet<Release>,
  problems: Problems,
): Release[] {
  return registry.entries.flatMap(({ release, idAt, remote }) => {
    const lost = blocked.has(release) ? [] : blockedIn(release, registry.blocks);
    const main = lost.find((it) => it === mainArchiveOf(release));
    if (!main) return [];
    const isNamesake = main.facts?.extension.id.toLowerCase() === extensionKey(release);
    if (remote && !isNamesake && lost.length < release.archives.length) return [];
    problems.warning(idAt, shipsBlocked(release, main, registry, 'it is left out too'));
    return release;
  });
}

export function withoutBlockedArchives(
  plugins: readonly Plugin[],
  registry: Registry,
  problems: Problems,
): readonly Plugin[] {
  if (registry.blocks.length === 0) return plugins;
  const report = reporterFor(registry, problems);
  return mapReleases(plugins, (release) => {
    const lost = blockedIn(release, registry.blocks);
    for (const archive of lost)
      report(
        'warning',
        release,
        archive.url,
        shipsBlocked(release, archive, registry, 'it goes without'),
      );
    return { ...release, archives: release.archives.filter((it) => !lost.includes(it)) };
  });
}
