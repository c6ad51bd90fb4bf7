import { existsSync, readdirSync, readFileSync, realpathSync, rmdirSync, rmSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import { hashBytes } from '../../util/hash.ts';
import { isInside } from '../../load/folder.ts';
import { hasItsChecksum, parseManifest } from '../../formats/output-manifest.ts';
import { isPlainPath, paths } from '../../model/paths.ts';
import { UsageError } from '../../model/problem.ts';
import { count, quoteAddress } from '../../util/text.ts';
import { statsOf } from './written.ts';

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

/**
 * `before` is what the last build with this cache wrote here. If `isManifestIntact`, that is what the
 * manifest lists, which spares parsing it.
 */
export function readOwnership(
  out: string,
  before: readonly string[],
  isManifestIntact: boolean,
): Ownership {
  const has = (path: string) => existsSync(join(out, path));
  const journals = readdirSync(out).filter((name) => name.startsWith(JOURNAL_PREFIX));
  const texts = (isManifestIntact ? journals : [paths.manifest, ...journals])
    .filter(has)
    .map((name) => readFileSync(join(out, name), 'utf8'));
  const manifests = texts.map(parseManifest);
  const isDeleted =
    !isManifestIntact && texts.length === 0 && [paths.catalogIndex, paths.galleryIndex].some(has);
  const isListLost =
    isDeleted ||
    manifests.includes(undefined) ||
    !texts.every((it) => hasItsChecksum(it, hashBytes));
  const files = manifests.flatMap((manifest) => manifest?.files.map(({ path }) => path) ?? []);
  return {
    isListLost,
    files: new Set(files.concat(isManifestIntact || isListLost ? before : [])),
    journals,
  };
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
    `"${join(out, paths.manifest)}" is missing or damaged, so the build cannot tell whether it may delete ${quoteAddress(first)}${more}. Move your own files out of "${out}", delete that folder, and build again.`,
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
  const left = new Set(owned);
  if (left.size > 0) for (const path of current) left.delete(path);
  const stale = [...left].filter(isPlainPath);
  if (stale.length === 0) return 0;
  const staleIgnoringCase = new Set(stale.map((path) => path.toLowerCase()));
  const keptIgnoringCase = new Map(
    current
      .filter((path) => staleIgnoringCase.has(path.toLowerCase()))
      .map((path) => [path.toLowerCase(), path]),
  );
  let removed = 0;

  for (const path of stale) {
    const stats = statsOf(join(out, path));
    if (!stats?.isFile() || !staysInside(out, posix.dirname(path))) continue;
    // Where the disk ignores case, an id's old spelling is the file that was just written.
    const namesake = keptIgnoringCase.get(path.toLowerCase());
    if (namesake !== undefined && statsOf(join(out, namesake))?.ino === stats.ino) continue;
    rmSync(join(out, path));
    removeEmptyFolders(out, posix.dirname(path));
    removed++;
  }
  return removed;
}

function removeEmptyFolders(out: string, deepest: string): void {
  try {
    for (let folder = deepest; folder !== '.'; folder = posix.dirname(folder)) {
      rmdirSync(join(out, folder));
    }
  } catch {
    // The first folder that still holds something ends the climb.
  }
}
