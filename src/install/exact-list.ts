// The list that `install --download` writes. Hashes are in comments, so that any tool can read the ids.
import { toLines } from '../formats/serialize.ts';
import { SourceText } from '../load/source-text.ts';
import { UNIVERSAL } from '../model/platforms.ts';
import { Problems } from '../model/problem.ts';
import type { ChosenBuild, EditorTarget } from './choose.ts';

export const EXACT_LIST_FILE = 'extensions.txt';
const FORMAT = 1;
const HEAD = /^# pegboard-list (\d+) vscode=(\S+) platform=(\S+)[ \t]*$/m;
const ARCHIVE = /^# sha256 ([0-9a-f]{64}) (\S+)@(\S+) (\w[-.\w]*\.vsix)[ \t]*$/;

export interface ExactList {
  /** The editor that the builds were chosen for. */
  readonly target: Required<EditorTarget>;
  readonly archives: readonly { id: string; version: string; sha256: string; file: string }[];
}

/** The name reaches a command line, so nothing of it comes from the registry unchecked. */
export function savedNameOf({ id, build: { version, platform } }: ChosenBuild): string {
  const plain = (text: string) => text.replace(/[^-.\w]/g, '_').slice(0, 60);
  return `${id}-${plain(version)}${platform === UNIVERSAL ? '' : `-${plain(platform)}`}.vsix`;
}

export function toExactList(
  chosen: readonly ChosenBuild[],
  { version, platform }: Required<EditorTarget>,
): string {
  const nameOf = ({ id, build }: ChosenBuild) => `${id}@${build.version.replace(/\s/g, '_')}`;
  return toLines([
    `# pegboard-list ${FORMAT} vscode=${version} platform=${platform}`,
    ...chosen.flatMap((it) => [
      `# sha256 ${it.build.sha256} ${nameOf(it)} ${savedNameOf(it)}`,
      nameOf(it),
    ]),
  ]);
}

/** Nothing for any other list. A damaged line is reported, because its hash would go unchecked. */
export function parseExactList(source: SourceText, problems: Problems): ExactList | undefined {
  const text = source.text;
  const [, format, version = '', platform = ''] = HEAD.exec(text) ?? [];
  const damaged = (
    offset: number,
    message: string,
    fix = 'Restore it, or delete all comments to choose the builds anew.',
  ) => {
    problems.error(source.locate(offset), { code: 'invalid-value', message, fix });
  };
  if (Number(format) > FORMAT) {
    damaged(0, 'A newer Pegboard wrote this list.', 'Upgrade Pegboard.');
    return undefined;
  }
  const lines = [...text.matchAll(/^# sha256 .*/gm)];
  if (format === undefined) {
    if (/^# (pegboard-list|sha256 [0-9a-f]{64} \S+@)/m.test(text))
      damaged(
        0,
        'The first line of this list is missing or damaged, so its hashes cannot be checked.',
      );
    return undefined;
  }
  const archives = lines.flatMap(({ 0: line, index }) => {
    const [, sha256, id = '', exact = '', file = ''] = ARCHIVE.exec(line) ?? [];
    if (sha256 === undefined)
      damaged(index, 'This line is damaged, so its hash cannot be checked.');
    return sha256 === undefined ? [] : { id: id.toLowerCase(), version: exact, sha256, file };
  });
  return { target: { version, platform }, archives };
}
