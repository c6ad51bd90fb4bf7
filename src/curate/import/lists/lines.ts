import type { SourceText } from '../../../load/source-text.ts';
import type { Location } from '../../../model/problem.ts';

/** A line that is not blank, or a part of such a line. */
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

/** A part of a line, with the column at which `text` starts. */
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
