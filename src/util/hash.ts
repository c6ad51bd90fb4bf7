import { createHash, hash as hashOnce } from 'node:crypto';
import { readFileSync, realpathSync, statSync, type Stats } from 'node:fs';
import { open } from 'node:fs/promises';

export interface Fingerprint {
  readonly sha256: string;
  readonly size: number;
}

const CHUNK_BYTES = 256 * 1024;
/** Up to this size a file is read in one call, which is many times faster than in chunks. */
export const SMALL_FILE_BYTES = 1024 * 1024;

/** Changes whenever the file does. It starts with the time of that, which no program can set back. */
export function stampOf({ ctimeMs, ino, size }: Stats): string {
  return `${ctimeMs} ${ino} ${size}`;
}

export function hashBytes(bytes: string | Uint8Array): Fingerprint {
  return { sha256: hashOnce('sha256', bytes), size: Buffer.byteLength(bytes) };
}

/** A file's bytes, each chunk in the same buffer: a stream would leave them all to the collector. */
export async function* chunksOf(path: string): AsyncGenerator<Buffer> {
  const file = await open(path);
  try {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (;;) {
      const { bytesRead } = await file.read(buffer, 0, CHUNK_BYTES);
      if (bytesRead === 0) return;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

export async function hashFile(
  path: string,
  knownSize = statSync(path).size,
): Promise<Fingerprint> {
  if (knownSize <= SMALL_FILE_BYTES) return hashBytes(readFileSync(path));
  const hash = createHash('sha256');
  let size = 0;
  for await (const chunk of chunksOf(path)) {
    hash.update(chunk);
    size += chunk.length;
  }
  return { sha256: hash.digest('hex'), size };
}

export async function fileMatches(
  path: string,
  { sha256, size }: { sha256: string; size?: number },
): Promise<boolean> {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (!found?.isFile() || found.size !== (size ?? found.size)) return false;
    return (await hashFile(path, found.size)).sha256 === sha256;
  } catch {
    return false;
  }
}

/** Where the path leads, and what is there. A large file goes by its stamp. */
export function digestOfFile(path: string): string {
  try {
    const real = realpathSync.native(path);
    const stats = statSync(real);
    if (!stats.isFile()) return real;
    return `${real} ${stats.size <= SMALL_FILE_BYTES ? hashBytes(readFileSync(real)).sha256 : stampOf(stats)}`;
  } catch {
    return '';
  }
}
