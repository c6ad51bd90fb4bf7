import type { Command } from 'commander';
import type { ListedPlugin, ListOptions } from '../../curate/list.ts';
import { stateOf } from '../../decide/reasons.ts';
import { describeRollout } from '../../decide/rollout.ts';
import type { Commit } from '../../git/revision.ts';
import { extensionKey, toDottedId } from '../../model/ids.ts';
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
    .option(
      '--at <ref|date>',
      'as it was at a commit or at the end of a day, with who approved what',
    )
    .option('--group <name>', 'as this group gets it')
    .addOption(formatOption())
    .action(run);
}

async function run(
  given: string | undefined,
  { at, group, format }: RowOptions & ListOptions,
): Promise<void> {
  const { list } = await import('../../curate/list.ts');
  const registry = registryOrDefault(given);
  const result = await list(registry, { at, group });
  const { commit, allowed = [] } = result;
  printRows(result, { format, registry }, (plugins) =>
    commit
      ? historyLines(plugins, commit)
      : [
          ...table(['Plug-in', 'Latest', 'Source', 'Needed by', 'Withheld'], plugins.map(toCells)),
          plugins.length > 0
            ? `\n${count(plugins.length, 'plug-in')}.`
            : 'There is no plug-in yet. Add one with "pegboard add".',
          ...(allowed.length > 0
            ? [`Allowed from the editors' own marketplace: ${allowed.map(toDottedId).join(', ')}.`]
            : []),
        ],
  );
}

function toCells({ id, latest, source, neededBy, withheld, blocked }: ListedPlugin): Cell[] {
  const byReason = [
    ...groupBy(withheld, ({ reason, rollout }) =>
      rollout ? `${reason}: ${describeRollout(rollout)}` : reason,
    ),
  ].map(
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

/** For an auditor: one row for each release, and for each of its approvals. */
function historyLines(plugins: readonly ListedPlugin[], commit: Commit): string[] {
  const rows = plugins.flatMap(({ id, versions, withheld, approvals = [] }) =>
    [
      ...versions.map((version) => [version, 'published']),
      ...withheld.map(({ version, reason, platforms }) => [
        version,
        reason === 'blocked' && !platforms
          ? reason
          : `${stateOf(reason)} (${[reason, ...(platforms ?? [])].join(', ')})`,
      ]),
    ].flatMap(([version = '', state = '']) => {
      const own = approvals.filter((it) => it.version === version);
      return own.length > 0
        ? own.map(({ by, at, note = '' }) => [id, version, state, by, at, note])
        : [[id, version, state]];
    }),
  );
  return [
    ...table(['Plug-in', 'Version', 'State', 'Approved by', 'At', 'Note'], rows),
    `${rows.length > 0 ? '\n' : ''}${count(plugins.length, 'plug-in')} at commit ${commit.id}, of ${commit.date}.`,
  ];
}
