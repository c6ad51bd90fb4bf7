// Which lines of two files match, in time that stays near to linear however much they differ.
import { diffArrays } from 'diff';

/** Lines `[from, from + removed)` of the old file became lines `[to, to + added)` of the new one. */
export interface Edit {
  readonly from: number;
  readonly removed: number;
  readonly to: number;
  readonly added: number;
}

/** The shortest diff takes time by the square of its length, so it is sought only up to this many edits. */
const MOST_EDITS = 200;
/** Nor is it sought in a stretch of more lines. */
const LONGEST_STRETCH = 20_000;
const DEEPEST = 8;

/**
 * A patience diff: lines that each file has only once are matched first, and then the stretches between them.
 * A stretch that is too costly to match counts as replaced, which is longer than need be but never wrong.
 */
export function findEdits(was: readonly string[], is: readonly string[]): Edit[] {
  const edits: Edit[] = [];

  function match(from: number, fromEnd: number, to: number, toEnd: number, depth: number): void {
    while (from < fromEnd && to < toEnd && was[from] === is[to]) [from, to] = [from + 1, to + 1];
    while (from < fromEnd && to < toEnd && was[fromEnd - 1] === is[toEnd - 1])
      [fromEnd, toEnd] = [fromEnd - 1, toEnd - 1];
    if (from === fromEnd && to === toEnd) return;
    const [old, now] = [was.slice(from, fromEnd), is.slice(to, toEnd)];
    const anchors = depth < DEEPEST ? anchorsOf(old, now) : [];
    if (anchors.length === 0) {
      for (const it of shortestEdits(old, now))
        edits.push({ ...it, from: from + it.from, to: to + it.to });
      return;
    }
    let [left, right] = [from, to];
    for (const [a, b] of [...anchors, [old.length, now.length] as const]) {
      match(left, from + a, right, to + b, depth + 1);
      [left, right] = [from + a + 1, to + b + 1];
    }
  }

  match(0, was.length, 0, is.length, 0);
  return edits;
}

/** The longest run, in order in both lists, of lines that each list has exactly once. */
function anchorsOf(was: readonly string[], is: readonly string[]): (readonly [number, number])[] {
  const onlyPlaces = (lines: readonly string[]) => {
    const places = new Map<string, number>();
    lines.forEach((line, index) => places.set(line, places.has(line) ? -1 : index));
    return places;
  };
  const [before, after] = [onlyPlaces(was), onlyPlaces(is)];
  interface Link {
    readonly pair: readonly [number, number];
    readonly previous?: Link;
  }
  const ends: Link[] = [];
  for (const [line, from] of before) {
    const to = after.get(line) ?? -1;
    if (from < 0 || to < 0) continue;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((ends[middle]?.pair[1] ?? 0) < to) low = middle + 1;
      else high = middle;
    }
    ends[low] = { pair: [from, to], previous: ends[low - 1] };
  }
  const anchors: (readonly [number, number])[] = [];
  for (let link = ends.at(-1); link; link = link.previous) anchors.push(link.pair);
  return anchors.reverse();
}

function shortestEdits(was: string[], is: string[]): Edit[] {
  const isWorthIt = was.length > 0 && is.length > 0 && was.length + is.length <= LONGEST_STRETCH;
  const parts = isWorthIt ? diffArrays(was, is, { maxEditLength: MOST_EDITS }) : undefined;
  if (!parts) return [{ from: 0, removed: was.length, to: 0, added: is.length }];
  const edits: Edit[] = [];
  let [from, to] = [0, 0];
  for (const { added, removed, count } of parts) {
    if (added || removed)
      edits.push({ from, removed: removed ? count : 0, to, added: added ? count : 0 });
    [from, to] = [added ? from : from + count, removed ? to : to + count];
  }
  return edits;
}
