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
    const starts = (this.#lineStarts ??= [
      0,
      ...Array.from(this.text.matchAll(/\n/g), (match) => match.index + 1),
    ]);
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    const excerptStart = starts[Math.max(0, low + 1 - EXCERPT_LINES)];
    const lineEnd = (starts[low + 1] ?? this.text.length + 1) - 1;
    return {
      file: this.file,
      line: low + 1,
      column: Math.max(0, offset - (starts[low] ?? 0)) + 1,
      excerpt: this.text.slice(excerptStart, lineEnd).split('\n'),
    };
  }
}
