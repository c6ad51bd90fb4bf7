import { posix } from 'node:path';
import type { Archive } from '../model/archives.ts';
import { isPlausible } from '../util/dates.ts';
import { isIdPart, pluginKey, splitPluginId, type PluginName } from '../model/ids.ts';
import { LIMITS } from '../model/limits.ts';
import { LOCK_FOLDER, lockPath } from '../model/lock.ts';
import { Problems, wholeFile, type Location } from '../model/problem.ts';
import { LOCK_FORMAT, lockSchema, type Lock, type LockedArchive } from '../model/schemas/lock.ts';
import { quote } from '../util/text.ts';
import type { RegistryFolder } from './folder.ts';
import type { SourceText } from './source-text.ts';
import { parseJson } from './yaml/read.ts';

export type Locks = ReadonlyMap<string, Lock>;

const RESTORE =
  'Restore it from version control. Failing that, delete it and refresh, which forgets its old releases and hashes.';

export function loadLocks(folder: RegistryFolder): Locks {
  const locks = new Map<string, Lock>();
  for (const publisher of folder.list(LOCK_FOLDER).folders) {
    const { path, files } = folder.list(posix.join(LOCK_FOLDER, publisher));
    for (const name of files.filter((file) => file.endsWith('.json'))) {
      const source = folder.readText(posix.join(path, name), LIMITS.lockBytes);
      const lock = source && readLock(source, folder.problems);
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

function readLock(source: SourceText, problems: Problems): Lock | undefined {
  const report = (at: Location, message: string, fix = RESTORE) => {
    problems.error(at, { code: 'invalid-lock', message, fix });
  };
  let value: unknown;
  try {
    value = JSON.parse(source.text);
  } catch (error) {
    const conflict = source.text.search(/^<{7} /m);
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    if (conflict < 0)
      report(source.locate(Number(position ?? 0)), 'This lock file is not whole JSON.');
    else {
      const fix = 'Keep one side of the conflict, then run "pegboard refresh".';
      report(source.locate(conflict), 'This lock file has a merge conflict.', fix);
    }
    return undefined;
  }

  const format = (value as Partial<Record<string, unknown>> | null)?.formatVersion;
  if (typeof format === 'number' && format > LOCK_FORMAT) {
    const message = `This lock has format ${format}, which a newer Pegboard wrote.`;
    report(locate(source, ['formatVersion']), message, 'Upgrade Pegboard.');
    return undefined;
  }
  const { data: lock, error } = lockSchema.safeParse(value);
  if (!lock) {
    const path = error.issues[0]?.path ?? [];
    const what = path.length > 0 ? `${quote(path.join('.'))} is` : 'Its content is';
    report(locate(source, path), `${what} missing or not what a lock holds.`);
    return undefined;
  }
  const plugin = nameOf(lock);
  if (isIdPart(plugin.publisher) && isIdPart(plugin.name) && lockPath(plugin) === source.file) {
    return lock;
  }
  report(locate(source, ['id']), `The id ${quote(lock.id)} does not belong in this file.`);
  return undefined;
}

/** The parser that keeps positions is slower, so it runs only for an error. */
export function locate(source: SourceText, path: readonly PropertyKey[]): Location {
  const place = path.reduce(
    (parent, step) => parent?.at(typeof step === 'number' ? step : String(step)),
    parseJson(source, new Problems()),
  );
  return place?.location ?? wholeFile(source.file);
}
