import { mkdirSync } from 'node:fs';
import type { Batch, OutputFile } from '../../emit/output.ts';
import {
  groupManifestsOf,
  toManifestText,
  type Manifest,
  type ManifestContent,
} from '../../formats/output-manifest.ts';
import { paths } from '../../model/paths.ts';
import { hashBytes } from '../../util/hash.ts';
import { compareText } from '../../util/text.ts';
import type { WriteSummary } from '../options.ts';
import { beginPhase } from '../phases.ts';
import { makeBatches, type MakeOptions } from './make-batches.ts';
import { assertNothingUnknown, assertOwned, readOwnership } from './ownership.ts';
import { publish } from './publish.ts';
import { Stager, type Staged } from './stager.ts';
import { Staging } from './staging.ts';
import { StartMark } from './superseded.ts';
import { unlessRecent, type FilesByInput } from './written-file.ts';

export type WriteOptions = MakeOptions &
  Pick<Manifest, 'baseUrl' | 'mirror' | 'revision'> & { readonly start?: StartMark };

/** Stands for the input of the manifest, and of the files that are made every time. */
const NO_INPUT = '';

/**
 * Makes `out` hold these files. All are written out of sight first, so a failure or a full disk changes
 * nothing. Then they go live, and what is no longer needed is deleted last. There are no `files` in the
 * result if a build that started later has written the output, which then stays as it is.
 */
export async function writeOutput(
  out: string,
  batches: AsyncIterable<Batch> | Iterable<Batch>,
  { baseUrl, mirror, revision, start, ...options }: WriteOptions = {},
): Promise<{ summary: WriteSummary; files?: FilesByInput }> {
  mkdirSync(out, { recursive: true });
  const staging = new Staging(out);
  try {
    const { kept, staged } = await makeBatches(batches, staging, options);
    beginPhase('publish');
    const listAll = () =>
      [
        ...[...kept.values()].flat(),
        ...staged.flatMap(({ files }) => files.map(({ file }) => file)),
      ]
        .map(([path, sha256, size]) => ({ path, sha256, size }))
        .sort((a, b) => compareText(a.path, b.path));
    const stager = new Stager(staging, 'manifest');
    const toFile = (path: string, manifest: ManifestContent): OutputFile => ({
      path,
      stage: 'home',
      content: toManifestText(manifest, hashBytes),
    });
    // Each group's folder is an output by itself, for `verify`, `bundle` and `serve`.
    for (const [folder, manifest] of groupManifestsOf({
      baseUrl,
      mirror,
      revision,
      files: listAll(),
    }))
      staged.push({ files: [await stager.stage(toFile(folder + paths.manifest, manifest))] });
    const fresh = staged.flatMap(({ files }) => files);
    const all = listAll();
    const current = all.map(({ path }) => path);
    const ownership = readOwnership(out, options.earlier);
    assertDistinct(current);
    assertOwned(out, ownership, fresh);
    assertNothingUnknown(out, ownership, current);
    const moves = staging.plan(fresh);

    const manifest = await stager.stage(
      toFile(paths.manifest, { baseUrl, mirror, revision, files: all }),
    );
    if (manifest.waitsAt && start?.isSuperseded)
      return { summary: { written: 0, unchanged: 0, removed: 0 } };
    start?.supersedeEarlier();

    const publishedAt = Date.now();
    const removed = publish(staging, {
      manifest: { sha256: manifest.file[1], waitsAt: manifest.waitsAt },
      moves,
      ownership,
      current,
    });

    const toWritten = ({ file, found }: Staged) =>
      found === 'same' ? file : unlessRecent(file, publishedAt);
    const files = new Map(kept);
    for (const { key = NO_INPUT, files: made } of [...staged, { files: [manifest] }])
      files.set(key, [...(files.get(key) ?? []), ...made.map(toWritten)]);
    const written = fresh.filter(({ found }) => found !== 'same').length;
    return { summary: { written, unchanged: all.length - written, removed }, files };
  } finally {
    staging.discard();
  }
}

function assertDistinct(sorted: readonly string[]): void {
  const twice = sorted.find((path, index) => path === sorted[index - 1] || path === paths.manifest);
  if (twice !== undefined) throw new Error(`Two files would be written to "${twice}".`);
}
