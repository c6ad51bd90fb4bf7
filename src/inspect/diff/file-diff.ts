// The unified diff of one file.
import { count, grouped, shorten } from '../../util/text.ts';
import { MASKED_LENGTH, maskEvidence, toCodeLine } from '../evidence.ts';
import { weightOf } from '../telling.ts';
import { findEdits, type Edit } from './edits.ts';
import { isMinified, layOut, type LaidOut } from './lay-out.ts';

export interface FileDiff {
  /** The hunks, each after its `@@` line. */
  readonly lines: readonly string[];
  /** What the lines do not show, as sentences. */
  readonly leftOut: readonly string[];
}

/** One line of a hunk. `from` and `to` count the lines before it in the old and the new file. */
interface Row {
  readonly sign: ' ' | '-' | '+';
  readonly text: string;
  readonly from: number;
  readonly to: number;
}

const CONTEXT = 3;
/** A longer hunk is split, so that a part of it can be shown where the whole cannot. */
const LONGEST_HUNK = 60;
const LONGEST_LINE = 500;
/** Each line costs some hundred bytes while it is compared. */
const MOST_LINES = 1_500_000;

/** `room` is the number of lines to give at most. If the hunks have more, those with a piece of `wanted` and the most telling are chosen. */
export function diffFile(
  was: string,
  is: string,
  isScript: boolean,
  room: number,
  wanted: readonly string[] = [],
): FileDiff {
  const laysOut = isScript && (isMinified(was) || isMinified(is));
  const split = laysOut ? layOut : asWritten;
  const { lines: before, keys: old } = split(was, MOST_LINES);
  const { lines: after, keys: now } = split(is, MOST_LINES);
  if (Math.max(before.length, after.length) > MOST_LINES)
    return {
      lines: [],
      leftOut: [`It has over ${count(MOST_LINES, 'line')}, and is not compared.`],
    };
  const hunks = toHunks(findEdits(old, now), before, after);
  const shown = choose(hunks, room, wanted.map(withoutSpace).filter(Boolean));
  const changedIn = (list: readonly Row[][]) =>
    list.reduce((sum, rows) => sum + rows.filter((it) => it.sign !== ' ').length, 0);
  const hidden = changedIn(hunks) - changedIn(shown);
  const long = shown.flat().filter((it) => it.text.length > LONGEST_LINE).length;
  return {
    lines: shown.flatMap(hunkLines),
    leftOut: [
      ...(laysOut
        ? [
            'It is minified, so it was laid out. Lines that differ only in names of up to three characters count as equal.',
          ]
        : []),
      ...(hunks.length === 0 && !laysOut ? ['Only its line ends or its encoding differ.'] : []),
      ...(hidden > 0
        ? [
            `${count(hidden, 'changed line')} of ${grouped(changedIn(hunks))} did not fit. The most telling are shown.`,
          ]
        : []),
      ...(long > 0
        ? [`${count(long, 'line')} had over ${LONGEST_LINE} characters, and the rest is cut.`]
        : []),
    ],
  };
}

function asWritten(text: string, most: number): LaidOut {
  const lines = text === '' ? [] : text.replace(/\r?\n$/, '').split(/\r?\n/, most + 1);
  return { lines, keys: lines };
}

function toHunks(
  edits: readonly Edit[],
  before: readonly string[],
  after: readonly string[],
): Row[][] {
  const hunks: Row[][] = [];
  let [from, to] = [0, 0];
  function add(sign: Row['sign'], lines: number): void {
    for (let left = lines; left > 0; left--) {
      const last = hunks.at(-1)?.at(-1);
      const follows =
        last &&
        last.from + Number(last.sign !== '+') === from &&
        last.to + Number(last.sign !== '-') === to;
      if (!follows || (hunks.at(-1)?.length ?? 0) >= LONGEST_HUNK) hunks.push([]);
      hunks.at(-1)?.push({ sign, text: (sign === '-' ? before[from] : after[to]) ?? '', from, to });
      [from, to] = [from + Number(sign !== '+'), to + Number(sign !== '-')];
    }
  }
  edits.forEach((edit, index) => {
    const skipped = Math.max(0, edit.from - from - CONTEXT);
    [from, to] = [from + skipped, to + skipped];
    add(' ', edit.from - from);
    add('-', edit.removed);
    add('+', edit.added);
    add(' ', Math.min(CONTEXT, (edits[index + 1]?.from ?? before.length) - from));
  });
  return hunks.filter((rows) => rows.some((it) => it.sign !== ' '));
}

/** The hunks that fit, in their order. Those whose new lines are most telling are taken first. */
function choose(hunks: readonly Row[][], room: number, wanted: readonly string[]): Row[][] {
  if (hunks.reduce((sum, rows) => sum + rows.length + 1, 0) <= room) return [...hunks];
  const weighed = hunks.map((rows) => {
    const added = rows.filter((it) => it.sign === '+').map((it) => it.text.slice(0, LONGEST_LINE));
    const code = wanted.length > 0 ? withoutSpace(added.join('')) : '';
    const weight = wanted.some((it) => code.includes(it))
      ? Number.MAX_SAFE_INTEGER
      : weightOf(added.join('\n'));
    return { rows, weight: added.length > 0 ? weight : -1 };
  });
  let left = room;
  const chosen = new Set(
    weighed
      .toSorted((a, b) => b.weight - a.weight)
      .filter(({ rows }) => (left -= rows.length + 1) >= 0),
  );
  return weighed.filter((it) => chosen.has(it)).map((it) => it.rows);
}

function hunkLines(rows: readonly Row[]): string[] {
  const { from = 0, to = 0 } = rows[0] ?? {};
  const range = (start: number, other: Row['sign']) => {
    const length = rows.filter((it) => it.sign !== other).length;
    return `${start + Number(length > 0)},${length}`;
  };
  const show = (text: string) =>
    toCodeLine(shorten(maskEvidence(text.slice(0, LONGEST_LINE + MASKED_LENGTH)), LONGEST_LINE));
  return [
    `@@ -${range(from, '+')} +${range(to, '-')} @@`,
    ...rows.map((it) => it.sign + show(it.text)),
  ];
}

const withoutSpace = (text: string) => text.replace(/\s+/g, '');
