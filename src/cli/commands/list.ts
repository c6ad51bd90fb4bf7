import type { Command } from 'commander';
import type { ListedPlugin } from '../../curate/list.ts';
import { stateOf } from '../../decide/reasons.ts';
import { extensionKey } from '../../model/ids.ts';
import { groupBy } from '../../util/collections.ts';
import { count, firstFew, shorten } from '../../util/text.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { table, type Cell } from '../report/columns.ts';
import { formatOption, printRows, type RowOptions } from '../rows.ts';

const SHOWN = 3;
const SOURCE_WIDTH = 48;

export function addList(program: Command): void {
  program
    .command('list')
    .alias('ls')
    .description('show what is in a registry, and what is withheld')
    .argument('[registry]', REGISTRY_HELP)
    .addOption(formatOption())
    .action(run);
}

async function run(given: string | undefined, options: RowOptions): Promise<void> {
  const { list } = await import('../../curate/list.ts');
  const registry = registryOrDefault(given);
  printRows(await list(registry), { ...options, registry }, (plugins) => [
    ...table(['Plug-in', 'Latest', 'Source', 'Needed by', 'Withheld'], plugins.map(toCells)),
    plugins.length > 0
      ? `\n${count(plugins.length, 'plug-in')}.`
      : 'There is no plug-in yet. Add one with "pegboard add".',
  ]);
}

function toCells({ id, latest, source, neededBy, withheld, blocked }: ListedPlugin): Cell[] {
  const byReason = [...groupBy(withheld, ({ reason }) => reason)].map(
    ([reason, same]) =>
      `${firstFew(
        same.map(({ version, platforms }) =>
          platforms ? `${version} for ${platforms.join(' and ')}` : version,
        ),
        SHOWN,
      )} (${reason})`,
  );
  const isBlocked = blocked || withheld.some(({ reason }) => stateOf(reason) === 'blocked');
  return [
    id,
    latest ?? { text: 'none', style: 'dim' },
    // An extension that is followed under its own id needs no second column for that.
    shorten(source === `openvsx:${extensionKey(id)}` ? 'openvsx' : source, SOURCE_WIDTH),
    firstFew(neededBy, SHOWN),
    { text: blocked ? 'all (blocked)' : byReason.join('; '), style: isBlocked ? 'red' : 'yellow' },
  ];
}
