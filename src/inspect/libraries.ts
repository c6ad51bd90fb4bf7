// The packages in an archive's node_modules.
import { objectIn, type JsonObject } from '../archive/package-json.ts';
import type { Member, Zip } from '../archive/zip.ts';
import { LIMITS } from '../model/limits.ts';
import { groupBy } from '../util/collections.ts';
import { ignoringErrors } from '../util/ignoring-errors.ts';
import { compareText } from '../util/text.ts';
import { attempt, Fault } from '../model/fault.ts';
import { digestOf, toEvidence } from './evidence.ts';
import { isForDevelopers, libraryFolderOf } from './file-names.ts';

/** A file that was read, with a hash that does not depend on its line ends. */
export interface ReadFile {
  readonly member: Member;
  readonly digest: string;
  readonly isCode: boolean;
  readonly isReached: boolean;
}

/** What a package's install script makes anew on each machine, and the files that npm rewrites. */
const MADE_BY_INSTALL = /(^|\/)(build\/(Release|Debug)\/|(package(-lock)?|npm-shrinkwrap)\.json$)/;

/** Each package.json in an archive, by its folder with a slash. One that is not JSON counts as empty. */
export async function readPackageFiles(zip: Zip): Promise<Map<string, JsonObject>> {
  const manifests = new Map<string, JsonObject>();
  for (const member of zip.members) {
    if (!/(^|\/)package\.json$/.test(member.name) || member.size > LIMITS.manifestBytes) continue;
    const bytes = await attempt(() => zip.read(member));
    const text = bytes instanceof Fault ? '' : bytes.toString().replace(/^\ufeff/, '');
    const { version, main, module, browser, exports, imports, bin } = objectIn(
      ignoringErrors((): unknown => JSON.parse(text)),
    );
    const folder = member.name.slice(0, -'package.json'.length);
    manifests.set(folder, { version, main, module, browser, exports, imports, bin });
  }
  return manifests;
}

/**
 * Each library as `name@version hash`. The hash is of its code and data, and of where its package.json
 * points. Documents and tests are left out, because publishers differ in which of those they pack.
 */
export function fingerprintLibraries(
  files: readonly ReadFile[],
  manifests: ReadonlyMap<string, JsonObject>,
): string[] {
  const byFolder = groupBy(files, (it) => libraryFolderOf(it.member.name));
  byFolder.delete('');
  const lines = [...byFolder].flatMap(([folder, own]) => {
    const name = folder.replace(/^.*node_modules\//, '').slice(0, -1);
    // npm's launchers in .bin belong to no package.
    if (name.startsWith('.')) return [];
    const { version, main, exports } = manifests.get(folder) ?? {};
    const hashes = own
      .filter(({ member: { name: path }, isCode, isReached }) => {
        const counts = (isCode || path.endsWith('.json')) && (isReached || !isForDevelopers(path));
        return counts && !MADE_BY_INSTALL.test(path.slice(folder.length));
      })
      .map(({ member, digest }) => `${member.name.slice(folder.length)} ${digest}`)
      .sort(compareText);
    const label = toEvidence(`${name}@${typeof version === 'string' ? version : ''}`);
    return `${label} ${digestOf(JSON.stringify([main, exports, hashes]))}`;
  });
  return [...new Set(lines)].sort(compareText);
}
