import { ADVISORIES_FILE } from '../model/lock.ts';
import { ADVISORIES_FORMAT, advisoriesSchema, type Hit } from '../model/schemas/advisories.ts';
import type { RegistryFolder } from './folder.ts';
import { readGenerated } from './generated-file.ts';

/** The stored hits, or undefined before the first refresh. A damaged file is an error, or it would lift its blocks. */
export function loadHits(folder: RegistryFolder): Hit[] | undefined {
  if (!folder.find(ADVISORIES_FILE)) return undefined;
  const file = readGenerated(folder, ADVISORIES_FILE, {
    name: 'file of advisories',
    code: 'invalid-lock',
    schema: advisoriesSchema,
    format: ADVISORIES_FORMAT,
    restore: 'Restore it from version control, or delete it and run "pegboard refresh".',
    resolve: 'Delete it, and run "pegboard refresh".',
  });
  return file?.value.hits ?? [];
}
