import { existsSync, readdirSync, readFileSync, realpathSync, rmdirSync, rmSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isInside } from '../../load/folder.ts';
import { parseManifest } from '../../model/manifest.ts';
import { isPlainPath, paths } from '../../model/paths.ts';
import { statsOf } from './written.ts';

/** Starts the name of all that only a build in progress has. */
export const WORK_PREFIX = '.pegboard-';

/** The manifest of a build in progress, so that the next build can tidy up after a killed one. */
export const JOURNAL_PREFIX = `${WORK_PREFIX}journal-`;

export interface Ownership {
  /** Whether Pegboard has written here, but its list of what is damaged. */
  readonly isListLost: boolean;
  readonly files: ReadonlySet<string>;
  readonly journals: readonly string[];
}

/** `listed` is what the manifest is known to list, which spares parsing it. */
export function readOwnership(out: string, listed?: readonly string[]): Ownership {
  const journals = readdirSync(out).filter((name) => name.startsWith(JOURNAL_PREFIX));
  const lists = (listed ? journals : [paths.manifest, ...journals]).filter((name) =>
    existsSync(join(out, name)),
  );
  const manifests = lists.map((name) => parseManifest(readFileSync(join(out, name), 'utf8')));
  const files = manifests.flatMap((manifest) => manifest?.files.map(({ path }) => path) ?? []);
  return {
    isListLost: manifests.includes(undefined),
    files: new Set(files.concat(listed ?? [])),
    journals,
  };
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
