import type { Command } from 'commander';
import type { OutdatedPlugin } from '../../curate/outdated.ts';
import { REASONS } from '../../decide/reasons.ts';
import { describeRollout } from '../../decide/rollout.ts';
import { count } from '../../util/text.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { table, type Cell } from '../report/columns.ts';
import { formatOption, printRows, type RowOptions } from '../rows.ts';

const STYLES = {
  blocked: 'red',
  'not-taken': 'dim',
  waiting: 'yellow',
  'held-back': 'yellow',
  published: 'green',
} as const;

function reasonCell({ reason, rollout }: OutdatedPlugin): Cell {
  const { state, meaning } =
    reason === 'new'
      ? ({ state: 'published', meaning: 'the next refresh takes it' } as const)
      : REASONS[reason];
  return {
    text: `${reason}: ${rollout ? describeRollout(rollout) : meaning}`,
    style: STYLES[state],
  };
}

export function addOutdated(program: Command): void {
  program
    .command('outdated')
    .description('ask the sources which plug-ins are behind, and why')
    .argument('[registry]', REGISTRY_HELP)
    .addOption(formatOption())
    .action(run);
}

async function run(given: string | undefined, options: RowOptions): Promise<void> {
  const { outdated } = await import('../../curate/outdated.ts');
  const registry = registryOrDefault(given);
  const result = await outdated(registry);
  const unknown =
    result.problems.length > 0 ? ` ${count(result.problems.length, 'source')} could not say.` : '';
  printRows(result, { ...options, registry }, (plugins) => [
    ...table(
      ['Plug-in', 'Latest', 'Wanted', 'Newest', 'Reason'],
      plugins.map((it) => [
        it.id,
        it.latest ?? 'none',
        it.wanted ?? 'none',
        it.newest,
        reasonCell(it),
      ]),
    ),
    (plugins.length > 0
      ? `\n${count(plugins.length, 'plug-in')} behind.`
      : 'No plug-in is behind.') + unknown,
  ]);
}
