import { distance } from 'fastest-levenshtein';

/** The candidate that `word` is most likely a slip for, if any is within `mostEdits`. */
export function nearest(
  word: string,
  candidates: Iterable<string>,
  mostEdits = 3,
): string | undefined {
  const wanted = squash(word);
  let best: string | undefined;
  let bestDistance = Math.min(mostEdits, Math.max(1, Math.floor(wanted.length / 3))) + 1;
  for (const candidate of candidates) {
    const edits = editsBetween(wanted, squash(candidate));
    if (edits < bestDistance) {
      best = candidate;
      bestDistance = edits;
    }
  }
  return best;
}

/** `Did you mean "x"? ` with its trailing space, or nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const match = nearest(word, candidates);
  return match === undefined ? '' : `Did you mean "${match}"? `;
}

function squash(word: string): string {
  return word.toLowerCase().replace(/[-_\s]/g, '');
}

/** Two swapped letters are one slip, though Levenshtein counts two. */
function editsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  const sorted = (word: string) => word.split('').sort().join('');
  return edits === 2 && sorted(a) === sorted(b) ? 1 : edits;
}
