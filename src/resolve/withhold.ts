import { anyCovers } from '../model/blocks.ts';
import type { Withheld, Withholding } from '../model/catalog.ts';
import type { ReleaseName } from '../model/ids.ts';
import { keptOutOfLocks } from '../model/known-versions.ts';
import { Problems } from '../model/problem.ts';
import type { Entry, Registry } from '../model/registry.ts';
import { advisoryBlocks } from './advisories.ts';
import { findBlocked } from './blocks.ts';
import { dependenciesOnlyOf } from './unused-locks.ts';
import { applyReview, reportUninspected, reportWaiting, type Waiting } from './waiting.ts';

export interface Decision {
  /** With the advisories among its blocks, and the approvals on its releases. */
  readonly registry: Registry;
  /** The entries that go into the output. */
  readonly allowed: readonly Entry[];
  readonly withheld: readonly Withheld[];
  /** The releases that an approval of their own would let out. */
  readonly waiting: readonly Waiting[];
}

export function toWithheld(
  { publisher, name, version }: ReleaseName,
  reason: Withholding,
): Withheld {
  return { publisher, name, version, reason };
}

/** Takes out what is blocked, then what waits, each with the dependencies that nothing else needs. */
export function withhold(loaded: Registry, problems: Problems): Decision {
  const advised = advisoryBlocks(loaded, problems);
  const { entries, waiting: unapproved } = applyReview(loaded);
  const registry = { ...loaded, entries, blocks: [...loaded.blocks, ...advised] };
  const blocked = findBlocked(registry, problems);
  const byCurator =
    advised.length > 0 ? findBlocked({ ...loaded, entries }, new Problems()) : blocked;

  const waiting = unapproved.filter(({ entry }) => !blocked.has(entry.release));
  const gone = new Set([...blocked, ...waiting.map(({ entry }) => entry.release)]);
  const unneeded = waiting.length > 0 ? dependenciesOnlyOf(gone, registry) : [];
  for (const release of unneeded) gone.add(release);
  const allowed = entries.filter(({ release }) => !gone.has(release));
  reportWaiting(waiting, problems);
  if (loaded.review !== 'none') reportUninspected(allowed, problems);

  const keptOut = keptOutOfLocks(loaded).filter((it) => anyCovers(loaded.blocks, it, it.version));
  const withheld = [
    ...[...blocked].map((it) => toWithheld(it, byCurator.has(it) ? 'blocked' : 'advisory')),
    ...keptOut.map((it) => toWithheld(it, 'blocked')),
    ...waiting.map(({ entry, platforms }) => ({
      ...toWithheld(entry.release, 'review'),
      platforms,
    })),
    ...unneeded.map((it) => toWithheld(it, 'review')),
  ];
  return { registry, allowed, withheld, waiting };
}
