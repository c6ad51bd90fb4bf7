import { posix } from 'node:path';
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

const RECORD_FILE = {
  name: 'review record',
  code: 'invalid-record',
  schema: reviewRecordSchema,
  format: RECORD_FORMAT,
  restore:
    'Restore it from version control. Failing that, delete it: its archive is then judged anew.',
  resolve: 'Keep one side of the conflict.',
} as const;
