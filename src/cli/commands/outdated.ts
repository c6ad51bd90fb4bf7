import type { Command } from 'commander';
import type { OutdatedPlugin } from '../../curate/outdated.ts';
import { count } from '../../util/text.ts';
import { REGISTRY_HELP, registryOrDefault } from '../registry-argument.ts';
import { table, type Cell } from '../report/columns.ts';
import { formatOption, printRows, type RowOptions } from '../rows.ts';

const REASONS: Record<OutdatedPlugin['reason'], Cell> = {
  new: { text: 'new: the next refresh takes it', style: 'green' },
  cooldown: 'cooldown: it is too young',
  pin: { text: 'pin: latest.txt holds it back', style: 'yellow' },
  versions: { text: 'versions: it is outside the range', style: 'yellow' },
  policy: { text: 'policy: it breaks a rule', style: 'red' },
  review: { text: 'review: it waits for an approval', style: 'yellow' },
  advisory: { text: 'advisory: a list calls it malicious', style: 'red' },
  blocked: { text: 'blocked', style: 'red' },
};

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
        REASONS[it.reason],
      ]),
    ),
    (plugins.length > 0
      ? `\n${count(plugins.length, 'plug-in')} behind.`
      : 'No plug-in is behind.') + unknown,
  ]);
}
