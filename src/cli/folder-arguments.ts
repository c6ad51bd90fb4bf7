// A command's folder may be given as its argument or by an option, which every command has.
import type { Command } from 'commander';
import { statSync } from 'node:fs';
import { quote } from '../util/text.ts';

export const REGISTRY_HELP = 'the registry folder (default: registry/ if there is one, else ".")';

export function registryOrDefault(given: string | undefined): string {
  if (given !== undefined) return given;
  return statSync('registry', { throwIfNoEntry: false })?.isDirectory() ? 'registry' : '.';
}

/** Lets `--registry DIR` or `--out DIR` stand for the first argument of each command that has one of that name. */
export function acceptFolderOptions(program: Command): void {
  for (const command of program.commands) {
    const [name] = /^(registry|out)\b/.exec(command.registeredArguments[0]?.name() ?? '') ?? [];
    if (name === undefined) continue;
    command.option(`--${name} <dir>`, 'the same as the argument').hook('preAction', () => {
      const [argument, option] = [
        command.args[0],
        command.getOptionValue(name) as string | undefined,
      ];
      if (option === undefined) return;
      if (argument !== undefined && argument !== option)
        command.error(
          `error: ${quote(argument)} and --${name} ${quote(option)} both name the folder. Give one.`,
        );
      command.processedArgs[0] = option;
    });
  }
}
