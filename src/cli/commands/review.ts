import type { Command } from 'commander';
import { hasErrors, UsageError } from '../../model/problem.ts';
import { count } from '../../util/text.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { printProblems } from '../report/text.ts';
import { formatOption } from '../rows.ts';

interface Options {
  readonly registry?: string;
  readonly since?: string;
  readonly format: 'text' | 'json' | 'markdown';
}

export function addReview(program: Command): void {
  program
    .command('review')
    .description('show what waits, or what a release can do and what it changes')
    .argument('[id[@version]|file]', 'a release, or an archive. Without one: all that waits')
    .option('--since <version|file>', "what to compare with (default: the release's baseline)")
    .option('--registry <dir>', REGISTRY_HELP)
    .addOption(formatOption('how to print', 'markdown'))
    .action((target: string | undefined, options: Options) =>
      target === undefined ? showWaiting(options) : showRelease(target, options),
    );
}

async function showWaiting({ registry: given, since, format }: Options): Promise<void> {
  if (since !== undefined) throw new UsageError('--since needs a release or a file to compare.');
  const { review } = await import('../../curate/review.ts');
  const { waitingLines } = await import('../report/review.ts');
  const { waitingToMarkdown } = await import('../../inspect/markdown.ts');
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
  { registry: given, since, format }: Options,
): Promise<void> {
  const { review } = await import('../../curate/review.ts');
  const { reviewLines } = await import('../report/review.ts');
  const { reviewToMarkdown } = await import('../../inspect/markdown.ts');
  const { caveatOf, sectionsOf } = await import('../../inspect/sections.ts');
  const registry = registryOrDefault(given);
  const { release, problems } = await review(registry, target, { since });
  printProblems(problems, registry);
  process.exitCode = hasErrors(problems) || release?.alarms.length ? EXIT.failed : EXIT.done;
  if (!release) return;
  const draw = format === 'markdown' ? reviewToMarkdown : reviewLines;
  console.log(
    format === 'json'
      ? JSON.stringify(release, undefined, 2)
      : [...draw(release, sectionsOf(release, 25)), '', caveatOf(release)].join('\n'),
  );
}
