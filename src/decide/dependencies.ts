// A locked plug-in with no source.yaml is in the registry only because another needs it.
import { extensionsOf } from '../model/archives.ts';
import { extensionKey, pluginKey, type PluginName } from '../model/ids.ts';
import type { Entry, Registry, SourceConfig } from '../model/registry.ts';
import { labelOf } from '../model/source-kinds.ts';
import { groupBy } from '../util/collections.ts';
import { followNeeds } from './needs.ts';
import { Verdicts } from './verdicts.ts';

/** `isDependency` tells whether an entry is a dependency, and `neededBy` finds the dependencies of some entries. */
export function dependenciesAmong(entries: readonly Entry[], { sourceConfigs, without }: Registry) {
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

/** The dependencies that only the entries in `gone` need, direct dependencies first. */
export function dependenciesOnlyOf(
  gone: ReadonlySet<Entry>,
  entries: readonly Entry[],
  registry: Registry,
): Entry[] {
  if (gone.size === 0) return [];
  const rest = entries.filter((it) => !gone.has(it));
  const { neededBy } = dependenciesAmong(rest, registry);
  const candidates = neededBy([...gone]);
  const stillNeeded = neededBy(rest.filter((it) => !candidates.has(it)));
  return [...candidates].filter((it) => !stillNeeded.has(it));
}

/** The dependencies that only waiting releases ever needed, where those releases have left the lock. */
export function leftByWaiting(
  entries: readonly Entry[],
  registry: Registry,
  verdicts: Verdicts,
): Entry[] {
  const { isDependency, neededBy } = dependenciesAmong(entries, registry);
  const needs = verdicts.records.flatMap((record) =>
    record.dependencies.map((id) => ({ id, record })),
  );
  const byId = groupBy(needs, (it) => it.id);
  const candidates = entries.filter(
    (it) =>
      isDependency(it) &&
      byId.get(extensionKey(it.release))?.every(({ record }) => !verdicts.passes(record)),
  );
  const needed = neededBy(candidates.length > 0 ? entries : []);
  return candidates.filter((it) => !needed.has(it));
}

/**
 * Finds the source.yaml whose pin, range and name apply to a locked release. A lock that has none of its own, as
 * after its folder was renamed, goes by the one source.yaml that names the same source.
 */
export function sourceConfigFinder({
  sourceConfigs,
  locks,
}: Registry): (plugin: PluginName) => SourceConfig | undefined {
  const byKey = new Map(sourceConfigs.map((it) => [pluginKey(it), it]));
  const bySource = groupBy(sourceConfigs, (it) => labelOf(it.origin));
  return (plugin) => {
    const [only, other] = bySource.get(locks.get(pluginKey(plugin))?.source ?? '') ?? [];
    return byKey.get(pluginKey(plugin)) ?? (other ? undefined : only);
  };
}
