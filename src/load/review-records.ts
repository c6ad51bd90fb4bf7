import { posix } from 'node:path';
import type { Archive } from '../model/archives.ts';
import type { Entry } from '../model/registry.ts';
import { RECORDS_FOLDER } from '../model/review.ts';
import {
  RECORD_FORMAT,
  reviewRecordSchema,
  type ReviewRecord,
} from '../model/schemas/review-record.ts';
import type { Listing, RegistryFolder } from './folder.ts';
import { readGenerated } from './generated-file.ts';

/** A damaged record is an error, because without it the archive that it holds back might be published. */
export function loadRecords(folder: RegistryFolder): ReviewRecord[] {
  const within = ({ path, folders }: Listing) =>
    folders.map((it) => folder.list(posix.join(path, it)));
  return within(folder.list(RECORDS_FOLDER))
    .flatMap(within)
    .flatMap(({ path, files }) =>
      files.filter((it) => it.endsWith('.json')).map((it) => posix.join(path, it)),
    )
    .flatMap((path) => readGenerated(folder, path, RECORD_FILE)?.value ?? []);
}

/** Dates each dropped archive by its record. The times in a zip tell when it was packed, if they tell anything. */
export function withRecordedDates(
  entries: readonly Entry[],
  records: readonly ReviewRecord[],
): Entry[] {
  const days = new Map(records.map((it) => [it.sha256, it.recorded]));
  const dayOf = ({ facts }: Archive) => days.get(facts?.sha256 ?? '');
  const startOf = (day: string) => `${day}T00:00:00Z`;
  function dated(archive: Archive): Archive {
    const [day, facts] = [dayOf(archive), archive.facts];
    return day && facts ? { ...archive, facts: { ...facts, published: startOf(day) } } : archive;
  }
  return entries.map((entry) => {
    const { release, isDropped } = entry;
    const [first] = isDropped ? release.archives.flatMap((it) => dayOf(it) ?? []).sort() : [];
    if (first === undefined) return entry;
    const dates = { firstPublicationDate: first, publishedAt: startOf(first) };
    return { ...entry, release: { ...release, ...dates, archives: release.archives.map(dated) } };
  });
}

const RECORD_FILE = {
  name: 'review record',
  code: 'invalid-record',
  schema: reviewRecordSchema,
  format: RECORD_FORMAT,
  restore:
    'Restore it from version control. Failing that, delete it: its archive is then judged anew.',
  resolve: 'Keep one side of the conflict.',
} as const;
