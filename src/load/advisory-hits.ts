import { LIMITS } from '../model/limits.ts';
import { ADVISORIES_FILE } from '../model/lock.ts';
import { wholeFile } from '../model/problem.ts';
import { ADVISORIES_FORMAT, advisoriesSchema, type Hit } from '../model/schemas/advisories.ts';
import type { RegistryFolder } from './folder.ts';

/** Nothing if no refresh has stored any yet. A damaged file is an error, or it would lift its blocks. */
export function loadHits(folder: RegistryFolder): Hit[] | undefined {
  if (!folder.find(ADVISORIES_FILE)) return undefined;
  const source = folder.readText(ADVISORIES_FILE, LIMITS.lockBytes);
  if (!source) return [];
  let value: unknown;
  try {
    value = JSON.parse(source.text);
    return advisoriesSchema.parse(value).hits;
  } catch {
    const isNewer =
      Number((value as { formatVersion?: unknown } | undefined)?.formatVersion) > ADVISORIES_FORMAT;
    const conflict = source.text.search(/^<{7} /m);
    folder.problems.error(conflict < 0 ? wholeFile(ADVISORIES_FILE) : source.locate(conflict), {
      code: 'invalid-lock',
      message: isNewer
        ? 'A newer Pegboard wrote this file.'
        : `This file of advisories ${conflict < 0 ? 'is damaged' : 'has a merge conflict'}.`,
      fix: isNewer
        ? 'Upgrade Pegboard.'
        : 'Restore it from version control, or delete it and run "pegboard refresh".',
    });
    return [];
  }
}
