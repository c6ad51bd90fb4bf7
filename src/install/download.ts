import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { join } from 'node:path';
import { WORK_PREFIX } from '../build/writer/ownership.ts';
import { SourceText } from '../load/source-text.ts';
import { EDITOR_VERSION } from '../model/engines.ts';
import { PLATFORMS } from '../model/platforms.ts';
import { Problems, UsageError } from '../model/problem.ts';
import { explainFullDisk } from '../util/full-disk.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote } from '../util/text.ts';
import { replaceFile } from '../util/write-file.ts';
import type { ChosenBuild, EditorTarget } from './choose.ts';
import { EXACT_LIST_FILE, parseExactList, savedNameOf, toExactList } from './exact-list.ts';

/**
 * Makes a folder hold the chosen archives and their list. `fetch` saves them to a hidden folder first, so a failure
 * changes nothing. What the folder's earlier list names is deleted, or an image would get a blocked version too.
 */
export async function saveArchives(
  folder: string,
  chosen: readonly ChosenBuild[],
  target: Required<EditorTarget>,
  fetch: (scratch: string) => Promise<void>,
): Promise<void> {
  const list = join(folder, EXACT_LIST_FILE);
  const earlier = existsSync(list)
    ? parseExactList(
        new SourceText(list, readFileSync(list, 'utf8').replaceAll('\r', '')),
        new Problems(),
      )
    : { archives: [] };
  if (!earlier)
    throw new UsageError(
      `"${list}" is not a list that Pegboard wrote, and would be replaced. Move it away, or choose another --download.`,
    );
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(folder).filter((it) => it.startsWith(WORK_PREFIX)))
    rmSync(join(folder, name), { recursive: true, force: true });
  const scratch = mkdtempSync(join(folder, WORK_PREFIX));
  try {
    await fetch(scratch);
    for (const { file } of earlier.archives) rmSync(join(folder, file), { force: true });
    replaceFile(list, toExactList(chosen, target));
    for (const name of chosen.map(savedNameOf)) renameSync(join(scratch, name), join(folder, name));
  } catch (error) {
    throw explainFullDisk(error, `the folder "${folder}"`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Docker's `linux/amd64` is nearer to `linux-arm64` than to what it means. */
const inEditorsWords = (platform: string) =>
  platform
    .replace('/', '-')
    .replace(/amd64|x86_64/, 'x64')
    .replace('aarch64', 'arm64');

/** Without an editor, its version and platform come from the options, or else from a list of exact versions. */
export function requireTarget(
  version: string | undefined,
  platform: string | undefined,
): Required<EditorTarget> {
  if (version === undefined || platform === undefined)
    throw new UsageError(
      '--download needs to know the editor: give --vscode and --platform, such as --vscode 1.99.3 --platform linux-x64.',
    );
  if (!EDITOR_VERSION.test(version) || version.startsWith('4.'))
    throw new UsageError(
      `${quote(version)} is not a version of VS Code. Give --vscode one such as 1.99.3. For code-server, it is the last in "code-server --version".`,
    );
  if (!PLATFORMS.some((it) => it === platform))
    throw new UsageError(
      `${quote(platform)} is not a platform. ${didYouMean(inEditorsWords(platform), PLATFORMS)}Give --platform one of ${PLATFORMS.join(', ')}.`,
    );
  return { version, platform };
}
