import { InvalidArgumentError, type Command } from 'commander';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseReference } from '../../model/ids.ts';
import { hasErrors, UsageError } from '../../model/problem.ts';
import type { RefreshOptions } from '../../refresh/options.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { collect } from '../repeatable.ts';
import { printable, printProblems, printWait, tally } from '../report/text.ts';
import { formatOption, printJson, type RowOptions } from '../rows.ts';

type Options = RefreshOptions & RowOptions & { readonly report?: string };

export function addRefresh(program: Command): void {
  program
    .command('refresh')
    .description('ask every source what is new, and update the lock')
    .argument('[registry]', REGISTRY_HELP)
    .option('--only <id>', 'only this plug-in and what it newly needs (repeatable)', collect)
    .option('--dry-run', 'say what would change, and write no lock')
    .option('--shard <i/n>', 'only the I-th of N shares of the plug-ins', parseShard)
    .option('--missing', 'only what has no lock yet')
    .option('--prune', 'remove locked releases that would no longer be chosen')
    .option(
      '--accept <id@version>',
      'trust the changed bytes or id of this release (repeatable)',
      collect,
    )
    .option('--report <file>', 'write Markdown for a pull request')
    .option(
      '--parts <dir>',
      'with --shard: leave the changes there. Without: first take in those of all shards',
    )
    .addOption(formatOption())
    .action(run);
}

function parseShard(text: string): RefreshOptions['shard'] {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  if (index === undefined) throw new InvalidArgumentError('Write I/N, such as 2/3.');
  return { index: Number(index), count: Number(count) };
}

async function run(
  given: string | undefined,
  { report, format, ...options }: Options,
): Promise<void> {
  const { refresh } = await import('../../refresh/refresh.ts');
  const { summarize, toMarkdown } = await import('../../refresh/report/markdown.ts');
  const { changeLines, showProgress } = await import('../report/refresh.ts');
  if (given !== undefined && !existsSync(given) && parseReference(given))
    throw new UsageError(
      `"${given}" is not a folder. To refresh one plug-in, run "pegboard refresh --only ${given.replace(/@.*/, '')}".`,
    );
  const registry = registryOrDefault(given);
  const progress = showProgress(process.stderr);
  const result = await refresh(registry, {
    ...options,
    onWait: printWait,
    onProgress: progress.update,
  }).finally(progress.stop);

  const { outcomes, problems } = result;
  printProblems(problems, registry);
  process.exitCode = hasErrors(problems) ? EXIT.failed : EXIT.done;
  if (format === 'json') printJson({ ...result });
  else if (outcomes) {
    for (const line of outcomes.flatMap(changeLines)) console.log(line);
    for (const line of result.advisories ?? []) console.log(printable(line));
    console.log(
      `${summarize(result)}.${options.dryRun ? ' This was a dry run: no lock was written.' : ''}`,
    );
  } else console.error(`Found ${tally(problems)}. No source was asked.`);

  if (report === undefined) return;
  mkdirSync(dirname(report), { recursive: true });
  writeFileSync(report, toMarkdown(result));
}
