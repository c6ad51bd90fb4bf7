import { posix } from 'node:path';
import type { Archive } from '../model/archives.ts';
import { isIdPart, pluginKey, splitPluginId, type PluginName } from '../model/ids.ts';
import { LOCK_FOLDER, lockPath, ROLLOUTS_FOLDER } from '../model/lock.ts';
import { LOCK_FORMAT, lockSchema, type Lock, type LockedArchive } from '../model/schemas/lock.ts';
import { isPlausible } from '../util/dates.ts';
import { quote } from '../util/text.ts';
import type { RegistryFolder } from './folder.ts';
import { locate, readGenerated } from './generated-file.ts';

export type Locks = ReadonlyMap<string, Lock>;

export function loadLocks(folder: RegistryFolder): Locks {
  const locks = new Map<string, Lock>();
  for (const publisher of folder.list(LOCK_FOLDER).folders) {
    const { path, files } = folder.list(posix.join(LOCK_FOLDER, publisher));
    if (path === ROLLOUTS_FOLDER) continue;
    for (const name of files.filter((file) => file.endsWith('.json'))) {
      const lock = readLock(folder, posix.join(path, name));
      if (lock) locks.set(pluginKey(nameOf(lock)), lock);
    }
  }
  return locks;
}

export function nameOf({ id }: Lock): PluginName {
  return splitPluginId(id);
}

export function toArchive(locked: LockedArchive): Archive {
  const { url, apiUrl, needsLogin, sha256, size, extension } = locked;
  const { uploader, verified, inspection, comparison } = locked;
  const reviewed = { uploader, verified, inspection, comparison };
  const published = isPlausible(locked.published) ? locked.published : undefined;
  return { url, facts: { sha256, size, published, apiUrl, needsLogin, extension, ...reviewed } };
}

const LOCK_FILE = {
  name: 'lock file',
  code: 'invalid-lock',
  schema: lockSchema,
  format: LOCK_FORMAT,
  restore:
    'Restore it from version control. Failing that, delete it and refresh, which forgets its old releases and hashes.',
  resolve: 'Keep one side of the conflict, then run "pegboard refresh".',
} as const;

function readLock(folder: RegistryFolder, path: string): Lock | undefined {
  const { value: lock, source } = readGenerated(folder, path, LOCK_FILE) ?? {};
  if (!lock || !source) return undefined;
  const plugin = nameOf(lock);
  if (isIdPart(plugin.publisher) && isIdPart(plugin.name) && lockPath(plugin) === path) return lock;
  const message = `The id ${quote(lock.id)} does not belong in this file.`;
  folder.problems.error(locate(source, ['id']), {
    code: LOCK_FILE.code,
    message,
    fix: LOCK_FILE.restore,
  });
  return undefined;
}
