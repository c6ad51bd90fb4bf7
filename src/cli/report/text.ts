import { join, resolve } from 'node:path';
import type { Size } from '../../model/catalog.ts';
import type { Problem } from '../../model/problem.ts';
import { count } from '../../util/text.ts';
import { paintFor, type Paint } from './paint.ts';

const FRAME_WIDTH = 120;
const COLOURS = { error: 'red', warning: 'yellow', note: 'dim' } as const;

export type Printable = Omit<Problem, 'severity'> & { readonly severity: keyof typeof COLOURS };

/** Entries are untrusted: control and direction characters must not reach a terminal. */
export function printable(text: string): string {
  return text.replaceAll('\t', ' ').replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\uFFFD');
}

/** A command that has no registry folder gives no `registry`. Each file is then named as it was given. */
export function printProblems(problems: readonly Printable[], registry?: string): void {
  const paint = paintFor(process.stderr);
  for (const problem of problems) console.error(`${formatProblem(problem, registry, paint)}\n`);
}

/** The path is joined to the registry's, so that a terminal can open it. */
function formatProblem(problem: Printable, registry: string | undefined, paint: Paint): string {
  const { file, line, column, severity, code, message, fix } = problem;
  const colour = COLOURS[severity];
  // A problem of the registry as a whole has no line.
  const whole = registry === undefined ? 'pegboard:' : `${resolve(registry)}:`;
  const path = file === '.' ? whole : `${join(registry ?? '', file)}:${line}:${column}`;
  const where = paint('bold', printable(path));
  return [
    `${where} ${paint(colour, severity)} ${printable(message)} ${paint('dim', `[${code}]`)}`,
    ...codeFrame(problem, paint(colour, '^')),
    `  Fix: ${printable(fix)}`,
  ].join('\n');
}

function codeFrame({ excerpt, line, column }: Printable, caret: string): string[] {
  if (excerpt.length === 0) return [];
  const skipped = column > FRAME_WIDTH ? column - FRAME_WIDTH / 2 : 0;
  const gutter = (label: string) => `  ${label.padStart(String(line).length)} | `;
  const lines = excerpt.map((text, index) => {
    const number = line - excerpt.length + 1 + index;
    const cut = text.length > skipped + FRAME_WIDTH ? '…' : '';
    return gutter(String(number)) + printable(text.slice(skipped, skipped + FRAME_WIDTH)) + cut;
  });
  return [...lines, gutter('') + ' '.repeat(column - 1 - skipped) + caret];
}

export function tally(problems: readonly Problem[]): string {
  const errors = problems.filter((problem) => problem.severity === 'error').length;
  return `${count(errors, 'error')}, ${count(problems.length - errors, 'warning')}`;
}

export function describeSize({ plugins, releases }: Size): string {
  return `${count(plugins, 'plug-in')} (${count(releases, 'version')})`;
}

export function printWait(file: string): void {
  console.error(`Waiting for another run to finish. If there is none, delete ${printable(file)}.`);
}
