import { posix } from 'node:path';
import { LOCK_FOLDER, rolloutPath, ROLLOUTS_FOLDER } from '../model/lock.ts';
import {
  ROLLOUT_FORMAT,
  rolloutRecordSchema,
  type RolloutRecord,
} from '../model/schemas/rollout.ts';
import { RegistryFolder } from './folder.ts';
import { readGenerated } from './generated-file.ts';

/** A damaged record is an error, because without it everyone would get an update that only a pilot should have. */
export function loadRollouts(folder: RegistryFolder): Map<string, RolloutRecord> {
  const isThere = folder.list(LOCK_FOLDER).folders.includes(posix.basename(ROLLOUTS_FOLDER));
  const names = isThere ? folder.list(ROLLOUTS_FOLDER).files : [];
  return new Map(
    names
      .filter((it) => it.endsWith('.json'))
      .map((it) => posix.basename(it, '.json'))
      .flatMap((id) => {
        const record = readGenerated(folder, rolloutPath(id), ROLLOUT_FILE)?.value;
        return record ? [[id, record]] : [];
      }),
  );
}

const ROLLOUT_FILE = {
  name: 'rollout record',
  code: 'invalid-lock',
  schema: rolloutRecordSchema,
  format: ROLLOUT_FORMAT,
  restore:
    'Restore it from version control. Failing that, delete it: everyone then gets its updates at once.',
  resolve: 'Keep one side of the conflict, then run "pegboard refresh".',
} as const;
