// What the commands that print a list of rows share.
import { Option } from 'commander';
import { hasErrors, type Problem } from '../model/problem.ts';
import { EXIT } from './exit.ts';
import { printProblems, tally } from './report/text.ts';

export interface RowOptions {
  readonly format: 'text' | 'json';
}

/** `--format`, with `text` (the default), `json` and any further formats. */
export function formatOption(help = 'how to print', ...more: string[]): Option {
  return new Option('--format <format>', help).choices(['text', 'json', ...more]).default('text');
}

/** Problems go to standard error, so that standard output is whole JSON or nothing. */
export function printRows<Row>(
  { problems, ...rest }: { plugins?: readonly Row[]; problems: readonly Problem[] },
  { registry, format }: RowOptions & { registry: string },
  toLines: (rows: readonly Row[]) => string[],
): void {
  const { plugins } = rest;
  printProblems(problems, registry);
  process.exitCode = hasErrors(problems) ? EXIT.failed : EXIT.done;
  if (!plugins) console.error(`Found ${tally(problems)}.`);
  else
    console.log(
      format === 'json' ? JSON.stringify(rest, undefined, 2) : toLines(plugins).join('\n'),
    );
}

/** A command's whole result, for `--format json`. Problems go without the lines of their file. */
export function printJson({
  problems,
  ...rest
}: {
  readonly problems: readonly Problem[];
  readonly [key: string]: unknown;
}): void {
  const json = JSON.stringify(
    { ...rest, problems },
    (key, value: unknown) => (key === 'excerpt' ? undefined : value),
    2,
  );
  console.log(json);
}
