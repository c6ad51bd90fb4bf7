// Large JSON values in the cache that one program writes for itself, and that are not worth a failure.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { hashBytes } from './hash.ts';
import { ignoringErrors } from './ignoring-errors.ts';
import { programDigest } from './installation.ts';
import { removeOlderThan } from './remove-older.ts';
import { replaceFile } from './write-file.ts';

/** Each folder that was ever built has a state file, and many folders are gone by then. */
const KEPT_FOR = 30 * 86_400_000;

const sealOf = (bytes: Uint8Array) => `${programDigest()} ${hashBytes(bytes).sha256}\n`;

/** Nothing if it is absent, damaged, or from another version of Pegboard. */
export function readStateFile(path: string): unknown {
  return ignoringErrors((): unknown => {
    const bytes = readFileSync(path);
    const start = bytes.indexOf('\n') + 1;
    const isIntact = bytes.toString('utf8', 0, start) === sealOf(bytes.subarray(start));
    return isIntact ? JSON.parse(bytes.toString('utf8', start)) : undefined;
  });
}

export function writeStateFile(path: string, value: object): void {
  const bytes = Buffer.from(JSON.stringify(value));
  try {
    replaceFile(path, Buffer.concat([Buffer.from(sealOf(bytes)), bytes]));
    removeOlderThan(KEPT_FOR, dirname(path));
  } catch {
    // The cache is full or read-only, so the next run does more work.
  }
}
