// The steps of one refresh, from top to bottom.
import { join } from 'node:path';
import { Cache, defaultCacheFolder } from '../cache/cache.ts';
import { Store } from '../cache/store.ts';
import { blockOn } from '../decide/blocks.ts';
import { decide, type Decisions, type Decision } from '../decide/decide.ts';
import { rolloutIdOf } from '../decide/rollout.ts';
import { loadRegistry, loadWhole } from '../load/load-registry.ts';
import { nameOf } from '../load/locks.ts';
import {
  extensionKey,
  pluginKey,
  refersTo,
  splitExtensionId,
  type Reference,
} from '../model/ids.ts';
import { ADVISORIES_FILE, lockPath } from '../model/lock.ts';
import { Problems, sortProblems, type Problem } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import { Http } from '../net/http.ts';
import { advisoryBlocks } from '../resolve/advisories.ts';
import { systemClock } from '../util/clock.ts';
import { groupBy } from '../util/collections.ts';
import { once } from '../util/once.ts';
import { compareText } from '../util/text.ts';
import { Advisories } from './advisories/advisories.ts';
import { Crawl } from './crawl.ts';
import { Downloads } from './downloads.ts';
import { findPlugin } from './find-plugin.ts';
import { isInShard } from './inventory.ts';
import { removeUnfinishedFiles, saveRecords, serializeLock, writeOrDelete } from './lock-files.ts';
import type { RefreshOptions, RefreshResult } from './options.ts';
import type { Outcome, Shard } from './outcome.ts';
import { prunedLocks } from './prune.ts';
import { unsavedRecords } from './review/differences.ts';
import { describeWaiting } from './review/waiting.ts';
import { Rollouts } from './rollouts.ts';
import { Sources } from './sources/index.ts';
import { Task, type Run } from './task.ts';

export interface Refreshed {
  readonly result: RefreshResult;
  /** The registry before the run and after it. */
  readonly before: Registry;
  readonly after: () => Promise<{ registry: Registry; decisions: Decisions }>;
  readonly tasks: ReadonlyMap<string, Task>;
}

/** Runs a refresh. If the registry has errors, it gives those and asks no source. */
export async function runRefresh(
  path: string,
  options: RefreshOptions & { readonly findsNewest?: boolean },
): Promise<Refreshed | Problem[]> {
  const { env = process.env, clock = systemClock, signal, shard, dryRun, onProgress } = options;
  // What goes into a review record comes from the bytes, and not from the cache.
  const before = await loadWhole(path, { env, scripts: dryRun ? 'cached' : 'always' });
  if (Array.isArray(before)) return before;
  const { scope = 'all', missing = false, prune = false, findsNewest = false } = options;
  const only = (options.only ?? []).map((text) => findPlugin(before, text, 'only'));
  const accept = (options.accept ?? []).map((text) => findPlugin(before, text, 'accept'));
  const settings = before.refresh;
  const http = new Http(settings, { env, clock, signal });
  const cache = new Cache(defaultCacheFolder(env));
  try {
    const context = { http, cache, settings, env };
    let downloadsToRead = 0;
    const connect = () => {
      downloadsToRead++;
      return Promise.resolve(http);
    };
    const store = new Store(() => cache, connect);
    const redact = (text: string) => http.secrets.redact(text);
    if (!dryRun) removeUnfinishedFiles(path);

    // Advisories come first, so that none takes effect later than the release that it names.
    // Their hits are one file, which only one shard may write.
    const storesHits = scope !== 'images' && (shard?.index ?? 1) === 1;
    const advisories = new Advisories(
      before,
      storesHits && !dryRun ? join(path, ADVISORIES_FILE) : undefined,
    );
    if (scope !== 'images') await advisories.read(path, context);
    const advised = { ...before, hits: advisories.store(before.locks.values()) };

    // Review records are saved before any lock changes, so that an archive which leaves a lock is remembered.
    const first = decide(advised);
    const { verdicts, isBlocked } = first;
    const unsaved = await unsavedRecords(first, store);
    const now = clock.now();
    if (!dryRun) saveRecords(path, unsaved, now);

    // Rollouts move on before any lock changes too. So an update's time starts only once it has been merged, and
    // `--missing`, which gathers the shards' unmerged locks, starts none.
    const rollouts = new Rollouts(before, dryRun ? undefined : path);
    const rollsOut = rollouts.isInUse && scope !== 'images';
    if (rollsOut) rollouts.record(withinRun(first, only, shard), missing ? undefined : now);
    else if (!rollouts.isInUse && (shard?.index ?? 1) === 1) rollouts.deleteAll();

    const run: Run = {
      sources: new Sources(context),
      downloads: new Downloads(context, now),
      store,
      registry: advised,
      trustsListings:
        findsNewest &&
        before.review === 'none' &&
        !before.policy?.rules.some((it) => it.needsArchive),
      hitsOn: (ids) => advisories.hitsOn(ids),
      settings,
      verdicts,
      isBlocked,
      accept,
      scope,
      missing,
      prune,
      findsNewest,
      now,
    };
    const crawl = new Crawl(run, {
      only,
      shard,
      onProgress,
      redact,
      mustWait({ extension: { id, version } }, plugin) {
        const names = [plugin, splitExtensionId(id)];
        const hits = storesHits ? [] : advisories.hitsOn(names.map(extensionKey));
        return (
          blockOn({ ...before, hits }, names, version) !== undefined &&
          !blockOn(before, names, version)
        );
      },
      save(lock, records) {
        advisories.storeFor(lock);
        if (dryRun) return;
        saveRecords(path, records);
        writeOrDelete(join(path, lockPath(nameOf(lock))), serializeLock(lock));
      },
    });
    await crawl.run();

    // Of two records with one hash the first counts, and only those in `unsaved` have their differences.
    const records = [...unsaved, ...verdicts.records, ...crawl.records];
    async function decideAgain() {
      const refreshed = {
        locks: crawl.locks,
        records,
        rollouts: rollouts.records,
        hits: advisories.store(crawl.locks.values()),
      };
      const registry = await loadRegistry(path, new Problems(), { refreshed, env });
      return { registry, decisions: decide(registry) };
    }
    if (prune && scope !== 'images') {
      const { registry, decisions } = await decideAgain();
      for (const [key, lock] of prunedLocks(registry, decisions, crawl.tasks))
        crawl.replace(key, lock);
    }

    // Most registries have neither a review nor a hit, and need not be read again.
    const after = once(decideAgain);
    const hasHits = advisories.store(crawl.locks.values()).length > 0;
    // A first release is recorded in the run that locks it, so that the next run finds nothing to change.
    if (rollsOut && !shard) {
      const refreshed =
        only.length > 0 ? [...crawl.tasks.keys()].map((plugin) => ({ plugin })) : [];
      rollouts.record(withinRun((await after()).decisions, refreshed));
    }
    if (hasHits) advisoryBlocks((await after()).registry, advisories.problems);
    const decisions = before.review === 'none' ? undefined : (await after()).decisions;
    const byPlugin = groupBy(decisions?.releases ?? [], (it) => pluginKey(it.release));
    const outcomes: Outcome[] = [];
    for (const [key, task] of [...crawl.tasks].sort(([a], [b]) => compareText(a, b))) {
      const waiting = decisions
        ? await describeWaiting(run, byPlugin.get(key) ?? [], decisions)
        : [];
      const [outcome, moved = []] = [crawl.outcomeOf(task), rollouts.changes.get(key)];
      const isChanged = outcome.isChanged || moved.length > 0;
      outcomes.push({ ...outcome, isChanged, changes: [...outcome.changes, ...moved], waiting });
    }
    const ofLists = storesHits ? advisories.problems.list : [];
    const result = {
      outcomes,
      advisories: storesHits ? advisories.changes : [],
      problems: sortProblems([
        ...outcomes.flatMap((outcome) => outcome.problems),
        ...ofLists.map((it) => ({ ...it, message: redact(it.message) })),
      ]),
      downloads: run.downloads.archiveCount + downloadsToRead,
    };
    return { result, before, after, tasks: crawl.tasks };
  } finally {
    await http.close();
    cache.close();
  }
}

/** The decisions whose rollout records are this run's. Where several plug-ins share a record, the first names its shard. */
function withinRun({ releases }: Decisions, only: readonly Reference[], shard?: Shard): Decision[] {
  return [...groupBy(releases, (it) => rolloutIdOf(it.entry)).values()]
    .filter(([first]) => !shard || isInShard(pluginKey(first.release), shard))
    .filter(
      (same) =>
        only.length === 0 || same.some(({ release }) => only.some((it) => refersTo(it, release))),
    )
    .flat();
}
