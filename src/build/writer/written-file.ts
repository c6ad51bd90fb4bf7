import { statSync, type Stats } from 'node:fs';
import { fileMatches, stampOf } from '../../util/hash.ts';

/** A file of the output. `stamp` is what the file system said of it when it had these bytes. */
export type WrittenFile = [path: string, sha256: string, size: number, stamp: string];

/** The files of each batch, by the hash of its input. */
export type FilesByInput = ReadonlyMap<string, readonly WrittenFile[]>;

/** Some file systems keep times in steps of two seconds, within which a change would not show. */
const COARSEST_TICK = 2000;

export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** The files with their stamps as they are now, unless one is gone or has other bytes. Only a file whose stamp has changed is read. */
export async function ifIntact(
  out: string,
  files: readonly WrittenFile[],
): Promise<WrittenFile[] | undefined> {
  const current: WrittenFile[] = [];
  for (const file of files) {
    const [path, sha256, size, stamp] = file;
    const stats = statsOf(`${out}/${path}`);
    if (!stats) return undefined;
    if (stampOf(stats) === stamp) current.push(file);
    else if (await fileMatches(`${out}/${path}`, { sha256, size }))
      current.push([path, sha256, size, settledStampOf(stats)]);
    else return undefined;
  }
  return current;
}

/** Empty for a file so new that its stamp could outlast a change. */
export function settledStampOf(stats: Stats): string {
  return Date.now() - stats.ctimeMs > COARSEST_TICK ? stampOf(stats) : '';
}

/** For stamps that were taken while no one else could reach the files. */
export function unlessRecent(file: WrittenFile, publishedAt: number): WrittenFile {
  const [path, sha256, size, stamp] = file;
  return publishedAt - parseFloat(stamp) > COARSEST_TICK ? file : [path, sha256, size, ''];
}
