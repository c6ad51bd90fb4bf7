import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PLUGIN_TREES } from '../load/discover.ts';
import { isEmptyLock, keyOfNamed, LOCK_FOLDER } from '../model/lock.ts';
import { comparePlatforms } from '../model/platforms.ts';
import { RECORDS_FOLDER, reviewRecordPath, REVIEWS_FOLDER } from '../model/review.ts';
import { lockSchema, type Lock } from '../model/schemas/lock.ts';
import { reviewRecordSchema, type ReviewRecord } from '../model/schemas/review-record.ts';
import { compareVersions, newestFirst } from '../model/versions.ts';
import { toTimestamp } from '../util/dates.ts';
import { compareText } from '../util/text.ts';
import { createFile, removeUnfinished, replaceFile } from '../util/write-file.ts';

/** A lock's text, sorted so that equal facts give equal bytes. Undefined for an empty lock, which has no file. */
export function serializeLock(lock: Lock | undefined): string | undefined {
  if (!lock || isEmptyLock(lock)) return undefined;
  const by =
    <Item>(keyOf: (item: Item) => string) =>
    (a: Item, b: Item) =>
      compareText(keyOf(a), keyOf(b));
  // Parsing puts the keys in the schema's order, and proves that the file can be read back.
  const sorted = lockSchema.parse({
    ...lock,
    releases: lock.releases.toSorted(newestFirst).map((release) => ({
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
  return toSparseJson(sorted);
}

/** Replaces a generated file of the registry, or with no text deletes it. */
export function writeOrDelete(path: string, text: string | undefined): void {
  if (text === undefined) rmSync(path, { force: true });
  else if (!existsSync(path) || readFileSync(path, 'utf8') !== text) replaceFile(path, text);
}

/** Deletes the unfinished files of killed runs, so that none reaches a commit. */
export function removeUnfinishedFiles(registry: string): void {
  removeUnfinished(registry, false);
  for (const folder of [LOCK_FOLDER, REVIEWS_FOLDER, RECORDS_FOLDER, ...PLUGIN_TREES])
    removeUnfinished(join(registry, folder));
}

/** Writes review records. An existing record is never replaced, even if another run has just written it. */
export function saveRecords(
  registry: string,
  records: readonly ReviewRecord[],
  now = Date.now(),
): void {
  for (const record of records) {
    // An archive in the registry folder has no source to date it.
    const recorded = record.inspection && toTimestamp(now).slice(0, 10);
    createFile(
      join(registry, reviewRecordPath(record)),
      toSparseJson(reviewRecordSchema.parse({ ...record, recorded })),
    );
  }
}

/** JSON without empty lists and objects, which the schemas fill in again. */
export function toSparseJson(value: object): string {
  const withoutEmpty = (_: string, it: unknown) =>
    typeof it === 'object' && it !== null && Object.keys(it).length === 0 ? undefined : it;
  return `${JSON.stringify(value, withoutEmpty, 2)}\n`;
}
