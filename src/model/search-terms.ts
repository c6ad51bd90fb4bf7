import { fold, textHash } from '../util/text.ts';

/*
 * Pagefind drops punctuation, and where a term has no match it settles for any indexed word that
 * the term starts with, so "cobol" would find "C". Both the index and the query therefore go through
 * this file, which splits text itself and fences each word with a letter that no name uses.
 */
const FENCE = 'ǂ';

/** Scripts without spaces are matched one character at a time. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/gu;

export function wordsOf(text: string): string[] {
  const spelt = fold(text)
    .replaceAll(FENCE, ' ')
    .replace(/(?<=\p{L})\+\+/gu, 'plusplus ')
    .replace(/(?<=\p{L})#/gu, 'sharp ')
    .replace(UNSPACED, ' $& ');
  return spelt.match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu) ?? [];
}

/** The words under which a text is found: `Node.js` as node, js and nodejs; `GitLens` as lens too. */
export function indexWords(text: string): string {
  const words = text.split(/\s+/).flatMap((chunk) => {
    const parts = wordsOf(chunk);
    const humps = wordsOf(chunk.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' '));
    const joined = parts.length > 1 && parts.length <= 4 ? [parts.join('')] : [];
    return [...new Set([...parts, ...humps, ...joined])];
  });
  return words.map((word) => FENCE + word + FENCE).join(' ');
}

/** Each term matches the words that start with it. A plural also matches its singular. */
export function queryTerms(query: string): string[] {
  const terms = wordsOf(query).map((word) => word.replace(/(?<=^\p{L}{3,}[^s])s$/u, ''));
  return [...new Set(terms)].map((term) => FENCE + term);
}

/** Turns a query term, which matches by prefix, into one that matches only the whole word. */
export const wholeWord = (term: string): string => term + FENCE;

/** The content of a record that no query matches. */
export const NO_WORDS = `${FENCE}${FENCE}none${FENCE}`;

/** Whether this is one of the words that `indexWords` gives. */
export const isIndexWord = (word: string): boolean => word.startsWith(FENCE) && word[1] !== FENCE;

export type Filter = readonly [name: string, value: string];

/** Pagefind loads a filter whole, so the exact names are spread over this many. */
const EXACT_FILTERS = 32;

/** A filter and its value that only this whole id or name has, whatever its case and punctuation. */
export function exactFilter(kind: 'id' | 'title', text: string): Filter {
  return spread(kind, wordsOf(text).join(''));
}

/** The filter of the one record about a version or a whole publisher: `acme.tool@1.2.0` or `acme.*`. */
export function patternFilter(pattern: string): Filter {
  return spread('pattern', pattern.toLowerCase());
}

function spread(kind: string, text: string): Filter {
  return [`is${textHash(text) % EXACT_FILTERS}`, `${kind}-${text}`];
}

/** The records that come after their equals. `UNLISTED` ones are in no list, and are found only by a query. */
export const DEPRECATED: Filter = ['demoted', 'deprecated'];
export const UNLISTED: Filter = ['demoted', 'unlisted'];

/** One word that matches only this file name, or this end of one such as `.rs`. */
export function fileWord(name: string): string {
  const spelt = name
    .toLowerCase()
    .replace(/[^a-z]/g, (it) => `${FENCE}${it.charCodeAt(0)}${FENCE}`);
  return `${FENCE}${FENCE}file${FENCE}${spelt}${FENCE}end${FENCE}`;
}

/** Whether a search for these terms finds this word. */
export function matchesAny(word: string, terms: readonly string[]): boolean {
  const indexed = indexWords(word);
  return terms.some((term) => indexed.includes(term));
}

/** `a.d.ts` ends in `.d.ts` and in `.ts`. */
export function endsOf(name: string): string[] {
  return Array.from(name.matchAll(/\./g), ({ index }) => name.slice(index));
}
