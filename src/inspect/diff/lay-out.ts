import { tokTypes, type TokenType } from 'acorn';
import { walkTokens } from '../scripts/tokens.ts';

/** A script with a longer line is taken to be minified. */
const LONGEST_WRITTEN_LINE = 1000;
const DEEPEST_INDENT = 12;
/** After this many characters, a comma ends a line even in a list or a call. */
const LINE_LENGTH = 100;
const OPENING = [tokTypes.braceL, tokTypes.dollarBraceL, tokTypes.parenL, tokTypes.bracketL];
const CLOSING = [tokTypes.braceR, tokTypes.parenR, tokTypes.bracketR];
const CONTINUING = [tokTypes.parenR, tokTypes.bracketR, tokTypes.comma, tokTypes.semi];

export function isMinified(text: string): boolean {
  for (let start = 0; start < text.length;) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    if (end - start > LONGEST_WRITTEN_LINE) return true;
    start = end;
  }
  return false;
}

export interface LaidOut {
  readonly lines: string[];
  /** The same lines without their indent, and without the short names that a minifier picks anew each time. */
  readonly keys: string[];
}

/** A script with one statement or property on each line. Only white space is added or taken away. It stops after `most` lines. */
export function layOut(text: string, most: number): LaidOut {
  /** For each line, its end and then its depth. */
  const breaks: number[] = [];
  const blanked = Buffer.from(text, 'utf16le');
  const brackets: TokenType[] = [];
  let [start, seen, depth, indent] = [0, 0, 0, 0];
  let previous = tokTypes.eof;
  /** Where the line ends, unless the next token belongs to it. */
  let pending: number | undefined;
  function endLine(end: number): void {
    breaks.push(end, Math.min(indent, DEEPEST_INDENT));
    [start, indent] = [end, depth];
  }

  walkTokens(text, ({ type, ...token }, base) => {
    const [from, to] = [base + token.start, base + token.end];
    // After an error, tokens may come a second time.
    if (from < seen || breaks.length > 4 * most) return;
    if (pending !== undefined && !CONTINUING.includes(type)) endLine(pending);
    const endsBlock = CLOSING.includes(type) && brackets.pop() === tokTypes.braceL;
    if (OPENING.includes(type)) brackets.push(type);
    depth += Number(type === tokTypes.braceL) - Number(endsBlock);
    if (endsBlock) endLine(from);
    const isInBlock = (brackets.at(-1) ?? tokTypes.braceL) === tokTypes.braceL;
    const endsItem = type === tokTypes.comma && (isInBlock || to - start > LINE_LENGTH);
    pending =
      type === tokTypes.braceL || type === tokTypes.semi || endsBlock || endsItem ? to : undefined;
    const isMember = previous === tokTypes.dot || previous === tokTypes.questionDot;
    if (type === tokTypes.name && to - from <= 3 && !isMember) blanked.fill(0, 2 * from, 2 * to);
    [seen, previous] = [to, type];
  });
  endLine(text.length);
  return toLines(text, blanked.toString('utf16le'), breaks, most);
}

function toLines(text: string, blanked: string, breaks: readonly number[], most: number): LaidOut {
  const [lines, keys]: [string[], string[]] = [[], []];
  for (
    let [index, start] = [0, 0];
    index < breaks.length && lines.length <= most;
    start = breaks[index] ?? 0, index += 2
  ) {
    const pieces = blanked.slice(start, breaks[index]).split('\n');
    for (const [at, line] of text.slice(start, breaks[index]).split('\n').entries()) {
      if (line.trim() === '') continue;
      lines.push(' '.repeat(breaks[index + 1] ?? 0) + line.trim());
      keys.push((pieces[at] ?? '').trim().replace(/\0+/g, '\0'));
    }
  }
  return { lines, keys };
}
