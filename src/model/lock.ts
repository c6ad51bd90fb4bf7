import { BY_ID, pluginId, pluginKey, type PluginName } from './ids.ts';
import { LOCK_FORMAT, type Lock, type LockedArchive, type NamedArchive } from './schemas/lock.ts';

export const LOCK_FOLDER = 'lock';

/** The stored advisory hits. The file is in the lock folder, so that it is committed with the locks. */
export const ADVISORIES_FILE = `${LOCK_FOLDER}/advisories.json`;

/** In the lock folder too, under a name that no publisher can have. */
export const ROLLOUTS_FOLDER = `${LOCK_FOLDER}/@rollouts`;

/** `id` is `publisher.name` in lower case. */
export function rolloutPath(id: string): string {
  return `${ROLLOUTS_FOLDER}/${id}.json`;
}

export function lockPath(plugin: PluginName): string {
  return `${LOCK_FOLDER}/${pluginKey(plugin)}.json`;
}

export function emptyLock(plugin: PluginName): Lock {
  return {
    formatVersion: LOCK_FORMAT,
    id: pluginId(plugin),
    releases: [],
    archives: [],
    definitions: [],
    icons: [],
    images: [],
  };
}

export function isEmptyLock(lock: Lock): boolean {
  const { releases, archives, definitions, icons, images, isEmptied } = lock;
  return (
    !isEmptied &&
    [releases, archives, definitions, icons, images].every((list) => list.length === 0)
  );
}

/** The key of an entry's archive in the lock. An id gets `@version`, as each version may mean another file. */
export function archiveKey(written: string, entryVersion: string): string {
  return written.startsWith(BY_ID) ? `${written}@${entryVersion}` : written;
}

export function keyOfNamed(archive: NamedArchive): string {
  return archive.reference ?? archive.url;
}

export function archivesIn(lock: Lock | undefined): LockedArchive[] {
  return lock ? [...lock.releases.flatMap((release) => release.archives), ...lock.archives] : [];
}

export function mapArchives(
  lock: Lock,
  change: (archive: LockedArchive) => Partial<LockedArchive> | undefined,
): Lock {
  const apply = <Item extends LockedArchive>(it: Item): Item => ({ ...it, ...change(it) });
  return {
    ...lock,
    releases: lock.releases.map((it) => ({ ...it, archives: it.archives.map(apply) })),
    archives: lock.archives.map(apply),
  };
}
