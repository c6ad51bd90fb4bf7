import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Manifest } from '../../formats/output-manifest.ts';
import { paths } from '../../model/paths.ts';
import { UsageError } from '../../model/problem.ts';
import { compareText } from '../../util/text.ts';
import { beginPhase } from '../phases.ts';
import type { Batch, WriteSummary } from '../../emit/output.ts';
import { ifIntact, unlessRecent } from './written.ts';
import { makeBatches, type Made, type MakeOptions } from './make-batches.ts';
import {
  assertNothingUnknown,
  JOURNAL_PREFIX,
  readOwnership,
  removeStale,
  type Ownership,
} from './ownership.ts';
import { Stager, type Staged } from './stager.ts';
import { Staging } from './staging.ts';
import { isSuperseded, markStart, Superseded, type BuildStart } from './superseded.ts';
import { toManifest } from './to-manifest.ts';

export type WriteOptions = MakeOptions &
  Pick<Manifest, 'baseUrl' | 'mirror'> & { readonly start?: BuildStart };

/** Where `made` has the files that belong to no batch with an input, and the manifest. */
const UNKEYED = '';

/**
 * Makes `out` hold these files. All are written out of sight first, so a failure or a full disk
 * changes nothing. Then they go live, and what is no longer needed is deleted last.
 */
export async function writeOutput(
  out: string,
  batches: AsyncIterable<Batch> | Iterable<Batch>,
  { baseUrl, mirror, start, ...options }: WriteOptions = {},
): Promise<{ summary: WriteSummary; made: Made }> {
  mkdirSync(out, { recursive: true });
  const staging = new Staging(out);
  try {
    let ownership: Ownership | undefined;
    const read = await ownershipReader(out, options.before);
    const meanwhile = () => {
      ownership = read();
      options.meanwhile?.();
    };
    const { kept, staged } = await makeBatches(batches, staging, { ...options, meanwhile });
    beginPhase('publish');
    const fresh = staged.flatMap(({ files }) => files);
    const all = [...[...kept.values()].flat(), ...fresh.map(({ file }) => file)].sort(([a], [b]) =>
      compareText(a, b),
    );
    const current = all.map(([path]) => path);
    ownership ??= read();
    assertDistinct(current);
    assertOwned(out, fresh, ownership);
    assertNothingUnknown(out, ownership, current);
    const moves = staging.plan(fresh);

    const content = toManifest(all, { baseUrl, mirror });
    const manifest = await new Stager(staging, 'manifest').stage({
      path: paths.manifest,
      stage: 'index',
      content,
    });
    if (manifest.waitsAt && start) {
      if (isSuperseded(out, start)) throw new Superseded();
      markStart(join(staging.staging, manifest.waitsAt), start);
    }
    const journal = JOURNAL_PREFIX + manifest.file[1].slice(0, 16);
    if (manifest.waitsAt) staging.publish([[manifest.waitsAt, journal]]);
    const publishedAt = Date.now();
    staging.publish(moves);
    const removed = removeStale(out, ownership.files, current);
    if (manifest.waitsAt) renameSync(join(out, journal), join(out, paths.manifest));
    for (const name of ownership.journals) rmSync(join(out, name), { force: true });

    const toWritten = ({ file, found }: Staged) =>
      found === 'same' ? file : unlessRecent(file, publishedAt);
    const unkeyed = [
      manifest,
      ...staged.flatMap(({ key, files }) => (key === undefined ? files : [])),
    ];
    const made = kept.set(UNKEYED, unkeyed.map(toWritten));
    for (const { key, files } of staged) if (key !== undefined) made.set(key, files.map(toWritten));
    const written = fresh.filter(({ found }) => found !== 'same').length;
    return { summary: { written, unchanged: all.length - written, removed }, made };
  } finally {
    staging.discard();
  }
}

/** Gives a reader of who owns the output's files, for when there is time to spare. */
async function ownershipReader(
  out: string,
  before: MakeOptions['before'],
): Promise<() => Ownership> {
  const manifest = before?.get(UNKEYED)?.find(([path]) => path === paths.manifest);
  const isIntact = manifest !== undefined && (await ifIntact(out, [manifest])) !== undefined;
  const listed: string[] = [];
  for (const files of before?.values() ?? [])
    for (const file of files) if (file !== manifest) listed.push(file[0]);
  return () => readOwnership(out, listed, isIntact);
}

function assertDistinct(sorted: readonly string[]): void {
  const twice = sorted.find((path, index) => path === sorted[index - 1] || path === paths.manifest);
  if (twice !== undefined) throw new Error(`Two files would be written to "${twice}".`);
}

function assertOwned(
  out: string,
  files: readonly Staged[],
  { files: owned, isListLost }: Ownership,
): void {
  const foreign = files.find(
    ({ found, file: [path] }) => found === 'different' && !owned.has(path),
  );
  if (!foreign || isListLost) return;
  throw new UsageError(
    `"${join(out, foreign.file[0])}" was not written by Pegboard, and the build would replace it. Move it away, or choose another --out.`,
  );
}
