import type { Command } from 'commander';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { printable, printProblems } from '../report/text.ts';
import { formatOption } from '../rows.ts';

interface Options {
  readonly registry?: string;
  readonly format: 'text' | 'json' | 'devfile';
  readonly offline?: boolean;
}

export function addPlan(program: Command): void {
  program
    .command('plan')
    .description('show what a workspace with these plug-ins would run')
    .argument('<id...>', 'publisher/name, and after "@" a version or a range')
    .option('--registry <dir>', REGISTRY_HELP)
    .addOption(formatOption('how to show it', 'devfile'))
    .option('--offline', 'use no network, and compare only the key bindings that the cache has')
    .action(run);
}

async function run(
  requests: string[],
  { registry: given, format, offline }: Options,
): Promise<void> {
  const registry = registryOrDefault(given);
  const { plan, baseUrl, problems } = await (
    await import('../../build/plan-from-registry.ts')
  ).plan(registry, requests, { offline });
  printProblems(problems, registry);
  process.exitCode = plan?.conflicts.length === 0 ? EXIT.done : EXIT.failed;
  if (!plan) return;

  if (format === 'json') console.log(JSON.stringify(plan, undefined, 2));
  else if (format === 'text')
    console.log((await import('../report/plan.ts')).planLines(plan).join('\n'));
  else {
    for (const { message } of plan.conflicts) console.error(`conflict: ${printable(message)}`);
    process.stdout.write((await import('../../plan/files.ts')).planToDevfile(plan, baseUrl));
  }
}
