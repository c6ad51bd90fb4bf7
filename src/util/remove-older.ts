import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Deletes the folder's files that were last written more than this many milliseconds ago. */
export function removeOlderThan(age: number, folder: string): void {
  for (const name of readdirSync(folder)) {
    const changed = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (Date.now() - changed > age) rmSync(join(folder, name), { force: true });
  }
}
