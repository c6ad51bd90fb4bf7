import { mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { PluginName } from '../model/ids.ts';
import { isEmptyLock, keyOfNamed, LOCK_FOLDER, lockPath } from '../model/lock.ts';
import { comparePlatforms } from '../model/platforms.ts';
import { lockSchema, type Lock } from '../model/schemas/lock.ts';
import { compareText } from '../util/text.ts';
import { compareVersions } from '../model/versions.ts';
import { isRunning } from '../util/processes.ts';

const UNFINISHED = /(?:^|[/\\])\.[^/\\]+\.(\d+)\.tmp$/;

/** The same facts always give the same text. A lock with no facts has no file, and so no text. */
export function serializeLock(lock: Lock | undefined): string | undefined {
  if (!lock || isEmptyLock(lock)) return undefined;
  const by =
    <Item>(keyOf: (item: Item) => string) =>
    (a: Item, b: Item) =>
      compareText(keyOf(a), keyOf(b));
  // Parsing puts the keys in the schema's order, and proves that the file can be read back.
  const sorted = lockSchema.parse({
    ...lock,
    releases: lock.releases
      .toSorted((a, b) => compareVersions(b.version, a.version))
      .map((release) => ({
        ...release,
        archives: release.archives.toSorted((a, b) =>
          comparePlatforms(a.extension.platform, b.extension.platform),
        ),
      })),
    blocked: lock.blocked?.toSorted((a, b) => compareVersions(b, a)),
    archives: lock.archives.toSorted(by(keyOfNamed)),
    definitions: lock.definitions.toSorted(by((it) => it.url)),
    icons: lock.icons.toSorted(by((it) => it.url)),
    images: lock.images.toSorted(by((it) => it.image)),
  });
  const withoutEmpty = (_: string, value: unknown) =>
    typeof value === 'object' && value !== null && Object.keys(value).length === 0
      ? undefined
      : value;
  return `${JSON.stringify(sorted, withoutEmpty, 2)}\n`;
}

/** Replaces a lock file in one step, so that a run killed at any point leaves the old or the new. */
export function writeLock(
  registry: string,
  plugin: PluginName,
  text: string | undefined,
): Promise<void> {
  return replaceInLockFolder(join(registry, lockPath(plugin)), text);
}

/** With no text, the file is deleted. */
export async function replaceInLockFolder(path: string, text: string | undefined): Promise<void> {
  if (text === undefined) {
    await rm(path, { force: true });
    return;
  }
  const unfinished = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
  await mkdir(dirname(path), { recursive: true });
  try {
    await rm(unfinished, { force: true });
    const file = await open(unfinished, 'wx');
    try {
      await file.writeFile(text);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(unfinished, path);
  } finally {
    await rm(unfinished, { force: true });
  }
}

/** Removes what killed runs left, so that it never reaches a commit. */
export async function sweepLockFolder(registry: string): Promise<void> {
  const folder = join(registry, LOCK_FOLDER);
  for (const name of await readdir(folder, { recursive: true }).catch(() => [])) {
    const pid = Number(UNFINISHED.exec(name)?.[1]);
    if (pid > 0 && (pid === process.pid || !isRunning(pid)))
      await rm(join(folder, name), { force: true });
  }
}
