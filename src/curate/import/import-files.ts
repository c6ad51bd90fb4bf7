import { join, relative, sep } from 'node:path';
import { fileMatches, hashFile } from '../../util/hash.ts';
import { hasErrors, Problems, sortProblems, wholeFile, type Problem } from '../../model/problem.ts';
import type { RunOptions } from '../../util/run-options.ts';
import { policyRefusal } from '../objections.ts';
import { RegistryEditor, type Placed } from '../registry-editor.ts';
import { requireImage } from '../starter.ts';
import type { ImportContext, Imported } from './context.ts';
import { proposeListed, type List } from './lists/proposals.ts';
import { Losses } from './losses.ts';
import { readCatalog } from './read-catalog.ts';
import { readContents, type ImportedContents } from './read-contents.ts';
import { readInput, requireInput, STANDARD_INPUT } from './read-input.ts';

export interface ImportOptions extends RunOptions {
  /** The image for each folder that a Theia catalog builds a sidecar from. */
  readonly images?: Readonly<Record<string, string>>;
}

export interface ImportResult {
  /** Absent if the registry has an error, in which case nothing was written. */
  readonly entries?: readonly Placed[];
  /** An error means that an item was left out, and a warning that a part of an item was. */
  readonly problems: readonly Problem[];
}

/** Writes entries for the lists and catalogs in these files. `-` is standard input. No file is replaced. */
export async function importFiles(
  path: string,
  files: readonly string[],
  options: ImportOptions = {},
): Promise<ImportResult> {
  const images = new Map(
    Object.entries(options.images ?? {}).map(([folder, image]) => [folder, requireImage(image)]),
  );
  files.forEach(requireInput);
  const registryEditor = await RegistryEditor.open(path);
  if (Array.isArray(registryEditor)) return { problems: registryEditor };

  const problems = new Problems();
  const context = { registryEditor, problems, images, options };
  const contents: (ImportedContents & List)[] = [];
  for (const file of new Set(files)) {
    const name = relative(path, file === STANDARD_INPUT ? '(standard input)' : file);
    const found = await readFile(file, name.replaceAll(sep, '/'), context);
    contents.push({ ...found, listed: found.listed ?? [], path: file });
  }
  // A catalog says more about a plug-in than a list does, so its entry comes first.
  const proposals = [
    ...contents.flatMap(({ imported = [] }) => imported),
    ...(await proposeListed(contents, context)),
  ];
  const entries: Placed[] = [];
  for (const proposal of proposals) entries.push(...(await place(proposal, path, context)));
  return { entries, problems: sortProblems(problems.list) };
}

async function place(
  proposal: Imported,
  registry: string,
  { registryEditor, problems }: ImportContext,
): Promise<Placed[]> {
  const { content, at } = proposal;
  const refusal = policyRefusal(proposal, registryEditor.registry);
  if (refusal) {
    problems.error(at, refusal);
    return [];
  }
  const placed = registryEditor.place(proposal);
  if (placed.outcome === 'blocked')
    problems.warning(at, {
      code: 'not-carried-over',
      message: `${placed.id} is blocked, so it is not imported.`,
      fix: `To have it, lift the block in ${placed.file}.`,
    });
  const lookalike = placed.outcome === 'written' && registryEditor.lookalike(proposal);
  if (lookalike) problems.warning(at, lookalike);
  const isSameArchive =
    placed.outcome === 'kept' &&
    typeof content === 'object' &&
    'copyOf' in content &&
    (await fileMatches(join(registry, placed.file), await hashFile(content.copyOf)));
  return [isSameArchive ? { ...placed, outcome: 'unchanged' } : placed];
}

async function readFile(
  path: string,
  name: string,
  context: ImportContext,
): Promise<ImportedContents> {
  const { problems } = context;
  const before = problems.list.length;
  const input = await readInput(path, name, problems);
  if (!input) return {};
  const losses = new Losses(problems);
  const { openvsx } = context.registryEditor.registry.refresh;
  const inFile = { ...context, ...input, losses, openvsx };
  const contents = await readContents(inFile, (top) => readCatalog(top, inFile));
  losses.report();
  if (
    !contents.imported?.length &&
    !contents.listed?.length &&
    !hasErrors(problems.list.slice(before))
  )
    problems.error(wholeFile(name), {
      code: 'not-imported',
      message: 'This file names no plug-in in a form that can be imported.',
      fix: "Give one id to a line, an editor's or a dev container's list of extensions, a script that installs them, or one of Che's catalogs.",
    });
  return contents;
}
