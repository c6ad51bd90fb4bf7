import { Option, type Command } from 'commander';
import { join } from 'node:path';
import type { InitOptions } from '../../curate/init/init.ts';
import { section } from '../report/columns.ts';
import { printable } from '../report/text.ts';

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
        'gitea',
        'none',
      ]),
    )
    .option(
      '--upgrade',
      "replace .pegboard/ and the workflows that you have not edited with this version's",
    )
    .action(run);
}

async function run(folder: string, options: InitOptions): Promise<void> {
  const {
    written,
    kept,
    removed = [],
    differences = [],
    warnings,
  } = (await import('../../curate/init/init.ts')).init(folder, options);
  const rows = (files: readonly string[]) => files.map((file) => [join(folder, file)]);
  const lines = [
    ...section('Written', rows(written)),
    ...section('Deleted, because no workflow calls them', rows(removed)),
    ...section('Already there, and left as they are', rows(kept)),
    ...section(folder === '.' ? 'Next' : `Next, in ${folder}`, options.upgrade ? [] : NEXT_STEPS),
  ];
  console.log(lines.join('\n').trimEnd());
  if (differences.length > 0)
    console.log(
      `\nYou have edited these. Take over what you need, or delete one and run "pegboard init".\n`,
    );
  for (const line of differences.flatMap((it) => it.split('\n'))) console.log(printable(line));
  for (const warning of warnings) console.error(`\nWarning: ${warning}`);
}
