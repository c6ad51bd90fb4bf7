import { existsSync, readdirSync, readFileSync, realpathSync, rmdirSync, rmSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import { hashBytes } from '../../util/hash.ts';
import { isInside } from '../../load/folder.ts';
import { hasItsChecksum, parseManifest } from '../../formats/output-manifest.ts';
import { isPlainPath, paths } from '../../model/paths.ts';
import { UsageError } from '../../model/problem.ts';
import { count, quoteAddress } from '../../util/text.ts';
import type { Staged } from './stager.ts';
import { statsOf, type FilesByInput } from './written-file.ts';

/** Starts the name of all that only a build in progress has. */
export const WORK_PREFIX = '.pegboard-';

/** The manifest of a build in progress, so that the next build can tidy up after a killed one. */
export const JOURNAL_PREFIX = `${WORK_PREFIX}journal-`;

export interface Ownership {
  /** Whether Pegboard has written here, but its list of what is damaged or gone. */
  readonly isListLost: boolean;
  readonly files: ReadonlySet<string>;
  readonly journals: readonly string[];
}

/** `earlier` is what the last build with this cache wrote here. It stands in for a list that is lost. */
export function readOwnership(out: string, earlier: FilesByInput = new Map()): Ownership {
  const has = (path: string) => existsSync(join(out, path));
  const journals = readdirSync(out).filter((name) => name.startsWith(JOURNAL_PREFIX));
  const texts = [paths.manifest, ...journals]
    .filter(has)
    .map((name) => readFileSync(join(out, name), 'utf8'));
  const manifests = texts.map(parseManifest);
  const isDeleted = texts.length === 0 && [paths.catalogIndex, paths.galleryIndex].some(has);
  const isListLost =
    isDeleted ||
    manifests.includes(undefined) ||
    !texts.every((it) => hasItsChecksum(it, hashBytes));
  const files = new Set(
    manifests.flatMap((manifest) => manifest?.files.map(({ path }) => path) ?? []),
  );
  for (const [path] of isListLost ? [...earlier.values()].flat() : [])
    if (path !== paths.manifest) files.add(path);
  return { isListLost, files, journals };
}

export function assertOwned(
  out: string,
  { files: owned, isListLost }: Ownership,
  files: readonly Staged[],
): void {
  const foreign = files.find(
    ({ found, file: [path] }) => found === 'different' && !owned.has(path),
  );
  if (!foreign || isListLost) return;
  throw new UsageError(
    `"${join(out, foreign.file[0])}" was not written by Pegboard, which would now replace it. Move it away, or choose another --out.`,
  );
}

/**
 * Without its list, the build cannot tell a blocked extension's files from someone's own. It may neither
 * leave those nor delete these. Files at the top, such as a CNAME, are never an extension's.
 */
export function assertNothingUnknown(
  out: string,
  { isListLost, files }: Ownership,
  current: readonly string[],
): void {
  if (!isListLost) return;
  const known = new Set([...files, ...current]);
  const [first, ...others] = readdirSync(out, { recursive: true, withFileTypes: true })
    .filter((item) => !item.isDirectory())
    .map((item) => relative(out, join(item.parentPath, item.name)).replaceAll(sep, '/'))
    .filter((path) => path.includes('/') && !path.startsWith('.') && !known.has(path))
    .sort();
  if (first === undefined) return;
  const more = others.length > 0 ? ` and ${count(others.length, 'more file')}` : '';
  throw new UsageError(
    `"${join(out, paths.manifest)}" is missing or damaged, so Pegboard cannot tell whether it may delete ${quoteAddress(first)}${more}. Move your own files out of "${out}", delete that folder, and run this again.`,
  );
}

/** Whether no link leads this folder of the output, as far as it exists, elsewhere. */
export function staysInside(out: string, folder: string): boolean {
  if (!existsSync(join(out, folder))) return staysInside(out, posix.dirname(folder));
  return isInside(realpathSync(out), realpathSync(join(out, folder)));
}

/** Deletes what an earlier build wrote and this one did not. Returns how many files that was. */
export function removeStale(
  out: string,
  owned: Iterable<string>,
  current: readonly string[],
): number {
  const kept = new Set(current);
  const keptIgnoringCase = new Map(current.map((path) => [path.toLowerCase(), path]));
  let removed = 0;

  for (const path of owned) {
    if (kept.has(path) || !isPlainPath(path)) continue;
    const stats = statsOf(join(out, path));
    if (stats?.isFile() === false || !staysInside(out, posix.dirname(path))) continue;
    // Where the disk ignores case, an id's old spelling is the file that was just written.
    const namesake = keptIgnoringCase.get(path.toLowerCase());
    if (stats && namesake && statsOf(join(out, namesake))?.ino === stats.ino) continue;
    if (stats) {
      rmSync(join(out, path));
      removed++;
    }
    // A killed build may have deleted the file and left its folders.
    removeEmptyFolders(out, posix.dirname(path));
  }
  return removed;
}

function removeEmptyFolders(out: string, deepest: string): void {
  try {
    for (let folder = deepest; folder !== '.'; folder = posix.dirname(folder))
      if (existsSync(join(out, folder))) rmdirSync(join(out, folder));
  } catch {
    // The first folder that still holds something ends the climb.
  }
}
