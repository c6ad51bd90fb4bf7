import type { Command } from 'commander';
import { join } from 'node:path';
import type { Advice } from '../../recommend/recommend.ts';
import { count } from '../../util/text.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { section } from '../report/columns.ts';
import { printProblems } from '../report/text.ts';
import { formatOption } from '../rows.ts';

interface Options {
  readonly registry?: string;
  readonly write?: boolean;
  readonly format: 'text' | 'json';
}

export function addRecommend(program: Command): void {
  program
    .command('recommend')
    .description("find the registry's plug-ins for a project")
    .argument('<dir>', "the project's folder")
    .option('--registry <dir>', REGISTRY_HELP)
    .option('--write', "add them to the project's .vscode/extensions.json")
    .addOption(formatOption('how to show them'))
    .action(run);
}

async function run(folder: string, { registry: given, write, format }: Options): Promise<void> {
  const { recommend } = await import('../../recommend/recommend.ts');
  const registry = registryOrDefault(given);
  const { advice, problems } = await recommend(registry, folder);
  printProblems(problems, registry);
  if (!advice) {
    process.exitCode = EXIT.failed;
    return;
  }
  console.log(
    format === 'json' ? JSON.stringify(advice, undefined, 2) : toLines(advice).join('\n').trimEnd(),
  );
  if (!write) return;

  const { addRecommendations, EXTENSIONS_FILE } =
    await import('../../recommend/extensions-file.ts');
  const { added, problem } = addRecommendations(
    folder,
    advice.recommendations.flatMap((it) => it.extension ?? []),
  );
  if (problem) {
    printProblems([problem], folder);
    process.exitCode = EXIT.failed;
  } else
    console.error(`Added ${count(added.length, 'extension')} to ${join(folder, EXTENSIONS_FILE)}.`);
}

function toLines({ projects, recommendations, isPartial }: Advice): string[] {
  return [
    ...section(
      'Projects',
      projects.map(({ path, types }) => [path, types.join(', ')]),
    ),
    ...section(
      'Plug-ins',
      recommendations.flatMap(({ id, reasons }) =>
        reasons.map((reason, index) => [index === 0 ? id : '', reason]),
      ),
    ),
    ...(recommendations.length > 0
      ? []
      : ['The registry has nothing to recommend for this folder.']),
    ...(isPartial ? ['The folder has very many files, so the deepest were not looked at.'] : []),
  ];
}
