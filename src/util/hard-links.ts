import { linkSync, statSync } from 'node:fs';

/** False on a disk that has no hard links, such as FAT or some network volumes. */
export function tryLink(source: string, path: string): boolean {
  try {
    linkSync(source, path);
    return true;
  } catch {
    return false;
  }
}

/** Inode numbers may be too large for a plain number. */
export function isSameFile(a: string, b: string): boolean {
  const [first, second] = [statSync(a, { bigint: true }), statSync(b, { bigint: true })];
  return first.ino === second.ino && first.dev === second.dev;
}
