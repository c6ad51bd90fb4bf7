// The unified diff of two archives, for `review --diff`.
import { withPackage } from '../../archive/package.ts';
import { findAltered } from '../compare.ts';
import { attempt, Fault } from '../../model/fault.ts';
import { LIMITS } from '../../model/limits.ts';
import { formatLimit } from '../../model/quantities.ts';
import type { ArchiveDiff } from '../../model/review.ts';
import { decodeText } from '../../util/decode.ts';
import { maskSecrets } from '../../util/secrets.ts';
import { compareText } from '../../util/text.ts';
import type { ArchiveDetails } from '../details.ts';
import { groupBy } from '../../util/collections.ts';
import type { CodePlace } from '../../model/schemas/inspection.ts';
import { pairFiles, placesOfGains, type ArchiveFile } from '../difference.ts';
import { isEnvFile, isNodeScript, isScriptName } from '../file-kinds.ts';
import { isInLibrary } from '../file-names.ts';
import { nameOf } from '../members.ts';
import { diffFile, type FileDiff } from './file-diff.ts';

export interface DiffedArchive {
  readonly path: string;
  readonly details: ArchiveDetails;
}

type Diffed = Pick<ArchiveDiff, 'text' | 'leftOut'>;
type Reader = (file: ArchiveFile) => Promise<Buffer>;
type Change = readonly [is: ArchiveFile | undefined, was: ArchiveFile | undefined];

interface Sources {
  readonly readNew: Reader;
  readonly readOld: Reader;
  /** By file, the places that use a gained capability. They are shown before all else. */
  readonly gains: ReadonlyMap<string, readonly CodePlace[]>;
}

/** The lines of the whole diff, and of one file unless the files were chosen by name. */
const [MOST_LINES, MOST_LINES_OF_A_FILE] = [20_000, 4000];
/** With less room than this, no further file is begun. */
const LEAST_LINES = 100;
/** The bytes of all files that are compared, old and new together. */
const MOST_BYTES = 8 * LIMITS.diffedBytes;

/** `isChosen` limits it to some files. The manifest and the files with gains come first, then own files, then libraries. */
export function diffArchives(
  is: DiffedArchive,
  was: DiffedArchive,
  isChosen?: (file: string) => boolean,
): Promise<Diffed> {
  const { added, removed, changed } = pairFiles(is.details, was.details);
  const altered = findAltered(is.details.libraries, was.details.libraries).map(
    (it) => `node_modules/${it.slice(0, it.lastIndexOf('@'))}/`,
  );
  const gains = groupBy(placesOfGains(is.details, was.details), (it) => it.file);
  const rankOf = ([file]: Change) => {
    if (!file) return 6;
    if (file.name === 'package.json') return 0;
    if (gains.has(file.name) || altered.some((it) => file.name.includes(it))) return 1;
    return 2 + 2 * Number(isInLibrary(file.name)) + Number(!file.isReached);
  };
  const changes = [
    ...changed,
    ...added.map((it): Change => [it, undefined]),
    ...removed.map((it): Change => [undefined, it]),
  ]
    .filter((it) => !isChosen || it.some((file) => file && isChosen(file.name)))
    .sort((a, b) => rankOf(a) - rankOf(b) || compareText(nameIn(a), nameIn(b)));
  return withReader(is.path, (readNew) =>
    withReader(was.path, (readOld) =>
      diffAll(changes, { readNew, readOld, gains }, isChosen ? MOST_LINES : MOST_LINES_OF_A_FILE),
    ),
  );
}

const nameIn = ([is, was]: Change) => (is ?? was)?.name ?? '';

function withReader<Result>(path: string, use: (read: Reader) => Promise<Result>): Promise<Result> {
  return withPackage(path, ({ root }, zip) => {
    const members = new Map(zip.files.map((it) => [nameOf(it, root), it]));
    return use(async ({ name }) => {
      const member = members.get(name);
      return member ? zip.read(member) : Buffer.alloc(0);
    });
  });
}

async function diffAll(
  changes: readonly Change[],
  sources: Sources,
  mostOfAFile: number,
): Promise<Diffed> {
  const lines: string[] = [];
  const leftOut: ArchiveDiff['leftOut'][number][] = [];
  let bytes = 0;
  for (const change of changes) {
    const [is, was] = change;
    const room = Math.min(mostOfAFile, MOST_LINES - lines.length);
    const isFull = room < LEAST_LINES || bytes > MOST_BYTES;
    const reason = reasonToSkip(change) ?? (isFull ? 'The diff was full.' : undefined);
    const found = reason
      ? { lines: [], leftOut: [reason] }
      : await diffChange(change, sources, room);
    if (!reason) bytes += (is?.size ?? 0) + (was?.size ?? 0);
    if (found.lines.length > 0)
      lines.push(
        `--- ${was ? `a/${was.name}` : '/dev/null'}`,
        `+++ ${is ? `b/${is.name}` : '/dev/null'}`,
        ...found.lines,
      );
    for (const it of found.leftOut) leftOut.push({ file: nameIn(change), reason: it });
  }
  return { text: lines.map((it) => `${it}\n`).join(''), leftOut };
}

function reasonToSkip([is, was]: Change): string | undefined {
  const name = nameIn([is, was]);
  if (is?.sha256 === was?.sha256) return 'Only its name changed.';
  if (isEnvFile(name)) return 'It may hold secrets.';
  if (name.endsWith('.map') && !is?.isReached) return 'It is a source map.';
  return Math.max(is?.size ?? 0, was?.size ?? 0) > LIMITS.diffedBytes
    ? `It is past the limit of ${formatLimit(LIMITS.diffedBytes)} for a diff.`
    : undefined;
}

async function diffChange(
  change: Change,
  { readNew, readOld, gains }: Sources,
  room: number,
): Promise<FileDiff> {
  const [is, was] = change;
  const empty = Buffer.alloc(0);
  const both = await attempt(
    async () => [was ? await readOld(was) : empty, is ? await readNew(is) : empty] as const,
  );
  if (both instanceof Fault) return { lines: [], leftOut: ['It is damaged.'] };
  const name = nameIn(change);
  const isScript = isScriptName(name) || both.some(isNodeScript);
  // Node reads a script as UTF-8 whatever it holds.
  const [before = '', after = ''] = both.map((it) =>
    isScript ? it.toString() : decodeText(it).text,
  );
  if (!isScript && (before.includes('\0') || after.includes('\0')))
    return { lines: [], leftOut: ['It is not text.'] };
  if (before === after)
    return { lines: [], leftOut: [before === '' ? 'It is empty.' : 'Only its encoding differs.'] };
  const codeAt = ({ line, column = 1 }: CodePlace) =>
    after
      .split('\n', line)
      .at(-1)
      ?.slice(column - 1, column + 30) ?? '';
  const [old, now] = [maskSecrets(before), maskSecrets(after)];
  if (old === now) return { lines: [], leftOut: ['Only a secret in it changed.'] };
  return diffFile(
    old,
    now,
    isScript || name.endsWith('.json'),
    room,
    (gains.get(name) ?? []).slice(0, 20).map(codeAt),
  );
}
