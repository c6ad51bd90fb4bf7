import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** Each kind with its folders. */
const FOLDERS = {
  archives: /^archives$/,
  documents: /^files$/,
  records: /^records(-\d+)?$/,
  builds: /^(builds|registries)$/,
  unfinished: /^scratch$/,
};

export type CacheKind = keyof typeof FOLDERS;
export const CACHE_KINDS = Object.keys(FOLDERS) as CacheKind[];

export interface CachedFile {
  readonly kind: CacheKind;
  /** Relative to the cache. */
  readonly path: string;
  readonly size: number;
  readonly modified: number;
}

/** A hash, or the UUID of a download in progress. */
const OWN_NAME = /^(\.?[0-9a-f]{64}(\.json|[.\d]*\.tmp)?|[-0-9a-f]{36})$/;

/** Only what Pegboard writes, because the cache may be a folder that has other things too. */
export function listCache(folder: string): CachedFile[] {
  const isThere = lstatSync(folder, { throwIfNoEntry: false }) !== undefined;
  return (isThere ? readdirSync(folder, { withFileTypes: true }) : []).flatMap((area) => {
    const kind = CACHE_KINDS.find((it) => FOLDERS[it].test(area.name));
    if (!kind || area.isFile()) return [];
    return readdirSync(join(folder, area.name)).flatMap((name) => {
      const path = join(area.name, name);
      const stats = lstatSync(join(folder, path), { throwIfNoEntry: false });
      return stats?.isFile() && OWN_NAME.test(name)
        ? { kind, path, size: stats.size, modified: stats.mtimeMs }
        : [];
    });
  });
}
