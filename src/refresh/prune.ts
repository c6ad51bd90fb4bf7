import type { Decision, Decisions } from '../decide/decide.ts';
import { retained } from '../decide/retention.ts';
import { pluginKey } from '../model/ids.ts';
import { isAmong } from '../model/platforms.ts';
import type { Registry } from '../model/registry.ts';
import type { Lock } from '../model/schemas/lock.ts';
import { groupBy } from '../util/collections.ts';
import { Needs } from './dependencies.ts';
import { listPlugins } from './inventory.ts';
import { withReleases } from './plugin.ts';
import { Task } from './task.ts';

/**
 * The locks as `--prune` leaves them. A source that was read to its end keeps its chosen releases and those that
 * `retained` names. A lock that has no source.yaml and that nothing needs keeps only what `retained` names.
 */
export function prunedLocks(
  registry: Registry,
  { releases }: Decisions,
  tasks: ReadonlyMap<string, Task>,
): Map<string, Lock> {
  const pruned = new Map<string, Lock>();
  const prune = (
    key: string,
    task: Task,
    chosen: ReadonlySet<string>,
    kept: readonly Decision[],
  ) => {
    const lock = registry.locks.get(key);
    if (!lock) return;
    const left = lock.releases.flatMap((release) => {
      const decision = kept.find((it) => it.release.version === release.version);
      if (decision?.state === 'blocked') return release;
      const archives = release.archives.filter((it) =>
        isAmong(registry.refresh.platforms, it.extension.platform),
      );
      if (archives.length === 0 || !(decision ?? chosen.has(release.version))) return [];
      const text = `${release.version} is not pruned yet, because some editors get none of the releases above it.`;
      if (!chosen.has(release.version)) task.notes.push({ kind: 'waiting', text });
      return { ...release, archives };
    });
    pruned.set(key, { ...lock, ...withReleases(lock, left) });
  };
  const retainedBy = (isNeeded: boolean) =>
    groupBy(retained(releases, registry, isNeeded), (it) => pluginKey(it.release));

  const forNeeded = retainedBy(true);
  for (const [key, task] of tasks)
    if (task.walk.chosen) prune(key, task, task.walk.chosen, forNeeded.get(key) ?? []);

  // A blocked release keeps its dependencies, so that lifting the block gives back all that was there.
  const unblocked = {
    ...registry,
    blocks: [],
    hits: [],
    locks: new Map([...registry.locks, ...pruned]),
  };
  const inputs = listPlugins(unblocked);
  const needed = new Needs(inputs, unblocked.locks, unblocked).wanted();
  const forUnneeded = retainedBy(false);
  for (const [key, task] of tasks) {
    if (!needed.has(key) && !inputs.get(key)?.sourceConfig)
      prune(key, task, new Set(), forUnneeded.get(key) ?? []);
  }
  return pruned;
}
