import type { Command } from 'commander';
import type { BuildOptions } from '../../build/options.ts';
import { hasErrors } from '../../model/problem.ts';
import { count, grouped } from '../../util/text.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { describeSize, printProblems, printWait, tally } from '../report/text.ts';
import { formatOption, printJson, type RowOptions } from '../rows.ts';

type Options = BuildOptions & RowOptions & { readonly out: string };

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
    .option(
      '--keep-going',
      'for a mirror: leave out the releases whose archives cannot be had, and exit with 1',
    )
    .option('--revision <text>', 'stamp the output with this, such as the hash of its commit')
    .addOption(formatOption())
    .action(run);
}

async function run(given: string | undefined, { format, ...options }: Options): Promise<void> {
  const { buildIfChanged } = await import('../../build/build-if-changed.ts');
  const registry = registryOrDefault(given);
  const { size, problems, output } = await buildIfChanged(registry, {
    ...options,
    onWait: printWait,
  });
  printProblems(problems, registry);

  process.exitCode = hasErrors(problems) ? EXIT.failed : EXIT.done;
  if (format === 'json') printJson({ size, output, problems });
  else if (!size || !output) console.error(`Found ${tally(problems)}. Nothing was written.`);
  else {
    const found = hasErrors(problems) ? tally(problems) : count(problems.length, 'warning');
    const files = `${count(output.written, 'file')} written, ${grouped(output.unchanged)} unchanged, ${output.removed} removed`;
    console.log(
      `Built ${describeSize(size)} into ${options.out}${problems.length > 0 ? ` with ${found}` : ''}: ${files}.`,
    );
  }
}
