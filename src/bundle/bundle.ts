import { createHash } from 'node:crypto';
import {
  closeSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { statsOf } from '../build/writer/written-file.ts';
import type { Manifest } from '../formats/output-manifest.ts';
import { isInside } from '../load/folder.ts';
import { attempt, Fault } from '../model/fault.ts';
import { paths } from '../model/paths.ts';
import { Problems, UsageError, wholeFile, type Problem } from '../model/problem.ts';
import { explainFullDisk } from '../util/full-disk.ts';
import { chunksOf, hashBytes } from '../util/hash.ts';
import { quoteAddress } from '../util/text.ts';
import { unfinishedPath } from '../util/write-file.ts';
import {
  BUNDLE_FORMAT,
  HEADER_PATH,
  originalsIn,
  parseSoundManifest,
  type BundleHeader,
} from './format.ts';
import { readHead } from './read-bundle.ts';
import { END_OF_TAR, packMember } from './tar.ts';

export interface BundleOptions {
  /** The tar file to write. */
  readonly to: string;
  /** What the other side has: its manifest, a copy of its folder, or the bundle that it took last. */
  readonly since?: string;
}

export interface BundleResult {
  /** Absent after an error. `size` and `sha256` are the tar file's. */
  readonly bundle?: {
    readonly files: number;
    readonly unchanged: number;
    readonly size: number;
    readonly sha256: string;
  };
  /** `file` is relative to the output. */
  readonly problems: readonly Problem[];
}

interface ManifestFile {
  readonly text: string;
  readonly files: Manifest['files'];
}

/** Writes a built registry, or what differs from an earlier one, as one tar file. */
export async function bundle(out: string, { to, since }: BundleOptions): Promise<BundleResult> {
  if (isInside(resolve(out), resolve(to)))
    throw new UsageError(`"${to}" lies in the output, and would be served. Choose another --to.`);
  if (!statsOf(dirname(to))?.isDirectory() || statsOf(to)?.isFile() === false)
    throw new UsageError(
      `"${to}" cannot be written. Give --to a file's name in a folder that exists.`,
    );
  const current = readListing(join(out, paths.manifest));
  if (!current)
    throw new UsageError(`"${out}" holds no whole built registry. Run "pegboard build" first.`);
  const earlier = since === undefined ? undefined : await readEarlier(since);
  const known = new Map(earlier?.files.map(({ path, sha256 }) => [path, sha256]));
  const files = current.files.filter(({ path, sha256 }) => known.get(path) !== sha256);
  const originals = originalsIn(current.files);
  const header = {
    // An older Pegboard on the other side can take a bundle that has no links.
    formatVersion: files.some(({ path }) => originals.has(path)) ? BUNDLE_FORMAT : 1,
    manifest: hashBytes(current.text).sha256,
    base: earlier && hashBytes(earlier.text).sha256,
  };

  const written = await attempt(() =>
    writeWhole(to, pack(out, header, { ...current, files }, originals)),
  );
  const problems = new Problems();
  if (written instanceof Fault) problems.error(wholeFile(paths.manifest), written);
  const counts = { files: files.length, unchanged: current.files.length - files.length };
  return {
    bundle: written instanceof Fault ? undefined : { ...counts, ...written },
    problems: problems.list,
  };
}

function readListing(path: string): ManifestFile | undefined {
  const text = statsOf(path)?.isFile() ? readFileSync(path, 'utf8') : '';
  const manifest = parseSoundManifest(text);
  return manifest && { text, files: manifest.files };
}

async function readEarlier(since: string): Promise<ManifestFile> {
  const stats = statsOf(since);
  const found =
    stats?.isFile() && !(await startsAsJson(since))
      ? await attempt(() => readHead(since))
      : readListing(stats?.isDirectory() ? join(since, paths.manifest) : since);
  if (found && !(found instanceof Fault)) return found;
  throw new UsageError(
    `"${since}" is absent, damaged or changed. Give --since the last bundle, or an exact copy of the other side's ${paths.manifest}.`,
  );
}

async function startsAsJson(path: string): Promise<boolean> {
  for await (const chunk of chunksOf(path)) return chunk.toString('utf8', 0, 1) === '{';
  return false;
}

async function* pack(
  out: string,
  header: BundleHeader,
  { text, files }: ManifestFile,
  originals: ReadonlyMap<string, string>,
) {
  // It says when the build was made, which the other side's metrics report.
  const { mtime } = statSync(join(out, paths.manifest));
  const texts = { [HEADER_PATH]: `${JSON.stringify(header)}\n`, [paths.manifest]: text };
  for (const [path, content] of Object.entries(texts))
    yield* packMember({ path, size: Buffer.byteLength(content), mtime }, [Buffer.from(content)]);
  const whole = files.filter(({ path }) => !originals.has(path));
  for (const file of whole)
    yield* packMember({ path: file.path, size: file.size, mtime }, checked(out, file));
  const packed = new Set(whole.map(({ path }) => path));
  for (const { path } of files) {
    const linkpath = originals.get(path) ?? '';
    if (packed.has(linkpath)) yield* packMember({ path, linkpath, size: 0, mtime }, []);
  }
  yield END_OF_TAR;
}

async function* checked(out: string, { path, sha256 }: Manifest['files'][number]) {
  const hash = createHash('sha256');
  const isThere = statsOf(join(out, path))?.isFile();
  for await (const chunk of isThere ? chunksOf(join(out, path)) : []) {
    hash.update(chunk);
    yield chunk;
  }
  if (isThere && hash.digest('hex') === sha256) return;
  throw new Fault({
    code: 'damaged-file',
    message: `${quoteAddress(path)} is missing or not as this file lists it, so no bundle was written.`,
    fix: 'Build again, and make the bundle once that has ended.',
  });
}

/** Under another name until it is complete, so that a failure leaves an earlier bundle as it was. */
async function writeWhole(to: string, chunks: AsyncIterable<Buffer>) {
  const [unfinished, hash] = [unfinishedPath(to), createHash('sha256')];
  const descriptor = openSync(unfinished, 'w');
  try {
    try {
      for await (const chunk of chunks) {
        hash.update(chunk);
        writeFileSync(descriptor, chunk);
      }
    } finally {
      closeSync(descriptor);
    }
    renameSync(unfinished, to);
  } catch (error) {
    rmSync(unfinished, { force: true });
    throw explainFullDisk(error, `the bundle "${to}"`);
  }
  return { size: statSync(to).size, sha256: hash.digest('hex') };
}
