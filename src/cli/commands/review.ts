import type { Command } from 'commander';
import { hasErrors, UsageError } from '../../model/problem.ts';
import { count } from '../../util/text.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { collect } from '../repeatable.ts';
import { printProblems } from '../report/text.ts';
import { formatOption } from '../rows.ts';

interface Options {
  readonly registry?: string;
  readonly since?: string;
  readonly diff?: boolean;
  readonly file?: string[];
  readonly format: 'text' | 'json' | 'markdown';
}

export function addReview(program: Command): void {
  program
    .command('review')
    .description('show what waits, or what a release can do and what it changes')
    .argument('[id[@version]|file]', 'a release, or an archive. Without one: all that waits')
    .option('--since <version|file>', "what to compare with (default: the release's baseline)")
    .option('--diff', 'print a unified diff of the files in place of the report')
    .option(
      '--file <glob>',
      'with --diff: only these files, and more of each (repeatable)',
      collect,
    )
    .option('--registry <dir>', REGISTRY_HELP)
    .addOption(formatOption('how to print', 'markdown'))
    .action((target: string | undefined, options: Options) =>
      target === undefined ? showWaiting(options) : showRelease(target, options),
    );
}

async function showWaiting({ registry: given, format, ...options }: Options): Promise<void> {
  for (const name of ['since', 'diff', 'file'] as const)
    if (options[name] !== undefined)
      throw new UsageError(`--${name} needs a release or a file to compare.`);
  const { review } = await import('../../curate/review.ts');
  const { waitingLines } = await import('../report/review.ts');
  const { waitingToMarkdown } = await import('../../inspect/report/markdown.ts');
  const registry = registryOrDefault(given);
  const { waiting, problems } = await review(registry);
  printProblems(problems, registry);
  process.exitCode = waiting ? EXIT.done : EXIT.failed;
  if (!waiting) return;
  if (format === 'json') console.log(JSON.stringify({ waiting }, undefined, 2));
  else if (waiting.length === 0) console.log('No release waits for review.');
  else if (format === 'markdown') console.log(waiting.map(waitingToMarkdown).join('\n'));
  else {
    const next =
      'See one with "pegboard review ID@VERSION", and publish it with "pegboard approve ID@VERSION".';
    console.log(
      [...waitingLines(waiting), '', `${count(waiting.length, 'release')} waiting. ${next}`].join(
        '\n',
      ),
    );
  }
}

async function showRelease(
  target: string,
  { registry: given, since, diff, file: files, format }: Options,
): Promise<void> {
  if (files && !diff) throw new UsageError('--file needs --diff.');
  const { review } = await import('../../curate/review.ts');
  const { reviewLines } = await import('../report/review.ts');
  const { reviewToMarkdown } = await import('../../inspect/report/markdown.ts');
  const { caveatOf, sectionsOf } = await import('../../inspect/report/sections.ts');
  const registry = registryOrDefault(given);
  const { release, diffs, problems } = await review(registry, target, { since, diff, files });
  printProblems(problems, registry);
  process.exitCode = hasErrors(problems) || release?.alarms.length ? EXIT.failed : EXIT.done;
  if (!release) return;
  if (format === 'json') console.log(JSON.stringify({ ...release, diffs }, undefined, 2));
  else if (diffs) {
    const { diffLines } = await import('../report/archive-diff.ts');
    if (diffs.length > 0)
      console.log(diffLines(release, diffs, format, files !== undefined).join('\n'));
  } else {
    const draw = format === 'markdown' ? reviewToMarkdown : reviewLines;
    console.log([...draw(release, sectionsOf(release, 25)), '', caveatOf(release)].join('\n'));
  }
}
