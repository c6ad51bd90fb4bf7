import { copyFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { WriteSummary } from '../build/options.ts';
import { assertNothingUnknown, assertOwned, readOwnership } from '../build/writer/ownership.ts';
import { publish } from '../build/writer/publish.ts';
import type { Staged } from '../build/writer/stager.ts';
import { Staging } from '../build/writer/staging.ts';
import { statsOf } from '../build/writer/written-file.ts';
import { STAGES, type Stage } from '../emit/output.ts';
import { attempt, Fault } from '../model/fault.ts';
import { paths, splitAtGroup } from '../model/paths.ts';
import { Problems, UsageError, wholeFile, type Problem } from '../model/problem.ts';
import { withFolderLock } from '../util/folder-lock.ts';
import { explainFullDisk } from '../util/full-disk.ts';
import { tryLink } from '../util/hard-links.ts';
import { fileMatches, hashFile } from '../util/hash.ts';
import type { RunOptions } from '../util/run-options.ts';
import { quoteAddress } from '../util/text.ts';
import { damaged, originalsIn } from './format.ts';
import { liftedBlocks } from './lifted-blocks.ts';
import { extractFiles, readHead, type BundleHead } from './read-bundle.ts';

export interface UnbundleOptions extends Pick<RunOptions, 'signal' | 'onWait'> {
  readonly out: string;
}

export interface UnbundleResult {
  /** Absent after an error, which leaves the folder as it was. */
  readonly output?: WriteSummary & { readonly manifestSha256: string };
  readonly problems: readonly Problem[];
}

/** Makes a folder hold the registry in a bundle. It may be served meanwhile. */
export async function unbundle(file: string, options: UnbundleOptions): Promise<UnbundleResult> {
  const { out } = options;
  if (!statsOf(file)?.isFile()) throw new UsageError(`"${file}" is not a file. Name a bundle.`);
  if (statsOf(out)?.isDirectory() === false)
    throw new UsageError(`"${out}" is not a folder. Choose another --out.`);
  const problems = new Problems();
  const output = await attempt(async () => {
    const head = await readHead(file);
    return withFolderLock(out, options, async () => {
      await assertBase(head, out);
      const staging = new Staging(out);
      try {
        const staged = await stage(file, head, staging);
        options.signal?.throwIfAborted();
        const lifted = liftedBlocks(staged, staging);
        const summary = update(head, staged, staging);
        for (const finding of lifted) problems.warning(wholeFile(file), finding);
        return { ...summary, manifestSha256: head.manifest };
      } finally {
        staging.discard();
      }
    });
  }).catch((error: unknown) => {
    throw explainFullDisk(error, `the output "${out}"`);
  });
  if (!(output instanceof Fault)) return { output, problems: problems.list };
  problems.error(wholeFile(file), output);
  return { problems: problems.list };
}

const WHOLE = 'bring a bundle that was made without --since';

/** The manifest is replaced last, so a run that was killed has left the base's. */
async function assertBase({ base, manifest }: BundleHead, out: string): Promise<void> {
  const path = join(out, paths.manifest);
  const found = statsOf(path) && (await hashFile(path)).sha256;
  if (base === undefined || found === base || found === manifest) return;
  throw new Fault({
    code: 'wrong-base',
    message: `This bundle updates the registry whose manifest has the SHA-256 ${quoteAddress(base)}, but "${out}" has ${found ?? 'no manifest'}.`,
    fix: found
      ? `Unbundle any earlier bundle first. Or make one with --since a copy of "${path}", or ${WHOLE}.`
      : `Check --out, or ${WHOLE}.`,
  });
}

/** Checks every file that the registry will have: those in the bundle, and those that stay. */
async function stage(file: string, head: BundleHead, { out, staging }: Staging): Promise<Staged[]> {
  const names = await extractFiles(file, head, staging);
  const originals = originalsIn(head.files);
  const staged: Staged[] = [];
  const places = new Map<string, string>();
  const isLink = ({ path }: { path: string }) => Number(originals.has(path));
  for (const { path, sha256, size } of head.files.toSorted((a, b) => isLink(a) - isLink(b))) {
    const target = join(out, path);
    places.set(path, target);
    if (await fileMatches(target, { sha256, size })) continue;
    const original = names.has(path) ? undefined : places.get(originals.get(path) ?? '');
    const waitsAt = original === undefined ? names.get(path) : `link-${staged.length}`;
    if (waitsAt === undefined) throw lacking(head, path);
    const place = join(staging, waitsAt);
    if (original !== undefined && !tryLink(original, place)) copyFileSync(original, place);
    places.set(path, place);
    const found = statsOf(target) ? 'different' : 'absent';
    staged.push({ file: [path, sha256, size, ''], stage: stageOf(path), found, waitsAt });
  }
  return staged;
}

function lacking({ base }: BundleHead, path: string): Fault {
  if (base === undefined) return damaged(`It lacks ${quoteAddress(path)}.`);
  return new Fault({
    code: 'wrong-base',
    message: `Neither this bundle nor the folder has ${quoteAddress(path)} as the manifest lists it.`,
    fix: `If an unbundle was interrupted, run that again. If this file was cut short, copy it again. Otherwise ${WHOLE}.`,
  });
}

/** A manifest does not say what links to what, so this goes by the output's layout. */
function stageOf(whole: string): Stage {
  const [, path] = splitAtGroup(whole);
  if (path === 'index.html' || path === paths.manifest) return 'home';
  if (/^(v3\/plugins\/|catalog\/v1\/|vscode\/|pagefind\/(?=.*\.json$))?[^/]+$/.test(path))
    return 'index';
  return /\.(html|json|yaml)$/.test(path) && !path.startsWith('content/') ? 'record' : 'leaf';
}

function update(head: BundleHead, staged: readonly Staged[], staging: Staging): WriteSummary {
  const { out } = staging;
  const current = head.files.map(({ path }) => path);
  const ownership = readOwnership(out);
  assertOwned(out, ownership, staged);
  assertNothingUnknown(out, ownership, current);
  const moves = staging.plan(staged);

  const manifest = { sha256: head.manifest, waitsAt: paths.manifest };
  const waiting = join(staging.staging, manifest.waitsAt);
  writeFileSync(waiting, head.text);
  if (head.builtAt) utimesSync(waiting, head.builtAt, head.builtAt);
  // What links goes before what it links to.
  const rankOf = (path: string) => STAGES.indexOf(stageOf(path));
  const files = new Set([...ownership.files].sort((a, b) => rankOf(b) - rankOf(a)));
  const removed = publish(staging, {
    manifest,
    moves,
    ownership: { ...ownership, files },
    current,
  });
  return { written: staged.length, unchanged: current.length - staged.length, removed };
}
