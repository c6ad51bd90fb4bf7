import { Option, type Command } from 'commander';
import { hasErrors, type Problem } from '../../model/problem.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { formatAnnotation } from '../report/github.ts';
import { describeSize, printProblems, tally } from '../report/text.ts';
import { printJson } from '../rows.ts';

interface Options {
  readonly strict?: boolean;
  readonly format: 'text' | 'json' | 'github' | 'gitlab';
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('report every problem in a registry')
    .argument('[registry]', REGISTRY_HELP)
    .option('--strict', 'treat warnings as errors')
    .addOption(
      new Option('--format <format>', 'how to report')
        .choices(['text', 'json', 'github', 'gitlab'])
        .default('text'),
    )
    .action(run);
}

async function run(given: string | undefined, { strict, format }: Options): Promise<void> {
  const { check } = await import('../../resolve/check.ts');
  const { sizeOf } = await import('../../model/catalog.ts');
  const registry = registryOrDefault(given);
  const { catalog, problems: found, notes } = await check(registry);
  const problems = strict ? found.map((it): Problem => ({ ...it, severity: 'error' })) : found;
  process.exitCode = hasErrors(problems) ? EXIT.failed : EXIT.done;

  if (format === 'json') {
    printJson({ problems, notes });
    return;
  }
  if (format === 'gitlab') {
    const { toCodeQuality } = await import('../report/gitlab.ts');
    // The report goes to a file, so the job's log needs them too.
    printProblems(problems, registry);
    console.log(JSON.stringify(toCodeQuality(problems, registry), undefined, 2));
    return;
  }
  const all = [...problems, ...(notes ?? []).map((it) => ({ ...it, severity: 'note' as const }))];
  if (format === 'text') printProblems(all, registry);
  else for (const problem of all) console.log(formatAnnotation(problem, registry));
  console.log(
    `${catalog ? `Checked ${describeSize(sizeOf(catalog))}:` : 'Found'} ${tally(problems)}.`,
  );
}
