import pLimit from 'p-limit';
import { loadWhole } from '../load/load-registry.ts';
import { anyCovers } from '../model/blocks.ts';
import { latestVersionOf } from '../model/catalog.ts';
import { attempt, Fault } from '../model/fault.ts';
import { extensionKey, pluginId, pluginKey, splitPluginId } from '../model/ids.ts';
import { Problems, sortProblems, type Problem } from '../model/problem.ts';
import type { Registry, SourceConfig } from '../model/registry.ts';
import { stabilityOfRelease } from '../model/release.ts';
import { stabilityOf } from '../model/versions.ts';
import { dependencySource } from '../refresh/dependencies.ts';
import { NewerReleases } from '../refresh/newer-releases.ts';
import { Task } from '../refresh/task.ts';
import { withRun } from '../refresh/with-run.ts';
import { isPinInForce } from '../resolve/latest.ts';
import { resolveCatalog } from '../resolve/resolve-catalog.ts';
import { groupBy } from '../util/collections.ts';
import type { RunOptions } from '../util/run-options.ts';
import { compareText } from '../util/text.ts';

export interface OutdatedPlugin {
  /** `publisher/name`. */
  readonly id: string;
  /** What editors get now. */
  readonly latest: string | null;
  /** The newest release that they would get after a refresh. */
  readonly wanted: string | null;
  /** The newest that the source has. */
  readonly newest: string;
  /** Why they do not get `newest`. */
  readonly reason:
    'new' | 'pin' | 'versions' | 'cooldown' | 'policy' | 'review' | 'advisory' | 'blocked';
}

export interface OutdatedResult {
  /** By id, and only those that are behind. Absent if the registry has an error. */
  readonly plugins?: readonly OutdatedPlugin[];
  /** The registry's errors, or else the sources that could not say. */
  readonly problems: readonly Problem[];
}

const PLUGINS_AT_ONCE = 32;

/** Asks the sources which plug-ins have a newer release. It changes no file of the registry. */
export async function outdated(path: string, options: RunOptions = {}): Promise<OutdatedResult> {
  const registry = await loadWhole(path);
  if (Array.isArray(registry)) return { problems: registry };
  const catalog = resolveCatalog(registry, new Problems());
  const published = new Map(catalog.plugins.map((it) => [pluginKey(it), it]));
  const withheld = groupBy(catalog.withheld, pluginKey);
  const problems = new Problems();

  const rows = await withRun(registry, options, (run, redact) =>
    pLimit(PLUGINS_AT_ONCE).map(
      followed(registry, published),
      async (sourceConfig): Promise<OutdatedPlugin[]> => {
        const task = new Task(run, sourceConfig);
        const plugin = published.get(pluginKey(sourceConfig));
        const releases = plugin?.releases ?? [];
        const versions = releases.map(({ version }) => version);
        const offered = releases.filter(
          (it) => !it.heldBack && stabilityOf(it.version) !== 'channel',
        );
        const highest = offered.find(
          (it) => sourceConfig.preReleases || stabilityOfRelease(it) === 'stable',
        )?.version;
        const pinned =
          isPinInForce(sourceConfig.pinned, versions) || !task.isBlocked(sourceConfig.pinned)
            ? sourceConfig.pinned
            : undefined;
        const found = await attempt(() =>
          new NewerReleases(task, sourceConfig, {
            highest,
            pinned,
            withheld: withheld.get(pluginKey(sourceConfig)),
          }).find(),
        );
        if (found instanceof Fault) {
          const { code, message, fix } = found.about(task.id);
          problems.add(code === 'invalid-source' ? 'warning' : 'error', sourceConfig.at, {
            code,
            message: redact(message),
            fix: redact(fix),
          });
        }
        if (found instanceof Fault || !found.newest) return [];
        const latest = (plugin && latestVersionOf(plugin)) ?? null;
        const { version: newest, reason } = found.newest;
        return [
          {
            id: pluginId(plugin ?? sourceConfig),
            latest,
            wanted: found.wanted ?? latest,
            newest,
            reason,
          },
        ];
      },
    ),
  );
  return {
    plugins: rows.flat().sort((a, b) => compareText(a.id.toLowerCase(), b.id.toLowerCase())),
    problems: sortProblems(problems.list),
  };
}

/** The sources, and the published dependencies that came from Open VSX. What is blocked as a whole is not asked for. */
function followed(
  { sourceConfigs, locks, blocks }: Registry,
  published: ReadonlyMap<string, unknown>,
): SourceConfig[] {
  const sourced = new Set(sourceConfigs.map(pluginKey));
  const dependencies = [...locks].flatMap(([key, { id, source }]) => {
    const dotted = extensionKey(splitPluginId(id));
    return published.has(key) && !sourced.has(key) && source === `openvsx:${dotted}`
      ? dependencySource({ id: dotted })
      : [];
  });
  return [...sourceConfigs.filter((it) => !anyCovers(blocks, it)), ...dependencies];
}
