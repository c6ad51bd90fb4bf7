import { statSync } from 'node:fs';
import { join } from 'node:path';
import { loadWhole } from '../load/load-registry.ts';
import {
  parseReference,
  pluginId,
  refersTo,
  splitPluginId,
  toSlashedId,
  type Reference,
} from '../model/ids.ts';
import { LOCK_FOLDER } from '../model/lock.ts';
import { sortProblems, UsageError, type Problem } from '../model/problem.ts';
import type { RefreshScope } from '../model/refresh-settings.ts';
import type { Registry } from '../model/registry.ts';
import { isAdvisedAgainst } from '../resolve/advisories.ts';
import { withFolderLock } from '../util/folder-lock.ts';
import { explainFullDisk } from '../util/full-disk.ts';
import type { RunOptions } from '../util/run-options.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote } from '../util/text.ts';
import { Advisories } from './advisories/advisories.ts';
import { Crawl } from './crawl.ts';
import { listPlugins } from './inventory.ts';
import { sweepLockFolder, writeLock } from './lock-files.ts';
import type { Outcome, Progress, Shard } from './outcome.ts';
import { withRun } from './with-run.ts';

export interface RefreshOptions extends RunOptions {
  /** Ids of the plug-ins to refresh. Default: all. */
  readonly only?: readonly string[];
  /** Default: `all`. */
  readonly scope?: RefreshScope;
  /** Finds the changes, but writes no lock. */
  readonly dryRun?: boolean;
  readonly shard?: Shard;
  /** Takes only what has no lock yet. */
  readonly missing?: boolean;
  /** Removes the locked releases that would no longer be chosen. */
  readonly prune?: boolean;
  /** `id@version` of the releases whose changed bytes or changed id are to be trusted. */
  readonly accept?: readonly string[];
  readonly onProgress?: (progress: Progress) => void;
}

export interface RefreshResult {
  /** By id. Absent if the registry has an error, in which case no source was asked. */
  readonly outcomes?: readonly Outcome[];
  /** How the stored hits of advisories changed, a sentence for each. */
  readonly advisories?: readonly string[];
  /** The registry's errors, or else all that the outcomes and the advisories have. */
  readonly problems: readonly Problem[];
  /** How many archives were downloaded. */
  readonly downloads: number;
}

/** Asks every source what it has, and brings the registry's lock files up to date. */
export async function refresh(path: string, options: RefreshOptions = {}): Promise<RefreshResult> {
  checkShard(options.shard);
  if (options.dryRun || !statSync(path, { throwIfNoEntry: false })?.isDirectory())
    return refreshNow(path, options);
  return withFolderLock(join(path, LOCK_FOLDER), { ...options, share: options.shard }, () =>
    refreshNow(path, options),
  ).catch((error: unknown) => {
    throw explainFullDisk(error, `the lock folder "${join(path, LOCK_FOLDER)}"`);
  });
}

async function refreshNow(path: string, options: RefreshOptions): Promise<RefreshResult> {
  const { shard, dryRun, onProgress } = options;
  const registry = await loadWhole(path);
  if (Array.isArray(registry)) return { problems: registry, downloads: 0 };
  const only = (options.only ?? []).map((text) => findPlugin(registry, text, 'only'));
  const accept = (options.accept ?? []).map((text) => findPlugin(registry, text, 'accept'));

  return withRun(registry, { ...options, accept }, async (run, redact, context) => {
    if (!dryRun) await sweepLockFolder(path);
    const lists =
      run.scope === 'images' ? undefined : await Advisories.read(path, registry, context);
    const withHits = (it: Registry) => ({ ...it, hits: lists?.hitsIn(it) ?? it.hits });
    const crawl = new Crawl({ ...run, registry: withHits(registry) }, registry, {
      only,
      shard,
      onProgress,
      save: async ({ plugin }, text) => (dryRun ? undefined : writeLock(path, plugin, text)),
      redact,
    });
    const crawled = await crawl.run();
    const after = { ...registry, locks: crawl.locks };
    // The hits are one file, which only one shard may write.
    const advisories =
      (shard?.index ?? 1) === 1 ? await lists?.store(path, after, dryRun) : undefined;
    const advised = withHits(after);
    const outcomes = crawled.map((it) => ({
      ...it,
      waiting: it.waiting.filter(
        ({ id, version }) => !isAdvisedAgainst(advised, splitPluginId(id), version),
      ),
    }));
    return {
      outcomes,
      advisories: advisories?.changes ?? [],
      problems: sortProblems([
        ...outcomes.flatMap((outcome) => outcome.problems),
        ...(advisories?.problems ?? []).map((it) => ({ ...it, message: redact(it.message) })),
      ]),
      downloads: run.downloads.archiveCount + run.inspections.downloads,
    };
  });
}

function checkShard(shard: Shard | undefined): void {
  if (!shard) return;
  const { index, count } = shard;
  if (Number.isInteger(index) && Number.isInteger(count) && index >= 1 && index <= count) return;
  throw new UsageError('A shard is I/N with I from 1 to N, such as 2/3.');
}

function findPlugin(registry: Registry, text: string, option: 'only' | 'accept'): Reference {
  const reference = parseReference(text);
  const needsVersion = option === 'accept';
  if (!reference || (reference.version !== undefined) !== needsVersion) {
    throw new UsageError(
      `--${option} takes publisher.name${needsVersion ? '@version' : ''}, not ${quote(text)}.`,
    );
  }
  const all = [...listPlugins(registry).values()];
  const listed = all.find(({ plugin }) => refersTo({ plugin: reference.plugin }, plugin));
  if (!listed) {
    const hint = didYouMean(
      toSlashedId(reference.plugin),
      all.map(({ plugin }) => pluginId(plugin)),
    );
    throw new UsageError(`${quote(reference.plugin)} is not in the registry. ${hint}`.trimEnd());
  }
  const versions = [
    ...listed.references,
    ...registry.entries
      .map(({ release }) => release)
      .filter((it) => refersTo(reference, it, it.version)),
  ];
  // An archive that has changed its id is not locked, so its version is not known here.
  const mayBeNew = listed.sourceConfig && listed.sourceConfig.origin.kind !== 'openvsx';
  if (
    needsVersion &&
    !mayBeNew &&
    !versions.some(({ version }) => refersTo(reference, listed.plugin, version))
  ) {
    throw new UsageError(
      `${pluginId(listed.plugin)} has no version ${quote(reference.version ?? '')}.`,
    );
  }
  return reference;
}
