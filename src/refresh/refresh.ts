import { statSync } from 'node:fs';
import { join } from 'node:path';
import { LOCK_FOLDER } from '../model/lock.ts';
import { UsageError, type Problem } from '../model/problem.ts';
import { withFolderLock } from '../util/folder-lock.ts';
import { explainFullDisk } from '../util/full-disk.ts';
import type { RefreshOptions, RefreshResult } from './options.ts';
import type { Shard } from './outcome.ts';
import {
  defaultPartsFolder,
  forgetParts,
  gatherParts,
  generatedFiles,
  readParts,
  writePart,
  type RefreshPart,
} from './parts.ts';
import { runRefresh, type Refreshed } from './run.ts';

/** Asks every source what it has, and brings the registry's lock files up to date. */
export async function refresh(path: string, options: RefreshOptions = {}): Promise<RefreshResult> {
  checkShard(options.shard);
  if (options.dryRun || !statSync(path, { throwIfNoEntry: false })?.isDirectory())
    return resultOf(await runRefresh(path, options));
  return withFolderLock(join(path, LOCK_FOLDER), { ...options, share: options.shard }, () =>
    refreshWithPart(path, options),
  ).catch((error: unknown) => {
    throw explainFullDisk(error, `the lock folder "${join(path, LOCK_FOLDER)}"`);
  });
}

async function refreshWithPart(path: string, options: RefreshOptions): Promise<RefreshResult> {
  const { parts, shard, missing, only = [], scope = 'all', env = process.env } = options;
  const isPartial = Boolean(missing) || only.length > 0 || scope !== 'all';
  const asks = missing && parts !== undefined && !shard ? 'rest' : isPartial ? 'some' : 'all';
  const folder = parts ?? defaultPartsFolder(path, env);
  const leave = (part: Omit<RefreshPart, 'shard' | 'asks'>) => {
    try {
      writePart(folder, { shard, asks, ...part });
    } catch (error) {
      // A cache that cannot be written to only makes the report shorter.
      if (parts !== undefined) throw error;
    }
  };
  if (parts !== undefined && !shard) gatherParts(path, readParts(parts));
  if (parts === undefined && !missing) forgetParts(folder, shard);
  const before = parts !== undefined && shard ? generatedFiles(path) : undefined;
  leave({ files: {} });

  const result = resultOf(await runRefresh(path, options));
  const after = before && generatedFiles(path);
  const changed = [...new Set([...(before?.keys() ?? []), ...(after?.keys() ?? [])])].filter(
    (it) => before?.get(it) !== after?.get(it),
  );
  leave({
    result,
    files: Object.fromEntries(
      changed.map((it) => [it, { before: before?.get(it), after: after?.get(it) }]),
    ),
  });
  return result;
}

function checkShard(shard: Shard | undefined): void {
  if (!shard) return;
  const { index, count } = shard;
  if (Number.isInteger(index) && Number.isInteger(count) && index >= 1 && index <= count) return;
  throw new UsageError('A shard is I/N with I from 1 to N, such as 2/3.');
}

function resultOf(run: Refreshed | Problem[]): RefreshResult {
  return Array.isArray(run) ? { problems: run, downloads: 0 } : run.result;
}
