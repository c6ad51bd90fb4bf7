import type { Query } from '../../../model/search-query.ts';
import { wordsOf } from '../../../model/search-terms.ts';
import { nearest } from '../../../util/suggest.ts';
import { hasMatch, type Pagefind } from './pagefind.ts';

/** A shorter word is one slip away from too many others. */
const SHORTEST = 4;
const SHORTEST_WITH_TWO_SLIPS = 8;
/** A text with more words than this is no name with a slip in it. */
const MOST_WORDS = 8;

/** What someone may have meant by a query that finds nothing, the likeliest first. */
export async function* guessesFor(pagefind: Pagefind, { text, id }: Query): AsyncGenerator<string> {
  // `Dockerfile.dev` is a Dockerfile, and `.env.local` a `.env`.
  const [, stem] = /(?:^|[/\\])(\w+file|\.\w+)[-._][-.\w]+$/i.exec(text) ?? [];
  if (stem !== undefined) {
    yield* new Set([stem, stem.replace(/\Bfile$/i, '')]);
    return;
  }
  // The end of a file name, typed without its dot.
  if (/^\w+$/.test(text)) yield `.${text}`;
  const respelt = await respell(pagefind, text);
  if (respelt !== undefined) yield respelt;
  // Without the words that nothing has, such as the first of `fancy python`.
  const words = id === undefined ? text.split(' ').slice(0, MOST_WORDS) : [];
  const known: string[] = [];
  for (const word of words) if (await hasMatch(pagefind, word)) known.push(word);
  if (known.length < words.length && known.some((it) => it.length >= SHORTEST))
    yield known.join(' ');
  // The same name from another publisher.
  if (id !== undefined) yield id.slice(id.indexOf('.') + 1);
}

/** The text with the nearest known word in place of each word that nothing has. */
async function respell(pagefind: Pagefind, text: string): Promise<string | undefined> {
  if (wordsOf(text).length > MOST_WORDS) return undefined;
  const pieces = text.split(/([\p{L}\p{N}\p{M}]+)/u);
  for (const [index, piece] of pieces.entries()) {
    const [word = ''] = wordsOf(piece);
    if (word.length < SHORTEST || (await hasMatch(pagefind, word))) continue;
    const slips = word.length < SHORTEST_WITH_TWO_SLIPS ? 1 : 2;
    const known = nearest(word, await pagefind.knownWords(), slips);
    if (known === undefined) return undefined;
    pieces[index] = known;
  }
  return pieces.join('') === text ? undefined : pieces.join('');
}
