import { readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ABANDONED_AFTER, defaultCacheFolder, recordPath } from '../cache/cache.ts';
import { CACHE_KINDS, listCache, type CachedFile, type CacheKind } from '../cache/inventory.ts';
import { DOWNLOAD_KINDS, RECORD_KEYS } from '../cache/record-keys.ts';
import { loadWhole } from '../load/load-registry.ts';
import { LOCK_FOLDER } from '../model/lock.ts';
import type { Problem } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import { withFolderLock } from '../util/folder-lock.ts';
import type { RunOptions } from '../util/run-options.ts';

export interface CacheOptions extends RunOptions {
  /** Registry folders. Cached files that none of them needs are removed. */
  readonly prune?: readonly string[];
  readonly dryRun?: boolean;
}

export interface CacheUsage {
  readonly kind: CacheKind;
  /** The number of files that stay. `bytes` is their size. */
  readonly files: number;
  readonly bytes: number;
  readonly removedFiles: number;
  readonly removedBytes: number;
}

export interface CacheResult {
  readonly folder: string;
  /** Absent if a registry has an error, in which case nothing was removed. */
  readonly kinds?: readonly CacheUsage[];
  /** The registries' errors. Each `file` starts with its registry's folder. */
  readonly problems: readonly Problem[];
}

const HASH = /[0-9a-f]{64}/g;

/** Measures the cache, and prunes it if it is given registries. */
export async function cache(options: CacheOptions = {}): Promise<CacheResult> {
  const { prune = [], dryRun, env = process.env } = options;
  const folder = defaultCacheFolder(env);
  // A refresh has archives in the cache before its lock names them.
  return whileNoRefresh(dryRun ? [] : prune, options, async () => {
    const registries: Registry[] = [];
    const problems: Problem[] = [];
    for (const path of prune) {
      const loaded = await loadWhole(path, { env, scripts: 'never' });
      if (!Array.isArray(loaded)) registries.push(loaded);
      else for (const it of loaded) problems.push({ ...it, file: join(path, it.file) });
    }
    if (problems.length > 0) return { folder, problems };

    const all = listCache(folder);
    const gone = new Set(prune.length > 0 ? unneeded(folder, all, registries) : []);
    if (!dryRun) for (const { path } of gone) rmSync(join(folder, path), { force: true });
    return { folder, kinds: CACHE_KINDS.map((kind) => usageOf(kind, all, gone)), problems };
  });
}

function whileNoRefresh<Result>(
  registries: readonly string[],
  options: RunOptions,
  work: () => Promise<Result>,
): Promise<Result> {
  const folders = registries
    .map((path) => join(path, LOCK_FOLDER))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory())
    .map((path) => realpathSync(path));
  return [...new Set(folders)]
    .sort()
    .reduce((inner, folder) => () => withFolderLock(folder, options, inner), work)();
}

/** The cached files that no registry needs. Any hash in a lock counts, even that of a blocked or waiting release. */
function unneeded(folder: string, all: readonly CachedFile[], registries: readonly Registry[]) {
  const named = registries
    .flatMap(({ locks, entries }) => [
      ...locks.values(),
      ...entries.flatMap(({ release }) => release.archives.map(({ facts }) => facts?.sha256 ?? '')),
    ])
    .map((it) => JSON.stringify(it));
  const hashes = new Set(named.flatMap((text) => text.match(HASH) ?? []));
  const urls = named.flatMap((text) => text.match(/(?<="url":")[^"]+/g) ?? []);
  const pathsOf = (keys: string[]) => new Set(keys.map(recordPath));
  const contents = pathsOf([...hashes].map(RECORD_KEYS.contents));
  const otherRecords = pathsOf([
    ...[...hashes].map(RECORD_KEYS.details),
    ...urls.flatMap((url) => DOWNLOAD_KINDS.map((kind) => RECORD_KEYS.download(kind, url))),
  ]);
  const documents = new Set(
    all
      .filter(({ path }) => contents.has(path))
      .flatMap(({ path }) => readFileSync(join(folder, path), 'utf8').match(HASH) ?? []),
  );
  const isNeeded: Record<CacheKind, (file: CachedFile) => boolean> = {
    archives: ({ path }) => hashes.has(basename(path)),
    documents: ({ path }) => hashes.has(basename(path)) || documents.has(basename(path)),
    records: ({ path }) => contents.has(path) || otherRecords.has(path),
    // Build states belong to output folders, and expire by themselves.
    builds: () => true,
    unfinished: ({ modified }) => Date.now() - modified < ABANDONED_AFTER,
  };
  return all.filter((file) => !isNeeded[file.kind](file));
}

function usageOf(kind: CacheKind, all: readonly CachedFile[], gone: Set<CachedFile>): CacheUsage {
  const own = all.filter((file) => file.kind === kind);
  const [kept, removed] = [own.filter((it) => !gone.has(it)), own.filter((it) => gone.has(it))];
  const sizeOf = (files: CachedFile[]) => files.reduce((sum, { size }) => sum + size, 0);
  return {
    kind,
    files: kept.length,
    bytes: sizeOf(kept),
    removedFiles: removed.length,
    removedBytes: sizeOf(removed),
  };
}
