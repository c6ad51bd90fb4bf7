import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { paths } from '../../model/paths.ts';
import { JOURNAL_PREFIX, removeStale, type Ownership } from './ownership.ts';
import type { Staging } from './staging.ts';

interface Publication {
  /** `waitsAt` is absent if the output has this manifest already. */
  readonly manifest: { readonly sha256: string; readonly waitsAt?: string };
  readonly moves: readonly [from: string, to: string][];
  /** Its stale files are deleted in the order that it lists them. */
  readonly ownership: Ownership;
  readonly current: readonly string[];
}

/** Puts staged files live, deletes the stale ones, and replaces the manifest last. Gives how many it deleted. */
export function publish(
  staging: Staging,
  { manifest, moves, ownership, current }: Publication,
): number {
  const { out } = staging;
  // Until the end the new manifest is a journal, by which the next run can tidy up after a killed one.
  const journal = JOURNAL_PREFIX + manifest.sha256.slice(0, 16);
  if (manifest.waitsAt) staging.publish([[manifest.waitsAt, journal]]);
  staging.publish(moves);
  const removed = removeStale(out, ownership.files, current);
  if (manifest.waitsAt) renameSync(join(out, journal), join(out, paths.manifest));
  for (const name of ownership.journals) rmSync(join(out, name), { force: true });
  return removed;
}
