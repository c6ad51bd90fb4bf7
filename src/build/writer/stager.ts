import {
  closeSync,
  fstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { posix } from 'node:path';
import { isCopy, type OutputFile, type Stage } from '../../emit/output.ts';
import { isPlainPath } from '../../model/paths.ts';
import { isSameFile, tryLink } from '../../util/hard-links.ts';
import {
  chunksOf,
  fileMatches,
  hashBytes,
  hashFile,
  SMALL_FILE_BYTES,
  stampOf,
} from '../../util/hash.ts';
import { settledStampOf, statsOf, type WrittenFile } from './written-file.ts';

export interface Folders {
  readonly out: string;
  /** A hidden folder in the output. */
  readonly staging: string;
}

/** A file as it will be, and where it waits if the output does not have it yet. */
export interface Staged {
  readonly file: WrittenFile;
  readonly stage: Stage;
  readonly found: 'same' | 'different' | 'absent';
  /** Relative to the staging folder. Absent for a file in the tree of new files, and for one that stays. */
  readonly waitsAt?: string;
}

/** New files that are no index wait here under their own paths, so that whole folders move at once. */
export const NEW_TREE = 'new';

/** Where a file's bytes are until it goes live. */
export function placeOf(
  { file: [path], found, waitsAt }: Staged,
  { out, staging }: Folders,
): string {
  return found === 'same' ? `${out}/${path}` : `${staging}/${waitsAt ?? `${NEW_TREE}/${path}`}`;
}

/** Writes files out of sight, one after the other. */
export class Stager {
  readonly #folders: Folders;
  readonly #name: string;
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

  /** Stages a hard link to a file of this build or, where the disk has no links, a copy. */
  async stageLink(file: OutputFile, original: Staged): Promise<Staged> {
    const { path, stage } = file;
    const [, sha256, size] = original.file;
    const source = placeOf(original, this.#folders);
    const stats = statsOf(`${this.#folders.out}/${path}`);
    if (stats && isSameFile(source, `${this.#folders.out}/${path}`))
      return { file: [path, sha256, size, settledStampOf(stats)], stage, found: 'same' };
    const waitsAt = stats ? `${this.#name}-${this.#count++}` : undefined;
    const staged: Staged = {
      file: [path, sha256, size, ''],
      stage,
      found: stats ? 'different' : 'absent',
      waitsAt,
    };
    const place = placeOf(staged, this.#folders);
    mkdirSync(posix.dirname(place), { recursive: true });
    return tryLink(source, place) ? staged : this.stage(file);
  }

  async stage({ path, stage, content: given }: OutputFile): Promise<Staged> {
    if (!isPlainPath(path)) throw new Error(`"${path}" is not a path inside the output.`);
    const isSmallCopy = isCopy(given) && statSync(given.copyOf).size <= SMALL_FILE_BYTES;
    const content = isSmallCopy ? readFileSync(given.copyOf) : given;
    const print = isCopy(content) ? await hashFile(content.copyOf) : hashBytes(content);
    const target = `${this.#folders.out}/${path}`;
    const stats = statsOf(target);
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
    mkdirSync(posix.dirname(`${this.#folders.staging}/${place}`), { recursive: true });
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
}
