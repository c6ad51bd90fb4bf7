/*
 * Globs come from archives, and libraries turn them into regular expressions that can take
 * exponential time. This takes at most the pattern's length times the path's.
 */

const MAX_ALTERNATIVES = 64;
const TOKEN = /\*\*\/|\*+|\[[!^]?[^\]/]+\]|[^]/g;

/** Reads `*`, `**`, `?`, `[a-z]` and `{a,b}`, in any letter case. */
export function globMatcher(glob: string): (path: string) => boolean {
  const alternatives = expandBraces(glob.toLowerCase()).map((it) => ({
    tokens: it.match(TOKEN) ?? [],
    end: it.slice(Math.max(...['*', '?', ']', '/'].map((mark) => it.lastIndexOf(mark))) + 1),
  }));
  return (path) => {
    const lower = path.toLowerCase();
    return alternatives.some(({ tokens, end }) => lower.endsWith(end) && matches(tokens, lower));
  };
}

function expandBraces(glob: string): string[] {
  const done: string[] = [];
  const open = [glob];
  for (
    let next = open.pop();
    next !== undefined && done.length < MAX_ALTERNATIVES;
    next = open.pop()
  ) {
    const whole = next;
    const group = /\{([^{}]*)\}/.exec(whole);
    if (!group) done.push(whole);
    else open.push(...(group[1] ?? '').split(',').map((it) => whole.replace(group[0], () => it)));
  }
  return done;
}

/** Follows every length of the path that the tokens so far could have matched. */
function matches(tokens: readonly string[], path: string): boolean {
  let reached = Array.from({ length: path.length + 1 }, (_, index) => index === 0);
  for (const token of tokens) {
    const before = reached;
    let isOpen = false;
    reached = before.map((was, index) => {
      const character = path[index - 1] ?? '';
      if (!token.startsWith('*')) return before[index - 1] === true && fits(token, character);
      isOpen = was || (isOpen && (token !== '*' || character !== '/'));
      return token === '**/' ? was || (isOpen && character === '/') : isOpen;
    });
    if (!reached.includes(true)) return false;
  }
  return reached[path.length] === true;
}

function fits(token: string, character: string): boolean {
  if (token.length === 1) return token === '?' ? character !== '/' : token === character;
  const isNegated = /^\[[!^]./.test(token.slice(0, -1));
  const ranges = token.slice(isNegated ? 2 : 1, -1).match(/.-.|./g) ?? [];
  const isListed = ranges.some(
    (range) => range.charAt(0) <= character && character <= range.charAt(range.length - 1),
  );
  return character !== '/' && isListed !== isNegated;
}
