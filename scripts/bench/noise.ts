import { createCipheriv } from 'node:crypto';
import { Readable } from 'node:stream';

/** Seeded bytes that no compression shrinks. */
export function noise(megabytes: number): Readable {
  const cipher = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));
  function* chunks() {
    for (let count = 0; count < megabytes; count++) yield cipher.update(Buffer.alloc(1_000_000));
  }
  return Readable.from(chunks());
}
