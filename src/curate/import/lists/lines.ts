import type { SourceText } from '../../../load/source-text.ts';
import type { Location } from '../../../model/problem.ts';

/** A line that holds something, or a part of it. */
export interface Line {
  readonly text: string;
  readonly at: Location;
}

export function linesOf(source: SourceText): Line[] {
  return source.text.split('\n').flatMap((line, index) => {
    const column = line.search(/\S/) + 1;
    return column > 0 ? { text: line.trim(), at: source.locateLine(index + 1, column) } : [];
  });
}

/** `text`, placed where it stands in the line. */
export function partOf(line: Line, text: string): Line {
  const column = line.at.column + Math.max(0, line.text.indexOf(text));
  return { text, at: { ...line.at, column } };
}

export function unquote(text: string): string {
  return text
    .trim()
    .replace(/^["'`“‘](.*)["'`”’]$/, '$1')
    .trim();
}
