// A locked plug-in with no source.yaml is in the registry only because another needs it.
import { followNeeds } from '../decide/needs.ts';
import { extensionsOf } from '../model/archives.ts';
import { extensionKey, pluginId, pluginKey } from '../model/ids.ts';
import type { Problems } from '../model/problem.ts';
import type { Entry, Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { groupBy } from '../util/collections.ts';

/** The entries that have no source.yaml, and a way to ask which of them some others need. */
function dependenciesAmong(entries: readonly Entry[], { sourceConfigs, without }: Registry) {
  const sourced = new Set(sourceConfigs.map(pluginKey));
  const isDependency = ({ isLocked, release }: Entry) =>
    isLocked === true && !sourced.has(pluginKey(release));
  const byId = groupBy(entries.filter(isDependency), ({ release }) => extensionKey(release));
  const extensionsIn = (some: readonly Entry[] = []) =>
    some.flatMap((it) => extensionsOf(it.release));
  const neededBy = (roots: readonly Entry[]) =>
    new Set(
      [
        ...followNeeds(extensionsIn(roots), (id) => extensionsIn(byId.get(id)), without).keys(),
      ].flatMap((id) => byId.get(id) ?? []),
    );
  return { isDependency, neededBy };
}

/** The locked dependencies that nothing needs once these releases are gone. Those that they need directly come first. */
export function dependenciesOnlyOf(gone: ReadonlySet<Release>, registry: Registry): Release[] {
  const rest = registry.entries.filter(({ release }) => !gone.has(release));
  const { neededBy } = dependenciesAmong(rest, registry);
  const candidates = neededBy(registry.entries.filter(({ release }) => gone.has(release)));
  const stillNeeded = neededBy(rest.filter((it) => !candidates.has(it)));
  return [...candidates].filter((it) => !stillNeeded.has(it)).map(({ release }) => release);
}

/** Deleting a source.yaml unpublishes nothing, which its curator may not expect. */
export function reportUnusedLocks(
  registry: Registry,
  entries: readonly Entry[],
  problems: Problems,
): void {
  const { isDependency, neededBy } = dependenciesAmong(entries, registry);
  const needed = neededBy(entries.filter((it) => !isDependency(it)));
  const unused = entries.filter((it) => isDependency(it) && !needed.has(it));
  for (const [{ release, idAt }] of groupBy(unused, (it) => pluginKey(it.release)).values()) {
    problems.warning(idAt, {
      code: 'unused-lock',
      message: `${pluginId(release)} has no source.yaml and nothing needs it, but its locked releases are still published.`,
      fix: 'Run "pegboard refresh --prune" to remove them, or add a source.yaml to keep them.',
    });
  }
}
