import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import { chunksOf } from '../../archive/hash.ts';
import { UsageError } from '../../model/problem.ts';
import { isRunning } from '../../store/processes.ts';
import { isCopy, type Content } from '../output-file.ts';
import { staysInside } from './ownership.ts';

const PREFIX = '.pegboard-staging-';

/** A hidden folder inside the output, from which finished files are moved into place atomically. */
export class Staging {
  readonly #out: string;
  readonly #folder: string;
  readonly #madeFolders = new Set<string>();
  readonly #checkedFolders = new Set<string>();
  #count = 0;

  constructor(out: string) {
    for (const name of readdirSync(out)) {
      if (!name.startsWith(PREFIX) || isRunning(parseInt(name.slice(PREFIX.length)))) continue;
      rmSync(join(out, name), { recursive: true, force: true });
    }
    this.#out = out;
    this.#folder = mkdtempSync(join(out, `${PREFIX}${process.pid}-`));
  }

  /** Writes the content out of sight, and returns the step that publishes it. */
  async prepare(path: string, content: Content): Promise<() => void> {
    const folder = posix.dirname(path);
    if (!this.#checkedFolders.has(folder) && !staysInside(this.#out, folder)) {
      throw new UsageError(
        `A symbolic link leads "${join(this.#out, folder)}" out of the output. Remove the link, or choose another --out.`,
      );
    }
    this.#checkedFolders.add(folder);
    const staged = join(this.#folder, String(this.#count++));
    // Not copyFile, which would carry over a private file's permissions.
    if (isCopy(content)) await writeFile(staged, chunksOf(content.copyOf));
    else writeFileSync(staged, content);

    return () => {
      const target = join(this.#out, path);
      if (!this.#madeFolders.has(dirname(target))) mkdirSync(dirname(target), { recursive: true });
      this.#madeFolders.add(dirname(target));
      renameSync(staged, target);
    };
  }

  discard(): void {
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
