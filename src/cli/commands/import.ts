import type { Command } from 'commander';
import { join } from 'node:path';
import type { Placed } from '../../curate/registry-editor.ts';
import { hasErrors, UsageError } from '../../model/problem.ts';
import { count, quote } from '../../util/text.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { collect } from '../repeatable.ts';
import { section } from '../report/columns.ts';
import { printProblems, tally } from '../report/text.ts';

interface Options {
  readonly registry?: string;
  readonly image?: readonly string[];
}

export function addImport(program: Command): void {
  program
    .command('import')
    .description(
      "write entries for a list of extensions, Che's files, or all that another registry has",
    )
    .argument(
      '<file|folder|url...>',
      'lists, catalogs, entries, folders and servers; "-" is standard input',
    )
    .option('--registry <dir>', REGISTRY_HELP)
    .option(
      '--image <folder=ref>',
      'the image of a sidecar that a catalog names by its folder (repeatable)',
      collect,
    )
    .action(run);
}

function parseImage(text: string): [folder: string, image: string] {
  const [, folder, image] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (folder && image) return [folder, image];
  throw new UsageError(
    `--image takes FOLDER=REF, such as java=quay.io/example/java:21, not ${quote(text)}.`,
  );
}

async function run(files: string[], { registry: given, image = [] }: Options): Promise<void> {
  const { importFiles } = await import('../../curate/import/import-files.ts');
  const registry = registryOrDefault(given);
  const { entries, problems } = await importFiles(registry, files, {
    images: Object.fromEntries(image.map(parseImage)),
  });
  printProblems(problems, registry);
  process.exitCode = hasErrors(problems) ? EXIT.failed : EXIT.done;
  if (!entries) {
    console.error(`The registry has ${tally(problems)}. Nothing was imported.`);
    return;
  }

  const rows = (outcome: Placed['outcome']) =>
    entries.filter((it) => it.outcome === outcome).map(({ file }) => [join(registry, file)]);
  const [written, kept] = [rows('written'), rows('kept')];
  const lines = [
    ...section('Written', written),
    ...section('Kept, although the import would have written something else', kept),
    `${count(written.length, 'file')} written, ${rows('unchanged').length} unchanged, ${kept.length} kept; ${tally(problems)}.`,
    ...(written.length > 0 ? ['Run "pegboard refresh" to lock what they name.'] : []),
  ];
  console.log(lines.join('\n'));
}
