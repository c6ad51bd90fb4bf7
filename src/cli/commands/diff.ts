import { Option, type Command } from 'commander';
import { describeRollout } from '../../decide/rollout.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { table } from '../report/columns.ts';
import { printProblems, tally } from '../report/text.ts';

interface Options {
  readonly since: string;
  readonly format: 'text' | 'json' | 'markdown';
}

export function addDiff(program: Command): void {
  program
    .command('diff')
    .description('show what a change does for editors')
    .argument('[registry]', REGISTRY_HELP)
    .requiredOption(
      '--since <ref|date|url>',
      'a commit, a day such as 2026-03-04, or a deployed registry',
    )
    .addOption(
      new Option('--format <format>', 'how to print')
        .choices(['text', 'json', 'markdown'])
        .default('text'),
    )
    .action(run);
}

async function run(given: string | undefined, { since, format }: Options): Promise<void> {
  const { diff } = await import('../../curate/diff/diff.ts');
  const { diffReport, leadOf } = await import('../../curate/diff/report.ts');
  const { describeAccess } = await import('../../curate/diff/access.ts');
  const { newsOf } = await import('../../inspect/report/markdown.ts');
  const { reviewLines } = await import('../report/review.ts');
  const registry = registryOrDefault(given);
  const { changes, waiting = [], added = [], access, problems } = await diff(registry, { since });
  printProblems(problems, registry);
  process.exitCode = changes ? EXIT.done : EXIT.failed;
  if (!changes) console.error(`Found ${tally(problems)}.`);
  else if (format === 'json') console.log(JSON.stringify({ changes, access }, undefined, 2));
  else if (format === 'markdown')
    process.stdout.write(diffReport({ changes, waiting, added, access }));
  else {
    const rows = changes.map(
      ({ id, version, platforms, from, to, reason, approvedBy, rollout, formerGroups }) => [
        id,
        platforms ? `${version} for ${platforms.join(' and ')}` : version,
        from,
        formerGroups
          ? `${to}, also from ${formerGroups.join(' and ')}`
          : from === to && !rollout
            ? `${to}, with other archives`
            : to,
        rollout
          ? `rollout: ${describeRollout(rollout)}`
          : (reason ?? (approvedBy ? `approved by ${approvedBy.join(' and ')}` : '')),
      ],
    );
    const reviews = [...waiting, ...added.map((it) => ({ ...it, changes: null }))];
    console.log(
      [
        ...table(['Plug-in', 'Version', 'From', 'To', 'Reason'], rows),
        ...reviews.flatMap((it) => ['', ...reviewLines(it, newsOf(it))]),
        ...(access ?? []).map((it) => `${it.id}: ${describeAccess(it)}.`),
        (changes.length > 0 ? '\n' : '') + leadOf({ changes, access }),
      ].join('\n'),
    );
  }
}
