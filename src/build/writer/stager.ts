import { closeSync, fstatSync, mkdirSync, openSync, readSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import {
  chunksOf,
  fileMatches,
  hashBytes,
  hashFile,
  SMALL_FILE_BYTES,
  stampOf,
} from '../../util/hash.ts';
import { isPlainPath } from '../../model/paths.ts';
import { isCopy, type Content, type OutputFile, type Stage } from '../../emit/output.ts';
import { settledStampOf, statsOf, type Written } from './written.ts';

export interface Folders {
  readonly out: string;
  /** A hidden folder in the output. */
  readonly staging: string;
}

/** A file as it will be, and where it waits if the output does not have it yet. */
export interface Staged {
  readonly file: Written;
  readonly stage: Stage;
  readonly found: 'same' | 'different' | 'absent';
  /** Relative to the staging folder. Absent for a file in the tree of new files, and for one that stays. */
  readonly waitsAt?: string;
}

/** New files that are no index wait here under their own paths, so that whole folders move at once. */
export const NEW_TREE = 'new';

/** Writes files out of sight, one after the other. */
export class Stager {
  readonly #folders: Folders;
  readonly #name: string;
  readonly #made = new Set(['.']);
  readonly #isInOutput = new Map([['.', true]]);
  /** For every small file in turn. A buffer for each would keep the garbage collector busy. */
  readonly #buffer = Buffer.allocUnsafe(SMALL_FILE_BYTES);
  #count = 0;

  /** No two that work at the same time may have the same name. */
  constructor(folders: Folders, name: string) {
    this.#folders = folders;
    this.#name = name;
  }

  async stageAll(files: readonly OutputFile[]): Promise<Staged[]> {
    const staged: Staged[] = [];
    for (const file of files) staged.push(await this.stage(file));
    return staged;
  }

  async stage({ path, stage, content: given }: OutputFile): Promise<Staged> {
    if (!isPlainPath(path)) throw new Error(`"${path}" is not a path inside the output.`);
    const content = this.#inMemoryIfSmall(given);
    const print = isCopy(content) ? await hashFile(content.copyOf) : hashBytes(content);
    const target = `${this.#folders.out}/${path}`;
    const stats = this.#hasFolder(posix.dirname(path)) ? statsOf(target) : undefined;
    // With the file itself, not with the manifest, so that a damaged file is mended.
    if (stats?.size === print.size && (await fileMatches(target, print)))
      return {
        file: [path, print.sha256, print.size, settledStampOf(stats)],
        stage,
        found: 'same',
        waitsAt: undefined,
      };

    const movesWithFolder = !stats && (stage === 'leaf' || stage === 'record');
    const waitsAt = movesWithFolder ? undefined : `${this.#name}-${this.#count++}`;
    const place = waitsAt ?? `${NEW_TREE}/${path}`;
    this.#makeFolder(posix.dirname(place));
    // Not copyFile, which would carry over a private file's permissions.
    const file = openSync(`${this.#folders.staging}/${place}`, 'w');
    try {
      if (!isCopy(content)) writeFileSync(file, content);
      else for await (const chunk of chunksOf(content.copyOf)) writeFileSync(file, chunk);
      const stamp = stampOf(fstatSync(file));
      return {
        file: [path, print.sha256, print.size, stamp],
        stage,
        found: stats ? 'different' : 'absent',
        waitsAt,
      };
    } finally {
      closeSync(file);
    }
  }

  #inMemoryIfSmall(content: Content): Exclude<Content, string> {
    const buffer = this.#buffer;
    // No character takes more than three bytes for each of its code units.
    if (typeof content === 'string')
      return content.length * 3 <= buffer.length
        ? buffer.subarray(0, buffer.write(content))
        : Buffer.from(content);
    if (!isCopy(content)) return content;
    const file = openSync(content.copyOf, 'r');
    try {
      const { size } = fstatSync(file);
      return size <= buffer.length && readSync(file, buffer, 0, size, 0) === size
        ? buffer.subarray(0, size)
        : content;
    } finally {
      closeSync(file);
    }
  }

  #hasFolder(folder: string): boolean {
    const known = this.#isInOutput.get(folder);
    if (known !== undefined) return known;
    if (!this.#hasFolder(posix.dirname(folder))) return false;
    const isThere = statsOf(`${this.#folders.out}/${folder}`) !== undefined;
    this.#isInOutput.set(folder, isThere);
    return isThere;
  }

  /** From the outside in, because the system takes as long to refuse a folder as to make one. */
  #makeFolder(folder: string): void {
    if (this.#made.has(folder)) return;
    this.#makeFolder(posix.dirname(folder));
    // Another thread may have made it.
    mkdirSync(`${this.#folders.staging}/${folder}`, { recursive: true });
    this.#made.add(folder);
  }
}
