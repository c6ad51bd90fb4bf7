import type { Command } from 'commander';
import { join } from 'node:path';
import type { BlockOptions } from '../../curate/block.ts';
import { hasErrors } from '../../model/problem.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { table } from '../report/columns.ts';
import { printable, printProblems, printWait } from '../report/text.ts';

type Options = BlockOptions & { readonly registry?: string };

export function addBlock(program: Command): void {
  program
    .command('block')
    .description('withdraw a plug-in, some of its versions, or a publisher')
    .argument('<id[@range]>', "such as acme.tool, acme.tool@1.2.3, acme.tool@1.x or 'acme.*'")
    .option('--reason <text>', 'why; the site and the JSON API publish it')
    .option('--registry <dir>', REGISTRY_HELP)
    .action(run);
}

async function run(target: string, { registry: given, reason }: Options): Promise<void> {
  const { block } = await import('../../curate/block.ts');
  const registry = registryOrDefault(given);
  const { file, outcome, affected, problems } = await block(registry, target, {
    reason,
    onWait: printWait,
  });
  printProblems(problems, registry);
  process.exitCode = outcome ? EXIT.done : EXIT.failed;
  if (!outcome) {
    console.error('Nothing was blocked.');
    return;
  }
  const verb = outcome === 'written' ? `Added ${target} to` : `${target} is already in`;
  const rows = affected.map(({ id, lost, latest, isUnreviewed }) => [
    id,
    { text: lost.join(', '), style: 'red' } as const,
    `${latest ?? 'none'}${isUnreviewed ? ', unless it waits for review' : ''}`,
  ]);
  const lines = table(['Plug-in', 'Withdrawn', 'Latest now'], rows);
  console.log(printable(`${verb} "block" in ${join(registry, file)}.`));
  if (lines.length > 0) console.log(`\n${lines.join('\n')}\n`);
  console.log(
    hasErrors(problems)
      ? 'No build can publish this until the errors above are mended.'
      : 'It takes effect with the next "pegboard build".',
  );
}
