import { extensionsOf } from '../model/archives.ts';
import { groupBy } from '../util/collections.ts';
import { pluginId, pluginKey, spellingsOf } from '../model/ids.ts';
import type { Problems } from '../model/problem.ts';
import type { Entry, Registry } from '../model/registry.ts';
import { followNeeds } from './needs.ts';

/** Deleting a source.yaml unpublishes nothing, which its curator may not expect. */
export function reportUnusedLocks(
  registry: Registry,
  entries: readonly Entry[],
  problems: Problems,
): void {
  const sourced = new Set(registry.subscriptions.map(pluginKey));
  const hasNoSource = ({ isLocked, release }: Entry) =>
    isLocked && !sourced.has(pluginKey(release));
  const candidates = groupBy(entries.filter(hasNoSource), ({ release }) => spellingsOf(release)[1]);
  const extensionsIn = (some: readonly Entry[] = []) =>
    some.flatMap((it) => extensionsOf(it.release));
  const needed = followNeeds(
    extensionsIn(entries.filter((it) => !hasNoSource(it))),
    (id) => extensionsIn(candidates.get(id)),
    registry.without,
  );

  for (const [id, [{ release, idAt }]] of candidates) {
    if (needed.has(id)) continue;
    problems.warning(idAt, {
      code: 'unused-lock',
      message: `${pluginId(release)} has no source.yaml and nothing needs it, but its locked releases are still published.`,
      fix: 'Run "pegboard refresh --prune" to remove them, or add a source.yaml to keep them.',
    });
  }
}
