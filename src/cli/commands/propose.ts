import { Option, type Command } from 'commander';
import { appendFileSync } from 'node:fs';
import { FORGES } from '../../forge/forge.ts';
import { hasErrors } from '../../model/problem.ts';
import type { ProposalOutcome } from '../../propose/proposal.ts';
import type { ProposeOptions } from '../../propose/propose.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { printable, printProblems } from '../report/text.ts';

const ENDINGS: Record<ProposalOutcome, string> = {
  none: 'There is nothing to propose.',
  opened: 'Opened',
  updated: 'Updated',
  unchanged: 'Nothing was pushed to',
  declined: 'Nothing is new since a person closed',
  closed: 'There is nothing left to propose. Closed',
  merged: 'Merged',
};

/** GitHub refuses a job's summary beyond 1 MiB. The log has all of the report. */
const SUMMARY_BYTES = 2 ** 20;

export function addPropose(program: Command): void {
  program
    .command('propose')
    .description('after a refresh: open, update or close its pull request')
    .argument('[registry]', REGISTRY_HELP)
    .addOption(
      new Option('--forge <kind>', "default: what the CI or git's origin tells").choices(FORGES),
    )
    .option(
      '--merge',
      'merge it if only Pegboard has written it, and keep an issue with what waits',
    )
    .option('--parts <dir>', 'the folder in which the shards were gathered')
    .action(run);
}

async function run(given: string | undefined, options: ProposeOptions): Promise<void> {
  const { propose } = await import('../../propose/propose.ts');
  const registry = registryOrDefault(given);
  const { outcome, url, issueUrl, report, problems } = await propose(registry, options);
  const summary = process.env.GITHUB_STEP_SUMMARY;
  if (report !== undefined) console.log(report);
  if (report !== undefined && summary && Buffer.byteLength(report) < SUMMARY_BYTES)
    appendFileSync(summary, report);
  printProblems(problems, registry);
  process.exitCode = hasErrors(problems) ? EXIT.failed : EXIT.done;
  if (outcome) console.log(printable(`${ENDINGS[outcome]} ${url ?? ''}`.trimEnd()));
  if (issueUrl !== undefined) console.log(printable(`What waits is listed in ${issueUrl}`));
}
