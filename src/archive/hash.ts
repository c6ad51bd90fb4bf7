import { createHash } from 'node:crypto';
import { open, stat } from 'node:fs/promises';

export interface Fingerprint {
  readonly sha256: string;
  readonly size: number;
}

const CHUNK_BYTES = 256 * 1024;

export function hashBytes(bytes: string | Uint8Array): Fingerprint {
  const sha256 = createHash('sha256').update(bytes).digest('hex');
  return { sha256, size: Buffer.byteLength(bytes) };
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

export async function hashFile(path: string): Promise<Fingerprint> {
  const hash = createHash('sha256');
  let size = 0;
  for await (const chunk of chunksOf(path)) {
    hash.update(chunk);
    size += chunk.length;
  }
  return { sha256: hash.digest('hex'), size };
}

export async function fileMatches(path: string, { sha256, size }: Fingerprint): Promise<boolean> {
  const found = await stat(path).catch(() => undefined);
  return found?.size === size && found.isFile() && (await hashFile(path)).sha256 === sha256;
}
