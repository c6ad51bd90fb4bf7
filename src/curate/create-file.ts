import { randomUUID } from 'node:crypto';
import {
  copyFileSync,
  constants,
  linkSync,
  lstatSync,
  mkdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

export type NewContent = string | { readonly copyOf: string };

/** Makes a file whole or not at all, and never in the place of another. Gives whether it did. */
export function createFile(path: string, content: NewContent): boolean {
  if (lstatSync(path, { throwIfNoEntry: false })) return false;
  mkdirSync(dirname(path), { recursive: true });
  const unfinished = join(dirname(path), `.${randomUUID()}.tmp`);
  try {
    if (typeof content === 'string') writeFileSync(unfinished, content);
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

/** Unlike a rename, neither replaces a file. Some disks have no links. */
function publish(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch {
    copyFileSync(from, to, constants.COPYFILE_EXCL);
  }
}
