import type { Location } from '../model/problem.ts';

const EXCERPT_LINES = 3;

/** A file's text, able to say where an offset lies in it. */
export class SourceText {
  readonly file: string;
  readonly text: string;
  readonly #lines: readonly string[];
  readonly #lineStarts: number[] = [];

  constructor(file: string, text: string) {
    this.file = file;
    this.text = text;
    this.#lines = text.split('\n');
    let start = 0;
    for (const line of this.#lines) {
      this.#lineStarts.push(start);
      start += line.length + 1;
    }
  }

  locate(offset: number): Location {
    const index = this.#lineIndexOf(offset);
    return {
      file: this.file,
      line: index + 1,
      column: Math.max(0, offset - (this.#lineStarts[index] ?? 0)) + 1,
      excerpt: this.#lines.slice(Math.max(0, index + 1 - EXCERPT_LINES), index + 1),
    };
  }

  #lineIndexOf(offset: number): number {
    let low = 0;
    let high = this.#lines.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.#lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
