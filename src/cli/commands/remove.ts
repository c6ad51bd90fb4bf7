import type { Command } from 'commander';
import { join } from 'node:path';
import type { RemoveOptions } from '../../curate/remove.ts';
import { hasErrors } from '../../model/problem.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { section } from '../report/columns.ts';
import { printProblems, printWait } from '../report/text.ts';

type Options = RemoveOptions & { readonly registry?: string };

export function addRemove(program: Command): void {
  program
    .command('remove')
    .alias('rm')
    .description('take plug-ins out, with the dependencies that only they need')
    .argument('<id...>', 'such as acme.tool')
    .option('--force', 'remove it even if another plug-in depends on it')
    .option('--registry <dir>', REGISTRY_HELP)
    .action(run);
}

async function run(ids: string[], { registry: given, force }: Options): Promise<void> {
  const { remove } = await import('../../curate/remove.ts');
  const registry = registryOrDefault(given);
  const { removed, files, kept, problems } = await remove(registry, ids, {
    force,
    onWait: printWait,
  });
  printProblems(problems, registry);
  process.exitCode = hasErrors(problems) ? EXIT.failed : EXIT.done;
  if (!removed) {
    console.error('Nothing was removed.');
    return;
  }
  const rows = (paths: readonly string[]) => paths.map((it) => [join(registry, it)]);
  const lines = [
    ...section(
      'Removed',
      removed.map(({ id, isDependency }) => [
        id,
        isDependency ? 'a dependency that nothing else needs' : '',
      ]),
    ),
    ...section('Deleted', rows(files)),
    ...section('Kept, because another plug-in uses it or it is no part of an entry', rows(kept)),
    'It takes effect with the next "pegboard build".',
  ];
  console.log(lines.join('\n'));
}
