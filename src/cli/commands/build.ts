import type { Command } from 'commander';
import { count, grouped } from '../../util/text.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../registry-argument.ts';
import { describeSize, printProblems, printWait, tally } from '../report/text.ts';

interface Options {
  readonly out: string;
  readonly baseUrl?: string;
  readonly offline?: boolean;
  readonly mirror?: boolean;
  readonly assembly?: string;
}

export function addBuild(program: Command): void {
  program
    .command('build')
    .description('check a registry, then write its APIs and website')
    .argument('[registry]', REGISTRY_HELP)
    .option('--out <dir>', 'the folder to write to', 'out')
    .option('--base-url <url>', 'the address it will be published at (overrides pegboard.yaml)')
    .option('--offline', 'use no network, and leave out the READMEs and icons that the cache lacks')
    .option('--mirror', 'copy every archive and icon into the output, for an air gap')
    .option('--assembly <name>', 'publish only this set of plug-ins and what it depends on')
    .action(run);
}

async function run(given: string | undefined, options: Options): Promise<void> {
  const { buildIfChanged } = await import('../../build/build-if-changed.ts');
  const registry = registryOrDefault(given);
  const { size, problems, output } = await buildIfChanged(registry, {
    ...options,
    onWait: printWait,
  });
  printProblems(problems, registry);

  if (!size || !output) {
    console.error(`Found ${tally(problems)}. Nothing was written.`);
    process.exitCode = EXIT.failed;
    return;
  }
  const warnings = problems.length > 0 ? ` with ${count(problems.length, 'warning')}` : '';
  const files = `${count(output.written, 'file')} written, ${grouped(output.unchanged)} unchanged, ${output.removed} removed`;
  console.log(`Built ${describeSize(size)} into ${options.out}${warnings}: ${files}.`);
}
