import { decide, rolloutOf, type Decisions } from '../decide/decide.ts';
import type { Reason } from '../decide/reasons.ts';
import type { Rollout } from '../model/catalog.ts';
import { pluginKey, releaseId } from '../model/ids.ts';
import { Problems, type Problem } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import { compareVersions, newestFirst } from '../model/versions.ts';
import { runRefresh } from '../refresh/run.ts';
import { resolveCatalog } from '../resolve/resolve-catalog.ts';
import { groupBy } from '../util/collections.ts';
import type { RunOptions } from '../util/run-options.ts';
import { listCatalog } from './list.ts';

export interface OutdatedPlugin {
  /** `publisher/name`. */
  readonly id: string;
  /** What editors get now. */
  readonly latest: string | null;
  /** The newest release that editors would get after a refresh. */
  readonly wanted: string | null;
  /** The newest that the source has. */
  readonly newest: string;
  /** Why editors do not get `newest`. */
  readonly reason: 'new' | Reason;
  /** For the reason `rollout`: where `newest` stands. */
  readonly rollout?: Rollout;
}

export interface OutdatedResult {
  /** The plug-ins that are behind, sorted by id. Absent if the registry has an error. */
  readonly plugins?: readonly OutdatedPlugin[];
  /** The registry's errors, or else the sources that could not say. */
  readonly problems: readonly Problem[];
}

/** The errors that mean a source could not be read. Other errors are left for `refresh` to report. */
const SOURCE_TROUBLE = [
  'source-failed',
  'private-address',
  'invalid-source',
  'dead-link',
  'bad-download',
  'limit-exceeded',
];

/** Finds the plug-ins that have a newer release than editors get, by a refresh that writes nothing. */
export async function outdated(path: string, options: RunOptions = {}): Promise<OutdatedResult> {
  const run = await runRefresh(path, {
    ...options,
    dryRun: true,
    scope: 'archives',
    findsNewest: true,
  });
  if (Array.isArray(run)) return { problems: run };
  const { registry, decisions } = await run.after();
  const rowsOf = (it: Registry, decided: Decisions) =>
    new Map(
      listCatalog(it, resolveCatalog(it, decided, new Problems())).map((row) => [
        row.id.toLowerCase(),
        row,
      ]),
    );
  const decidedBefore = decide(run.before);
  const [now, then] = [rowsOf(run.before, decidedBefore), rowsOf(registry, decisions)];
  const byPlugin = groupBy(
    decisions.releases.filter((it) => it.entry.isLocked && !it.platforms),
    (it) => pluginKey(it.release),
  );
  const rolloutNow = new Map(
    decidedBefore.releases.map((it) => [releaseId(it.release), rolloutOf(it).rollout]),
  );
  const sources = new Map(registry.sourceConfigs.map((it) => [pluginKey(it), it]));

  const plugins = [...now].flatMap(([key, { id, latest, versions, blocked }]): OutdatedPlugin[] => {
    const sourceConfig = sources.get(key);
    if (blocked || (!sourceConfig && versions.length === 0)) return [];
    const highest = sourceConfig?.preReleases ? versions[0] : (latest ?? undefined);
    const upstream = (byPlugin.get(key) ?? [])
      .filter(({ release }) => !release.preRelease || sourceConfig?.preReleases === true)
      .map(({ release, reason }) => ({
        version: release.version,
        reason: reason ?? ('new' as const),
      }));
    const newer = [...upstream, run.tasks.get(key)?.walk.skipped ?? []]
      .flat()
      .filter(
        ({ version }) =>
          !versions.includes(version) && (!highest || compareVersions(version, highest) > 0),
      )
      .sort(newestFirst);
    const wanted =
      newer.find((it) => it.reason === 'new')?.version ?? then.get(key)?.latest ?? null;
    const [{ version: newest, reason } = {}] = newer;
    if (newest === undefined || reason === undefined) return [];
    // One that is not locked yet is with no group.
    const rollout = reason === 'rollout' ? rolloutNow.get(`${id}/${newest}`) : undefined;
    return [{ id, latest, wanted, newest, reason, ...(rollout && { rollout }) }];
  });
  return {
    plugins,
    problems: run.result.problems.filter(
      (it) => it.severity === 'error' && SOURCE_TROUBLE.includes(it.code),
    ),
  };
}
