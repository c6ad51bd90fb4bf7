// Two builds may write one output from different checkouts. The one that started later has the newer input.
import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { paths } from '../../model/paths.ts';
import { wholeFile, type Problem } from '../../model/problem.ts';
import { WORK_PREFIX } from './ownership.ts';

const PREFIX = `${WORK_PREFIX}started-`;

export const SUPERSEDED: Problem = {
  ...wholeFile('.'),
  severity: 'warning',
  code: 'superseded',
  message:
    'A build that started later has finished with this output meanwhile, so this one wrote nothing.',
  fix: 'If this registry and these options are the ones to publish, build again.',
};

/**
 * An empty file in the output that says when a running build started. A build that ends well deletes the earlier
 * builds' files, even if it found nothing to write, and by that they know that they are out of date.
 */
export class StartMark {
  readonly #out: string;
  readonly #name = `${PREFIX}${Date.now()}-${process.hrtime.bigint()}`;
  readonly #madeFolder: boolean;

  constructor(out: string) {
    this.#out = out;
    this.#madeFolder = mkdirSync(out, { recursive: true }) !== undefined;
    writeFileSync(join(out, this.#name), '');
  }

  /** An output that someone has deleted meanwhile has lost the mark too, and is written. */
  get isSuperseded(): boolean {
    return !existsSync(join(this.#out, this.#name)) && existsSync(join(this.#out, paths.manifest));
  }

  supersedeEarlier(): void {
    for (const name of readdirSync(this.#out))
      if (name.startsWith(PREFIX) && name < this.#name)
        rmSync(join(this.#out, name), { force: true });
  }

  remove(): void {
    rmSync(join(this.#out, this.#name), { force: true });
    if (this.#madeFolder && existsSync(this.#out) && readdirSync(this.#out).length === 0)
      rmdirSync(this.#out);
  }
}
