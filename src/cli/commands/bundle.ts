import type { Command } from 'commander';
import type { BundleOptions } from '../../bundle/bundle.ts';
import { count, grouped } from '../../util/text.ts';
import { EXIT } from '../exit.ts';
import { printProblems } from '../report/text.ts';

export function addBundle(program: Command): void {
  program
    .command('bundle')
    .description('pack a built registry, or what changed in it, into one tar file')
    .argument('[out]', 'the folder that build wrote', 'out')
    .requiredOption('--to <file>', 'the tar file to write')
    .option(
      '--since <manifest>',
      'leave out what the other side has: its manifest, or the last bundle',
    )
    .action(run);
}

async function run(out: string, options: BundleOptions): Promise<void> {
  const { bundle } = await import('../../bundle/bundle.ts');
  const { formatBytes } = await import('../../model/quantities.ts');
  const { bundle: made, problems } = await bundle(out, options);
  printProblems(problems, out);
  process.exitCode = made ? EXIT.done : EXIT.failed;
  if (!made) return;
  const rest =
    options.since === undefined ? '' : `, and left out ${grouped(made.unchanged)} unchanged`;
  console.log(
    `Bundled ${count(made.files, 'file')} into ${options.to} (${formatBytes(made.size)})${rest}.`,
  );
  console.log(`Its SHA-256 is ${made.sha256}.`);
}
