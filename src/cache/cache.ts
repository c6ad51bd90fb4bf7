import { randomUUID } from 'node:crypto';
import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type * as z from 'zod';
import { fileMatches, hashBytes, type Fingerprint } from '../util/hash.ts';
import type { Environment } from '../util/run-options.ts';
import { explainFullDisk } from '../util/full-disk.ts';
import { removeOlderThan } from '../util/remove-older.ts';
import { homeFolder } from '../util/home.ts';

/** Records are kept under this name. A release that reads archives differently changes it. */
const RECORDS = 'records-3';
export const ABANDONED_AFTER = 86_400_000;

export function defaultCacheFolder(env: Environment): string {
  if (env.PEGBOARD_CACHE) return env.PEGBOARD_CACHE;
  if (env.XDG_CACHE_HOME) return join(env.XDG_CACHE_HOME, 'pegboard');
  if (process.platform === 'win32' && env.LOCALAPPDATA) return join(env.LOCALAPPDATA, 'pegboard');
  return join(
    homeFolder(),
    process.platform === 'darwin' ? 'Library/Caches' : '.cache',
    'pegboard',
  );
}

/** Whole archives are large and seldom needed, so they lie apart from what a site shows. */
export type CacheArea = 'archives' | 'files';

/**
 * Files by their hash, and small records by a key. Nothing in it is believed unchecked, every write
 * is atomic, and any part of it may be deleted.
 */
export class Cache {
  readonly #readFrom: readonly string[];
  readonly #folder: string;
  readonly #isTemporary: boolean;

  /** Where the folder cannot be written to, a temporary one takes what is new until `close`. */
  constructor(folder: string) {
    this.#isTemporary = !prepare(resolve(folder));
    this.#folder = this.#isTemporary ? mkdtempSync(join(tmpdir(), 'pegboard-')) : resolve(folder);
    if (this.#isTemporary) prepare(this.#folder);
    this.#readFrom = [...new Set([this.#folder, resolve(folder)])];
  }

  /** The path of a file with these bytes, if there is one and it is undamaged. */
  async find(
    area: CacheArea,
    wanted: { sha256: string; size?: number },
  ): Promise<string | undefined> {
    for (const folder of this.#readFrom) {
      const path = join(folder, area, wanted.sha256);
      if (await fileMatches(path, wanted)) return path;
    }
    return undefined;
  }

  /** Runs `use` with the name for a new file, which is deleted afterwards unless it was kept. */
  async withScratchFile<Result>(use: (path: string) => Promise<Result>): Promise<Result> {
    const path = this.#scratchPath();
    try {
      mkdirSync(dirname(path), { recursive: true });
      return await use(path);
    } catch (error) {
      throw this.#explain(error);
    } finally {
      if (existsSync(path)) rmSync(path, { force: true });
    }
  }

  keepFile(area: CacheArea, scratchFile: string, { sha256 }: Fingerprint): string {
    return this.#moveIn(scratchFile, join(area, sha256));
  }

  keepBytes(bytes: string | Uint8Array): Fingerprint & { path: string } {
    const print = hashBytes(bytes);
    return { ...print, path: this.#write(join('files', print.sha256), bytes) };
  }

  read<Schema extends z.ZodType>(key: string, schema: Schema): z.output<Schema> | undefined {
    for (const folder of this.#readFrom) {
      try {
        return schema.parse(JSON.parse(readFileSync(join(folder, recordPath(key)), 'utf8')));
      } catch {
        // Absent or damaged: both mean that the work is done again.
      }
    }
    return undefined;
  }

  write(key: string, record: unknown): void {
    this.#write(recordPath(key), JSON.stringify(record));
  }

  close(): void {
    if (this.#isTemporary) rmSync(this.#folder, { recursive: true, force: true });
  }

  #scratchPath(): string {
    return join(this.#folder, 'scratch', randomUUID());
  }

  #write(path: string, content: string | Uint8Array): string {
    const scratchFile = this.#scratchPath();
    try {
      mkdirSync(dirname(scratchFile), { recursive: true });
      writeFileSync(scratchFile, content);
      return this.#moveIn(scratchFile, path);
    } catch (error) {
      rmSync(scratchFile, { force: true });
      throw this.#explain(error);
    }
  }

  #explain(error: unknown): unknown {
    const fix = 'Free some space or set PEGBOARD_CACHE to a folder on another disk';
    return explainFullDisk(error, `the cache "${this.#folder}"`, fix);
  }

  #moveIn(scratchFile: string, path: string): string {
    const target = join(this.#folder, path);
    mkdirSync(dirname(target), { recursive: true });
    renameSync(scratchFile, target);
    return target;
  }
}

export function recordPath(key: string): string {
  return join(RECORDS, `${hashBytes(key).sha256}.json`);
}

/** Whether the folder can be written to. It also clears away what killed runs left. */
function prepare(folder: string): boolean {
  const scratch = join(folder, 'scratch');
  try {
    mkdirSync(scratch, { recursive: true });
    accessSync(scratch, constants.W_OK);
  } catch {
    return false;
  }
  removeOlderThan(ABANDONED_AFTER, scratch);
  return true;
}
