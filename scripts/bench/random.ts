const COMMON = (
  'code language support debug test lint format theme snippet java python rust go node cloud git docker ' +
  'kubernetes server client project file editor tool build run view manager syntax remote data api'
).split(' ');
const SYLLABLES =
  'ba ce di fo gu ha ji ko lu me ni po qua re si to ul ve wi xo ya zen tor lin mar'.split(' ');
const VOCABULARY = 20_000;

/** The same seed gives the same values on every machine. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  }

  /** From 0 up to, but not including, `limit`. */
  below(limit: number): number {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return Math.floor(((this.#state >>> 0) / 2 ** 32) * limit);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  /** As in real text, a few words are everywhere and most are rare. */
  word(): string {
    return wordAt(Math.floor(VOCABULARY ** (this.below(1e6) / 1e6)) - 1);
  }

  sentence(length: number): string {
    const text = Array.from({ length }, () => this.word()).join(' ');
    return text.charAt(0).toUpperCase() + text.slice(1);
  }
}

export function wordAt(rank: number): string {
  const digits = rank.toString(SYLLABLES.length).padStart(2, '0');
  return (
    COMMON[rank] ??
    digits.replace(/./g, (digit) => SYLLABLES[parseInt(digit, SYLLABLES.length)] ?? '')
  );
}
