const RANGE = /^(\^|>=)?(\d+|x)\.(\d+|x)\.(\d+|x)(?:-.*)?$/;
export const EDITOR_VERSION = /^\d+\.\d+(\.\d+)?$/;

/**
 * Whether VS Code of this version accepts an `engines.vscode`. Its rule is not npm's: `~`, `||` and
 * two-part ranges never match, and any inexact 0.y range means "any 1.x".
 */
export function engineAccepts(range: string, editor: string): boolean {
  if (range.trim() === '*') return true;
  const [, operator, ...written] = RANGE.exec(range.trim()) ?? [];
  if (written.length === 0) return false;

  const actual = [0, 1, 2].map((index) => Number(editor.split('.')[index] ?? 0));
  const floor = written.map((part) => (part === 'x' ? 0 : Number(part)));
  const first = floor.findIndex((part, index) => part !== actual[index]);
  const isAtLeast = first < 0 || (actual[first] ?? 0) > (floor[first] ?? 0);
  if (operator === '>=') return isAtLeast;

  const freeFrom = operator === '^' ? (floor[0] === 0 ? 2 : 1) : 3;
  const isFixed = written.map((part, index) => part !== 'x' && index < freeFrom);
  const isTooVague = !isFixed[0] || (floor[0] === 0 && !isFixed[1]);
  if (isTooVague) return false;
  if (floor[0] === 0 && actual[0] === 1 && isFixed.includes(false)) return true;
  return isAtLeast && (first < 0 || !isFixed[first]);
}

/** Whether editors can parse this `engines.vscode`: `^1.85.0` yes, `~1.85` no. */
export function isEngineRange(range: string): boolean {
  return range.trim() === '*' || RANGE.test(range.trim());
}

/** The oldest editor that a range names, such as `1.85.0`. */
export function engineFloor(range = ''): string {
  return /\d+(\.(\d+|x)){0,2}/.exec(range)?.[0].replaceAll('x', '0') ?? '0';
}
