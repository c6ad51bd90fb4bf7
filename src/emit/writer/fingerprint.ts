import { readFileSync, statSync } from 'node:fs';
import { hashBytes, hashFile, type Fingerprint } from '../../archive/hash.ts';
import { isCopy, type Content } from '../output-file.ts';

/** Smaller files are read in one call, which is many times faster than in chunks. */
const CHUNKED_FROM_BYTES = 1024 * 1024;

export async function fingerprint(content: Content): Promise<Fingerprint> {
  if (!isCopy(content)) return hashBytes(content);
  const isSmall = statSync(content.copyOf).size < CHUNKED_FROM_BYTES;
  return isSmall ? hashBytes(readFileSync(content.copyOf)) : hashFile(content.copyOf);
}

/** Compares with the file itself, not with the manifest, so that a damaged file is mended. */
export async function compareWithDisk(
  path: string,
  wanted: Fingerprint,
): Promise<'absent' | 'same' | 'different'> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return 'absent';
  if (!stats.isFile() || stats.size !== wanted.size) return 'different';
  return (await fingerprint({ copyOf: path })).sha256 === wanted.sha256 ? 'same' : 'different';
}
