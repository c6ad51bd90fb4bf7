import { Parser, tokenizer, tokTypes, type Token as AcornToken, type TokenType } from 'acorn';

export interface Token extends AcornToken {
  readonly value?: unknown;
}

/** `base` is the offset that the token's `start` counts from. */
type Visit = (token: Token, base: number) => void;

/** The part of the tokenizer's state by which it tells a pattern from a division. */
interface Guess {
  exprAllowed: boolean;
  type: TokenType;
}

const OPTIONS = { ecmaVersion: 'latest', allowHashBang: true } as const;
/** Each new start may search to the end of the text, so their number bounds the time. */
const MOST_ERRORS = 50;

/**
 * Gives each token of a script. After what is no JavaScript it goes on, and it returns the offset of the first
 * such place. The tokenizer has to guess whether a slash starts a pattern. If that ends in an error, the
 * parser, which knows, gives the tokens again.
 */
export function walkTokens(text: string, visit: Visit): number | undefined {
  let [base, firstError]: [number, number | undefined] = [0, undefined];
  for (let errors = 0; errors < MOST_ERRORS; errors++) {
    const tokens = tokenizer(text.slice(base), OPTIONS);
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
      if (!isRefusal(error)) throw error;
      if (errors === 0 && walkParsed(text, visit)) return undefined;
      const { pos = end, raisedAt = end } = error as { pos?: number; raisedAt?: number };
      firstError ??= base + pos;
      const isUnterminated = error.message.startsWith('Unterminated');
      base += Math.max(end, pos, isUnterminated ? 0 : raisedAt - 1) + 1;
    }
  }
  return firstError;
}

/** A RangeError is code or a pattern that is nested too deeply for acorn. */
function isRefusal(error: unknown): error is Error {
  return error instanceof SyntaxError || error instanceof RangeError;
}

/** Without its parser, acorn misreads `await /a/.test(b)`, `list.with(a) / 2` and `for await (a of b) /c/`. */
function correctGuess(guess: Guess, { type, value }: Token, previous: TokenType): void {
  if (previous === tokTypes.dot || previous === tokTypes.questionDot) {
    if (type.keyword) guess.type = tokTypes.name;
  } else if (type === tokTypes.name && value === 'await') {
    guess.exprAllowed = true;
    if (previous === tokTypes._for) guess.type = tokTypes._for;
  }
}

interface ParserMethods extends Guess {
  parseBlock(...args: unknown[]): { body: unknown[] };
  parseYield(...args: unknown[]): unknown;
}

/** Forgets each block once it is parsed, because the whole tree of a large bundle takes gigabytes. */
const ForgetfulParser = Parser.extend((Base) => {
  class Forgetful extends (Base as unknown as new () => ParserMethods) {
    override parseBlock(...args: unknown[]) {
      return Object.assign(super.parseBlock(...args), { body: [] });
    }

    /** In a generator that is a method, even acorn's parser takes the slash of `yield /a/` for a division. */
    override parseYield(...args: unknown[]) {
      this.exprAllowed = true;
      return super.parseYield(...args);
    }
  }
  return Forgetful as unknown as typeof Parser;
});

/** Gives the tokens of a script that parses as CommonJS or as a module, and tells whether it does. */
function walkParsed(text: string, visit: Visit): boolean {
  const sourceType = (['commonjs', 'module'] as const).find((it) => {
    try {
      return Boolean(ForgetfulParser.parse(text, { ...OPTIONS, sourceType: it }));
    } catch (error) {
      if (isRefusal(error)) return false;
      throw error;
    }
  });
  const onToken = (token: Token) => {
    visit(token, 0);
  };
  if (sourceType) ForgetfulParser.parse(text, { ...OPTIONS, sourceType, onToken });
  return sourceType !== undefined;
}
