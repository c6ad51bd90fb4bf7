import type { Location } from '../model/problem.ts';

const EXCERPT_LINES = 3;

/** A file's text, able to say where an offset lies in it. */
export class SourceText {
  readonly file: string;
  readonly text: string;
  #lineStarts: number[] | undefined;

  constructor(file: string, text: string) {
    this.file = file;
    this.text = text;
  }

  locate(offset: number): Location {
    const starts = this.#starts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return this.locateLine(low + 1, Math.max(0, offset - (starts[low] ?? 0)) + 1);
  }

  locateLine(line: number, column = 1): Location {
    const starts = this.#starts();
    const end = (starts[line] ?? this.text.length + 1) - 1;
    const excerpt = this.text.slice(starts[Math.max(0, line - EXCERPT_LINES)], end).split('\n');
    return { file: this.file, line, column, excerpt };
  }

  #starts(): number[] {
    if (this.#lineStarts) return this.#lineStarts;
    const starts = [0];
    for (let end = -1; (end = this.text.indexOf('\n', end + 1)) >= 0;) starts.push(end + 1);
    return (this.#lineStarts = starts);
  }
}
