import { tokenizer, tokTypes, type Token as AcornToken, type TokenType } from 'acorn';

export interface Token extends AcornToken {
  readonly value?: unknown;
}

/** The part of the tokenizer's state by which it tells a pattern from a division. */
interface Guess {
  exprAllowed: boolean;
  type: TokenType;
}

/** Each new start may search to the end of the text, so their number bounds the time. */
const MOST_ERRORS = 50;

/**
 * Gives each token of a script, with the offset that its `start` counts from. It builds no tree, so nesting
 * costs no stack. After what is no JavaScript it goes on, and it returns the offset of the first such place.
 */
export function walkTokens(
  text: string,
  visit: (token: Token, base: number) => void,
): number | undefined {
  let [base, firstError]: [number, number | undefined] = [0, undefined];
  for (let errors = 0; errors < MOST_ERRORS; errors++) {
    const tokens = tokenizer(text.slice(base), { ecmaVersion: 'latest', allowHashBang: true });
    let [end, previous] = [0, tokTypes.eof];
    try {
      for (;;) {
        const token = tokens.getToken();
        visit(token, base);
        if (token.type === tokTypes.eof) return firstError;
        correctGuess(tokens as unknown as Guess, token, previous);
        ({ end, type: previous } = token);
      }
    } catch (error) {
      // A RangeError is a pattern that is nested too deeply for acorn's check of it.
      if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
      const { pos = end, raisedAt = end } = error as { pos?: number; raisedAt?: number };
      firstError ??= base + pos;
      const isUnterminated = error.message.startsWith('Unterminated');
      base += Math.max(end, pos, isUnterminated ? 0 : raisedAt - 1) + 1;
    }
  }
  return firstError;
}

/** Without its parser, acorn misreads `await /a/.test(b)` and `list.with(a) / 2`. */
function correctGuess(guess: Guess, { type, value }: Token, previous: TokenType): void {
  if (previous === tokTypes.dot || previous === tokTypes.questionDot) {
    if (type.keyword) guess.type = tokTypes.name;
  } else if (type === tokTypes.name && value === 'await') guess.exprAllowed = true;
}
