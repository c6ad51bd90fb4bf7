import { Option, type Command } from 'commander';
import { join } from 'node:path';
import { hasErrors } from '../../model/problem.ts';
import type { Outcome } from '../../refresh/outcome.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { printable, printProblems, printWait } from '../report/text.ts';

interface Options {
  readonly registry?: string;
  readonly asset?: string;
  readonly sidecar?: boolean;
  readonly editor?: boolean;
  readonly image?: string;
}

export function addAdd(program: Command): void {
  program
    .command('add')
    .description('add one plug-in, and lock it with what it depends on')
    .argument(
      '<id|url|file>',
      'an id, a page on Open VSX, the Marketplace or GitHub, or an archive',
    )
    .option('--registry <dir>', REGISTRY_HELP)
    .option('--asset <glob>', "which files of a GitHub repository's releases to take")
    .option('--sidecar', 'start a commented entry for a plug-in that is a container')
    .addOption(new Option('--editor', 'start a commented entry for an editor').conflicts('sidecar'))
    .option('--image <ref>', 'the image for --sidecar or --editor')
    .action(run);
}

async function run(
  target: string,
  { registry: given, sidecar, editor, ...options }: Options,
): Promise<void> {
  const { add } = await import('../../curate/add.ts');
  const { changeLines } = await import('../report/refresh.ts');
  const { abilityLines } = await import('../report/review.ts');
  const registry = registryOrDefault(given);
  const start = sidecar ? 'sidecar' : editor ? 'editor' : undefined;
  const { entry, outcomes, release, problems } = await add(registry, target, {
    ...options,
    start,
    onWait: printWait,
  });
  printProblems(problems, registry);
  process.exitCode = hasErrors(problems) || entry?.outcome === 'blocked' ? EXIT.failed : EXIT.done;

  const file = printable(join(registry, entry?.file ?? ''));
  if (!entry) console.error('Nothing was added.');
  else if (entry.outcome === 'blocked')
    console.error(`${entry.id} is blocked in ${file}. Nothing was added.`);
  else if (entry.outcome !== 'written')
    console.log(`${entry.id} is already in ${file}, which is left as it is.`);
  else console.log(`Wrote ${file}.${start ? ' Fill it in, then run "pegboard refresh".' : ''}`);
  // The lines below say in full what the new release can do.
  const isDescribed = (it: Outcome) => it.id === entry?.id && release !== undefined;
  const brief = (it: Outcome) => ({
    ...it,
    changes: it.changes.map((change) => ({ ...change, review: [] })),
  });
  for (const line of outcomes.flatMap((it) => changeLines(isDescribed(it) ? brief(it) : it)))
    console.log(line);
  for (const line of release ? abilityLines(release) : []) console.log(line);
}
