import type { Command } from 'commander';
import { join } from 'node:path';
import type { ApproveOptions } from '../../curate/approve.ts';
import { count } from '../../util/text.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { printable, printProblems, printWait } from '../report/text.ts';

type Options = ApproveOptions & { readonly registry?: string };

export function addApprove(program: Command): void {
  program
    .command('approve')
    .description('let releases through the review, by the hashes of their archives')
    .argument('[id@version...]', 'such as acme.tool@1.2.3')
    .option('--all', 'every release that the registry has today')
    .option('--by <name>', "who approves, as the site shows it (default: git's user.name)")
    .option('--note <text>', 'why, as the site shows it')
    .option('--registry <dir>', REGISTRY_HELP)
    .action(run);
}

async function run(targets: string[], { registry: given, ...options }: Options): Promise<void> {
  const { approve } = await import('../../curate/approve.ts');
  const registry = registryOrDefault(given);
  const { approved, released, waiting, problems } = await approve(registry, targets, {
    ...options,
    onWait: printWait,
  });
  printProblems(problems, registry);
  process.exitCode = approved ? EXIT.done : EXIT.failed;
  if (!approved) {
    console.error('Nothing was approved.');
    return;
  }
  const lines = [
    ...approved.map(({ id, version, file, outcome }) =>
      outcome === 'written'
        ? `Approved ${id} ${version} in ${join(registry, file)}.`
        : `${id} ${version} is already approved.`,
    ),
    ...released.map(
      ({ id, version }) => `${id} ${version} no longer waits either: it gains nothing beyond that.`,
    ),
    ...(waiting.length > 0
      ? [`${count(waiting.length, 'release')} still waiting: see "pegboard review".`]
      : []),
    approved.length > 0
      ? 'It takes effect with the next "pegboard build".'
      : 'There is no release to approve.',
  ];
  console.log(lines.map(printable).join('\n'));
}
