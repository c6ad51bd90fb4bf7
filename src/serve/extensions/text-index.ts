import { getOrInsert } from '../../util/collections.ts';

/** Finds the texts that have each of some words in them, even inside a longer word. */
export class TextIndex {
  readonly #count: number;
  /** Every distinct word, each followed by a line end. One search of this replaces one of each text. */
  readonly #words: string;
  /** By the place of a word's line end: the numbers of the texts that have it. */
  readonly #texts = new Map<number, number[]>();

  constructor(texts: readonly string[]) {
    const byWord = new Map<string, number[]>();
    for (const [number, text] of texts.entries()) {
      for (const word of new Set(text.match(/\S+/g)))
        getOrInsert(byWord, word, () => []).push(number);
    }
    let end = -1;
    for (const [word, numbers] of byWord) this.#texts.set((end += word.length + 1), numbers);
    this.#words = `${[...byWord.keys()].join('\n')}\n`;
    this.#count = texts.length;
  }

  /** Gives a test of a text's number. No word may have a space in it. */
  matcher(words: readonly string[]): (number: number) => boolean {
    // How many of the words each text has, counted from the first.
    const had = new Uint16Array(this.#count);
    for (const [before, word] of words.entries()) {
      for (let at = this.#words.indexOf(word); at >= 0; at = this.#words.indexOf(word, at)) {
        at = this.#words.indexOf('\n', at);
        for (const number of this.#texts.get(at) ?? []) if (had[number] === before) had[number]++;
      }
    }
    return (number) => had[number] === words.length;
  }
}
