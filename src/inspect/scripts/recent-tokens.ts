/** Stands for any string among the recent tokens. */
export const STRING = '"';
const KEPT = 12;

/** The last few tokens of a script, each as its name or its punctuation. */
export class RecentTokens {
  /** How many tokens have been added. It starts above zero, so that looking back never leaves the list. */
  count = KEPT;
  readonly #words: string[] = Array<string>(KEPT).fill('');
  readonly #starts: number[] = Array<number>(KEPT).fill(0);

  add(word: string, start: number): void {
    this.#words[this.count % KEPT] = word;
    this.#starts[this.count++ % KEPT] = start;
  }

  /** The token that many before the present one. */
  back(steps: number): string {
    return this.#words[(this.count - steps) % KEPT] ?? '';
  }

  startOf(steps: number): number {
    return this.#starts[(this.count - steps) % KEPT] ?? 0;
  }

  /** Whether the token that many back follows a dot. */
  followsDot(steps: number): boolean {
    const before = this.back(steps + 1);
    return before === '.' || before === '?.';
  }

  includes(word: string, within: number): boolean {
    return Array.from({ length: within }, (_, index) => this.back(index + 1)).includes(word);
  }

  /** The start of the earliest recent token that lies less than `distance` before `offset`. */
  startNear(offset: number, distance: number): number {
    return Math.min(offset, ...this.#starts.filter((it) => offset - it < distance));
  }
}
