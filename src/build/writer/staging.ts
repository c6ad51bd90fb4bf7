import { lstatSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join, posix } from 'node:path';
import { UsageError } from '../../model/problem.ts';
import { STAGES } from '../../emit/output.ts';
import { staysInside, WORK_PREFIX } from './ownership.ts';
import { NEW_TREE, type Folders, type Staged } from './stager.ts';

const PREFIX = `${WORK_PREFIX}staging-`;

/** A hidden folder inside the output, from which finished files are moved into place atomically. */
export class Staging implements Folders {
  readonly out: string;
  readonly staging: string;
  readonly #isInOutput = new Map([['.', true]]);

  /** This run holds the folder's lock, so any other such folder is a killed run's. */
  constructor(out: string) {
    for (const name of readdirSync(out))
      if (name.startsWith(PREFIX)) rmSync(join(out, name), { recursive: true, force: true });
    this.out = out;
    this.staging = mkdtempSync(join(out, PREFIX));
  }

  /**
   * The moves that publish these files. New files go first, while nothing links to them; then what
   * replaces a file finds all its links in place.
   */
  plan(files: readonly Staged[]): [from: string, to: string][] {
    const moves = new Map<string, string>();
    for (const found of ['absent', 'different'] as const) {
      for (const stage of STAGES) {
        for (const {
          file: [path],
          waitsAt,
        } of files.filter((it) => it.found === found && it.stage === stage)) {
          const top = this.#topmostNew(path);
          if (waitsAt === undefined) moves.set(`${NEW_TREE}/${top}`, top);
          else moves.set(waitsAt, path);
        }
      }
    }
    return [...moves];
  }

  publish(moves: readonly [from: string, to: string][]): void {
    for (const [from, to] of moves) {
      if (!this.#isInOutput.get(posix.dirname(to)))
        mkdirSync(join(this.out, posix.dirname(to)), { recursive: true });
      renameSync(join(this.staging, from), join(this.out, to));
    }
  }

  discard(): void {
    rmSync(this.staging, { recursive: true, force: true });
  }

  /** The path itself, or the outermost of its folders that the output does not have yet. */
  #topmostNew(path: string): string {
    for (let end = path.indexOf('/'); end > 0; end = path.indexOf('/', end + 1))
      if (!this.#hasFolder(path.slice(0, end))) return path.slice(0, end);
    return path;
  }

  #hasFolder(folder: string): boolean {
    const known = this.#isInOutput.get(folder);
    if (known !== undefined) return known;
    const path = join(this.out, folder);
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (stats?.isSymbolicLink() && !staysInside(this.out, folder))
      throw new UsageError(
        `A symbolic link leads "${path}" out of the output. Remove the link, or choose another --out.`,
      );
    if (stats?.isFile())
      throw new UsageError(
        `"${path}" is a file where the build needs a folder. Move it away, or choose another --out.`,
      );
    this.#isInOutput.set(folder, stats !== undefined);
    return stats !== undefined;
  }
}
