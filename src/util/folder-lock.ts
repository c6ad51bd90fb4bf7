import { randomInt } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  rmdirSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { hashBytes } from './hash.ts';
import { ignoringErrors } from './ignoring-errors.ts';
import type { RunOptions } from './run-options.ts';
import { isRunning } from './processes.ts';

const MARK = /^\.pegboard-turn-(?<machine>\w+)-(?<pid>\d+)-(?<index>\d+)of(?<count>\d+)-\d+$/;
const RENEW_EVERY = 10_000;
/** For a run on another machine, of which nothing else is known. */
const ABANDONED_AFTER = 600_000;

interface FolderLockOptions extends Pick<RunOptions, 'signal' | 'onWait'> {
  /** Runs that take different parts of the same split need not wait for each other. */
  readonly share?: { readonly index: number; readonly count: number };
}

/**
 * Does the work once no other run is writing to the folder. Each run leaves a mark of its own and
 * then looks for others', so two can never both miss each other, and a dead run's is safe to remove.
 */
export async function withFolderLock<Result>(
  folder: string,
  options: FolderLockOptions,
  work: () => Promise<Result>,
): Promise<Result> {
  const { share = { index: 1, count: 1 }, signal, onWait } = options;
  const machine = machineName();
  const name = `.pegboard-turn-${machine}-${process.pid}-${share.index}of${share.count}-${randomInt(1e9)}`;
  const mark = join(folder, name);

  function isRival(other: string): boolean {
    const theirs = MARK.exec(other)?.groups;
    if (!theirs || other === name) return false;
    const renewed = statSync(join(folder, other), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const isDead = theirs.machine === machine && !isRunning(Number(theirs.pid));
    if (isDead || Date.now() - renewed > ABANDONED_AFTER) {
      // One that is absent now may be back in a moment, and must then stay.
      if (renewed > 0) rmSync(join(folder, other), { force: true });
      return false;
    }
    return Number(theirs.count) !== share.count || Number(theirs.index) === share.index;
  }

  const wasThere = existsSync(folder);
  const renewal = setInterval(ignoringErrors, RENEW_EVERY, () => {
    utimesSync(mark, new Date(), new Date());
  }).unref();
  try {
    for (let tries = 0; ; tries++) {
      leaveMark(mark);
      const [rival] = readdirSync(folder).filter(isRival);
      if (rival === undefined) return await work();
      rmSync(mark, { force: true });
      if (tries === 0) onWait?.(join(folder, rival));
      await setTimeout(randomInt(20, 200));
      signal?.throwIfAborted();
    }
  } finally {
    clearInterval(renewal);
    ignoringErrors(() => {
      rmSync(mark, { force: true });
      if (!wasThere) rmdirSync(folder);
    });
  }
}

function leaveMark(mark: string, tries = 3): void {
  try {
    mkdirSync(dirname(mark), { recursive: true });
    writeFileSync(mark, '');
  } catch (error) {
    // A run that wrote nothing has just taken its empty folder away.
    if (tries === 0 || (error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    leaveMark(mark, tries - 1);
  }
}

/** Process ids mean something only on one host and in one container. */
function machineName(): string {
  const namespace = ignoringErrors(() => readlinkSync('/proc/self/ns/pid'));
  return hashBytes(`${hostname()} ${namespace ?? ''}`).sha256.slice(0, 8);
}
