import { randomUUID } from 'node:crypto';
import {
  copyFileSync,
  constants,
  linkSync,
  lstatSync,
  mkdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

export type NewContent = string | Uint8Array | { readonly copyOf: string };

/** Makes a file whole or not at all, and never in the place of another. Gives whether it did. */
export function createFile(path: string, content: NewContent): boolean {
  if (lstatSync(path, { throwIfNoEntry: false })) return false;
  mkdirSync(dirname(path), { recursive: true });
  const unfinished = join(dirname(path), `.${randomUUID()}.tmp`);
  try {
    if (typeof content === 'string' || content instanceof Uint8Array)
      writeFileSync(unfinished, content);
    else copyFileSync(content.copyOf, unfinished);
    publish(unfinished, path);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  } finally {
    rmSync(unfinished, { force: true });
  }
}

/** Only for what Pegboard generates. The old file stays until the new one is whole. */
export function replaceFile(path: string, content: NewContent): void {
  const unfinished = join(dirname(path), `.${randomUUID()}.tmp`);
  try {
    createFile(unfinished, content);
    renameSync(unfinished, path);
  } finally {
    rmSync(unfinished, { force: true });
  }
}

/** Unlike a rename, neither replaces a file. Some disks have no links. */
function publish(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch {
    copyFileSync(from, to, constants.COPYFILE_EXCL);
  }
}
