import type { Command } from 'commander';
import type { CacheOptions } from '../../curate/cache.ts';
import { UsageError } from '../../model/problem.ts';
import { grouped } from '../../util/text.ts';
import { EXIT } from '../exit.ts';
import { table } from '../report/columns.ts';
import { printProblems, printWait } from '../report/text.ts';
import { formatOption, type RowOptions } from '../rows.ts';

export function addCache(program: Command): void {
  program
    .command('cache')
    .description("show the cache's size, or prune it")
    .option(
      '--prune <registry...>',
      'remove what none of these needs. Name all that use this cache',
    )
    .option('--dry-run', 'with --prune: show what it would remove')
    .addOption(formatOption())
    .action(run);
}

async function run({ format, ...options }: CacheOptions & RowOptions): Promise<void> {
  if (options.dryRun && !options.prune) throw new UsageError('--dry-run needs --prune.');
  const { cache } = await import('../../curate/cache.ts');
  const { formatBytes } = await import('../../model/quantities.ts');
  const { folder, kinds, problems } = await cache({ ...options, onWait: printWait });
  printProblems(problems, '');
  if (!kinds) {
    console.error(
      'Nothing was removed, because a registry with an error may need more than it seems to.',
    );
    process.exitCode = EXIT.failed;
    return;
  }
  if (format === 'json') {
    console.log(JSON.stringify({ folder, kinds }, undefined, 2));
    return;
  }
  const rows = kinds.map(({ kind, files, bytes, removedFiles, removedBytes }) => [
    kind,
    grouped(files),
    formatBytes(bytes),
    removedFiles > 0 ? `${grouped(removedFiles)} (${formatBytes(removedBytes)})` : '',
  ]);
  const total = (key: 'bytes' | 'removedBytes') =>
    formatBytes(kinds.reduce((sum, it) => sum + it[key], 0));
  const [head, verb] = options.dryRun ? ['To remove', 'would free'] : ['Removed', 'freed'];
  console.log(table(['Kind', 'Files', 'Size', head], rows).join('\n'));
  console.log(
    options.prune
      ? `\nPruning ${verb} ${total('removedBytes')}, leaving ${total('bytes')} in ${folder}.`
      : `\n${total('bytes')} in ${folder}.`,
  );
}
