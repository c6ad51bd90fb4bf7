import { hash } from 'node:crypto';
import { statSync, type Stats } from 'node:fs';
import { open, realpath, type FileHandle } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { LRUCache } from 'lru-cache';
import { DIRECTORY_INDEXES } from '../model/paths.ts';
import { stampOf } from '../util/hash.ts';
import type { Body } from './reply.ts';

/** A file of the output. For a folder, its index file. */
export interface OutputFileStats {
  /** Relative to the output. */
  readonly path: string;
  readonly stats: Stats;
}

export interface HeldFile extends Body {
  readonly stamp: string;
  /** A hash of the content, and so the same on every replica. */
  readonly tag: string;
}

const ABSENT = ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP'];
const HELD_BYTES = 16 * 1024 * 1024;

/** Reads the output as it is at each moment. Nothing hidden or outside it is read. */
export class OutputFolder {
  readonly #root: string;
  /** So that a file is read, hashed and compressed once for each build that changes it. */
  readonly #held = new LRUCache<string, HeldFile>({
    maxSize: HELD_BYTES,
    // With room for its compressed forms.
    sizeCalculation: ({ bytes }) => 2 * bytes.length + 1024,
  });

  constructor(root: string) {
    this.#root = root;
  }

  subfolder(path: string): OutputFolder {
    return new OutputFolder(join(this.#root, path));
  }

  find(path: string): OutputFileStats | undefined {
    if (/(^|\/)\.|[\\\0]/.test(path)) return undefined;
    let stats: Stats | undefined;
    try {
      stats = statSync(join(this.#root, path), { throwIfNoEntry: false });
    } catch (error) {
      ignoreAbsence(error);
    }
    if (stats?.isFile()) return path.endsWith('/') ? undefined : { path, stats };
    for (const name of stats?.isDirectory() ? DIRECTORY_INDEXES : []) {
      const index = this.find(path.replace(/(?<=[^/])$/, '/') + name);
      if (index) return index;
    }
    return undefined;
  }

  /** Where it is on this machine, unless a link leads out of the output. */
  async realPath({ path }: OutputFileStats): Promise<string | undefined> {
    const [root, real] = await Promise.all(
      [this.#root, join(this.#root, path)].map((it) => realpath(it).catch(ignoreAbsence)),
    );
    return root !== undefined && real?.startsWith(root + sep) ? real : undefined;
  }

  /** Size and bytes come from one handle, so they agree even while a build replaces the file. */
  async withHandle<Result>(
    file: OutputFileStats,
    use: (handle: FileHandle, stats: Stats) => Promise<Result>,
  ): Promise<Result | undefined> {
    const real = await this.realPath(file);
    const handle = real === undefined ? undefined : await open(real).catch(ignoreAbsence);
    try {
      return handle && (await use(handle, await handle.stat()));
    } finally {
      await handle?.close();
    }
  }

  /** For files that are small enough to keep in memory. */
  async read(file: OutputFileStats): Promise<HeldFile | undefined> {
    const known = this.#held.get(file.path);
    if (known?.stamp === stampOf(file.stats)) return known;
    return this.withHandle(file, async (handle, stats) => {
      const bytes = await handle.readFile();
      const tag = hash('sha256', bytes, 'base64url').slice(0, 27);
      const held = { bytes, tag, stamp: stampOf(stats) };
      this.#held.set(file.path, held);
      return held;
    });
  }
}

function ignoreAbsence(error: unknown): undefined {
  if (ABSENT.includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
  throw error;
}
