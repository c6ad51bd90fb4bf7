import { tokTypes } from 'acorn';
import { walkTokens } from '../scripts/tokens.ts';

/** A script with a longer line is taken to be minified. */
const LONGEST_WRITTEN_LINE = 1000;
const DEEPEST_INDENT = 12;
/** After this many characters, a comma ends a line too. */
const LINE_LENGTH = 100;

export function isMinified(text: string): boolean {
  for (let start = 0; start < text.length;) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    if (end - start > LONGEST_WRITTEN_LINE) return true;
    start = end;
  }
  return false;
}

/** A script with one statement on each line. Only white space is added or taken away. */
export function layOut(text: string): string[] {
  const lines: string[] = [];
  let [start, depth] = [0, 0];
  /** Where the line ends, if the next token does not belong to it. */
  let pending: { end: number; depth: number } | undefined;
  let indent = 0;
  function endLine(end: number, nextDepth: number): void {
    for (const piece of text.slice(start, end).split(/\r?\n/))
      if (piece.trim()) lines.push(' '.repeat(Math.min(indent, DEEPEST_INDENT)) + piece.trim());
    [start, indent] = [end, nextDepth];
  }
  /** For each open brace, whether it belongs to a template, and so starts no block. */
  const braces: boolean[] = [];

  walkTokens(text, ({ type, start: from, end: to }, base) => {
    // After an error, tokens may come a second time.
    if (base + from < start) return;
    const closesBlock = type === tokTypes.braceR && braces.pop() === false;
    const continues = type === tokTypes.parenR || type === tokTypes.comma || type === tokTypes.semi;
    if (pending && !continues) endLine(pending.end, pending.depth);
    pending = undefined;
    if (type === tokTypes.braceL || type === tokTypes.dollarBraceL)
      braces.push(type === tokTypes.dollarBraceL);
    if (closesBlock) endLine(base + from, (depth = Math.max(0, depth - 1)));
    if (type === tokTypes.braceL) depth++;
    const isLong =
      type === tokTypes.comma && (base + to - start > LINE_LENGTH || text[base + from - 1] === '}');
    if (type === tokTypes.braceL || type === tokTypes.semi || closesBlock || isLong)
      pending = { end: base + to, depth };
  });
  endLine(text.length, 0);
  return lines;
}
