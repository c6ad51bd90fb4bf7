import { join } from 'node:path';
import { Option, type Command } from 'commander';
import type { InitOptions } from '../../curate/init.ts';
import { section } from '../report/columns.ts';

const NEXT_STEPS = [
  ['pegboard add redhat.vscode-yaml', 'add a plug-in'],
  ['pegboard import FILE && pegboard refresh', 'or a list that you have'],
  ['pegboard build && pegboard serve', 'see the result'],
];

export function addInit(program: Command): void {
  program
    .command('init')
    .description('start a registry, with its CI workflows')
    .argument('[dir]', 'the folder to start it in', '.')
    .addOption(
      new Option('--ci <service>', 'whose workflows to write (default: github)').choices([
        'github',
        'gitlab',
        'none',
      ]),
    )
    .option('--upgrade', "replace the tarball and schemas in .pegboard/ with this version's")
    .action(run);
}

async function run(folder: string, options: InitOptions): Promise<void> {
  const { written, kept, warnings } = (await import('../../curate/init.ts')).init(folder, options);
  const rows = (files: readonly string[]) => files.map((file) => [join(folder, file)]);
  const lines = [
    ...section('Written', rows(written)),
    ...section('Already there, and left as they are', rows(kept)),
    ...section(folder === '.' ? 'Next' : `Next, in ${folder}`, options.upgrade ? [] : NEXT_STEPS),
  ];
  console.log(lines.join('\n').trimEnd());
  for (const warning of warnings) console.error(`\nWarning: ${warning}`);
}
