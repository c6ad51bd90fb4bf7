import type { Command } from 'commander';
import { count, grouped } from '../../util/text.ts';
import { EXIT } from '../exit.ts';
import { printProblems, printWait } from '../report/text.ts';

export function addUnbundle(program: Command): void {
  program
    .command('unbundle')
    .description('check a bundle, and update a built registry from it')
    .argument('<file>', 'the file that bundle wrote')
    .option('--out <dir>', 'the folder to update. It may be served meanwhile', 'out')
    .action(run);
}

async function run(file: string, { out }: { out: string }): Promise<void> {
  const { unbundle } = await import('../../bundle/unbundle.ts');
  const { output, problems } = await unbundle(file, { out, onWait: printWait });
  printProblems(problems, '');
  process.exitCode = output ? EXIT.done : EXIT.failed;
  if (!output) {
    console.error(`Nothing in ${out} was changed.`);
    return;
  }
  const { written, unchanged, removed, manifestSha256 } = output;
  console.log(
    `Updated ${out}: ${count(written, 'file')} written, ${grouped(unchanged)} unchanged, ${grouped(removed)} removed.`,
  );
  console.log(`The manifest's SHA-256 is ${manifestSha256}.`);
}
