import type { Command } from 'commander';
import type { InstalledExtension, InstallOptions, InstallProgress } from '../../install/install.ts';
import { toDottedId } from '../../model/ids.ts';
import { hasErrors } from '../../model/problem.ts';
import { count } from '../../util/text.ts';
import { EXIT } from '../exit.ts';
import { collect } from '../repeatable.ts';
import { table } from '../report/columns.ts';
import { printable, printProblems } from '../report/text.ts';
import { formatOption, type RowOptions } from '../rows.ts';

export function addInstall(program: Command): void {
  program
    .command('install')
    .description('install extensions from a registry into an editor, or download them for an image')
    .argument('[id[@version]...]', 'such as acme.tool, acme.tool@1.2.3 or acme.tool@prerelease')
    .requiredOption('--from <url|dir>', "the registry's address, or the folder that build wrote")
    .option('--list <file>', 'take ids from any list that import reads (repeatable)', collect)
    .option('--editor <command>', "the editor's command, such as codium or cursor (default: code)")
    .option('--editor-version <version>', 'the version of VS Code in it, if it does not tell')
    .option(
      '--download <dir>',
      'run no editor: save the checked archives, and extensions.txt with their exact versions',
    )
    .option('--vscode <version>', 'with --download: the version of VS Code to choose builds for')
    .option(
      '--platform <name>',
      'with --download: the platform to choose builds for, such as linux-x64',
    )
    .option('--dry-run', 'print the choice, and install nothing')
    .addOption(formatOption())
    .action(run);
}

function showProgress({ step, extension: { id, version }, number, total }: InstallProgress): void {
  const verb = step === 'download' ? 'Downloading' : 'Installing';
  console.error(printable(`[${number}/${total}] ${verb} ${toDottedId(id)} ${version}`));
}

async function run(
  ids: string[],
  { format, ...options }: InstallOptions & RowOptions,
): Promise<void> {
  const { install } = await import('../../install/install.ts');
  const {
    extensions,
    problems,
    notes = [],
  } = await install(ids, { ...options, onProgress: showProgress });
  printProblems([...problems, ...notes.map((it) => ({ ...it, severity: 'note' as const }))]);
  process.exitCode = hasErrors(problems) ? EXIT.failed : EXIT.done;
  const verb = options.download === undefined ? 'installed' : 'downloaded';
  if (!extensions) console.error(`Nothing was ${verb}.`);
  else if (format === 'json') console.log(JSON.stringify({ extensions, notes }, undefined, 2));
  else {
    const describe = ({ outcome, replaces }: InstalledExtension) => {
      if (outcome === 'present') return 'already there';
      if (outcome === 'chosen' && !options.dryRun) return `not ${verb}`;
      return `${options.dryRun ? 'would be ' : ''}${verb}${replaces ? ` in place of ${replaces}` : ''}`;
    };
    const rows = extensions.map((it) => [
      toDottedId(it.id),
      it.version,
      it.platform,
      toDottedId(it.neededBy ?? ''),
      describe(it),
    ]);
    const installed = extensions.filter(({ outcome }) => outcome === verb).length;
    console.log(
      table(['Extension', 'Version', 'Platform', 'Needed by', 'Result'], rows).join('\n'),
    );
    const saved =
      options.download !== undefined && installed > 0
        ? ` to ${options.download}. Its extensions.txt gives the same again with --list`
        : '';
    const summary = options.dryRun
      ? `This was a dry run: nothing was ${verb}`
      : `${count(installed, 'extension')} ${verb}${saved}`;
    console.log(`\n${printable(summary)}.`);
  }
}
