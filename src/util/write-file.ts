// Writes a file whole or not at all: under a hidden name first, and then in one step under its own.
import {
  chmodSync,
  constants,
  copyFileSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isRunning } from './processes.ts';

export type NewContent = string | Uint8Array | { readonly copyOf: string };

const UNFINISHED = /^\..+\.(\d+)\.tmp$/;

/** The name under which this process writes `path` until the file is whole. */
export function unfinishedPath(path: string): string {
  return join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
}

/** Creates or replaces a file. A link stays a link, and the file keeps its permissions. */
export function replaceFile(path: string, content: NewContent): void {
  const target = existsSync(path) ? realpathSync(path) : path;
  const mode = statSync(target, { throwIfNoEntry: false })?.mode;
  writeUnfinished(target, content, mode, (unfinished) => {
    if (mode !== undefined) chmodSync(unfinished, mode);
    renameSync(unfinished, target);
  });
}

/** Creates a file unless one has its name, and tells whether it did. */
export function createFile(path: string, content: NewContent): boolean {
  if (lstatSync(path, { throwIfNoEntry: false })) return false;
  try {
    writeUnfinished(path, content, undefined, (unfinished) => {
      // Unlike a rename, neither call replaces a file. Some disks have no links.
      try {
        linkSync(unfinished, path);
      } catch {
        copyFileSync(unfinished, path, constants.COPYFILE_EXCL);
      }
    });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

function writeUnfinished(
  path: string,
  content: NewContent,
  mode: number | undefined,
  finish: (unfinished: string) => void,
): void {
  const unfinished = unfinishedPath(path);
  mkdirSync(dirname(path), { recursive: true });
  try {
    rmSync(unfinished, { force: true });
    if (typeof content === 'string' || content instanceof Uint8Array)
      writeFileSync(unfinished, content, { mode, flag: 'wx', flush: true });
    else copyFileSync(content.copyOf, unfinished);
    finish(unfinished);
  } finally {
    rmSync(unfinished, { force: true });
  }
}

/** Deletes the unfinished files that killed runs left in a folder. */
export function removeUnfinished(folder: string, recursive = true): void {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
  for (const item of readdirSync(folder, { recursive, withFileTypes: true })) {
    const pid = Number(UNFINISHED.exec(item.name)?.[1]);
    if (pid > 0 && (pid === process.pid || !isRunning(pid)))
      rmSync(join(item.parentPath, item.name), { force: true });
  }
}
