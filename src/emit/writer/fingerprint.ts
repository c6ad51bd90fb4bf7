import { createHash } from 'node:crypto';
import { createReadStream, readFileSync, statSync } from 'node:fs';
import type { Content } from '../output-file.ts';

export interface Fingerprint {
  readonly sha256: string;
  readonly size: number;
}

/** Smaller files are read in one call, which is many times faster than a stream. */
const STREAM_FROM_BYTES = 1024 * 1024;

export async function fingerprint(content: Content): Promise<Fingerprint> {
  const hash = createHash('sha256');
  if (typeof content === 'string' || content instanceof Uint8Array) {
    return { sha256: hash.update(content).digest('hex'), size: Buffer.byteLength(content) };
  }
  const { size } = statSync(content.copyOf);
  if (size < STREAM_FROM_BYTES) hash.update(readFileSync(content.copyOf));
  else for await (const chunk of createReadStream(content.copyOf)) hash.update(chunk as Buffer);
  return { sha256: hash.digest('hex'), size };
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
