import { relative, sep } from 'node:path';
import type { SourceText } from '../../load/source-text.ts';
import type { Place } from '../../load/yaml/place.ts';
import { hasKey, looksLikeJson, parseJson, parseYaml } from '../../load/yaml/read.ts';
import { hasErrors, Problems, sortProblems, wholeFile, type Problem } from '../../model/problem.ts';
import type { RunOptions } from '../../model/run-options.ts';
import { Shelf, type Placed } from '../shelf.ts';
import { requireImage } from '../starter.ts';
import { importChePlugin, importEditor } from './che-items.ts';
import type { ImportContext, Imported } from './context.ts';
import { itemsOf, readJsonList, readLines, toSources, type Listed } from './lists.ts';
import { Losses } from './losses.ts';
import { readInput, requireInput, STANDARD_INPUT } from './read-input.ts';
import { importTheiaCatalog } from './theia-catalog.ts';

export interface ImportOptions extends RunOptions {
  /** The image for each folder that a Theia catalog builds a sidecar from. */
  readonly images?: Readonly<Record<string, string>>;
}

export interface ImportResult {
  /** Absent if the registry has an error, in which case nothing was written. */
  readonly entries?: readonly Placed[];
  /** An error is an item that was left out, and a warning a part of one. */
  readonly problems: readonly Problem[];
}

interface Contents {
  readonly imported?: readonly Imported[];
  readonly listed?: readonly Listed[];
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
  const shelf = await Shelf.open(path);
  if (Array.isArray(shelf)) return { problems: shelf };

  const problems = new Problems();
  const contents: Contents[] = [];
  for (const file of new Set(files)) {
    const name = relative(path, file === STANDARD_INPUT ? '(standard input)' : file).replaceAll(
      sep,
      '/',
    );
    const source = await readInput(file, name, problems);
    const losses = new Losses(problems);
    if (source)
      contents.push(await readContents(source, { shelf, losses, images, options }, problems));
    losses.report();
  }
  // A catalog says more about a plug-in than a list does, so its entry comes first.
  const proposals = [
    ...contents.flatMap(({ imported = [] }) => imported),
    ...toSources(
      contents.flatMap(({ listed = [] }) => listed),
      shelf.registry.refresh.openvsx,
      problems,
    ),
  ];
  const entries = proposals.map((proposal) => {
    const placed = shelf.place(proposal);
    if (placed.outcome === 'blocked') {
      const message = `${placed.id} is blocked, so it is not imported.`;
      problems.warning(proposal.at, {
        code: 'not-carried-over',
        message,
        fix: `To have it, lift the block in ${placed.file}.`,
      });
    }
    return placed;
  });
  return { entries, problems: sortProblems(problems.list) };
}

/** The content tells the format, because these files go by many names. */
async function readContents(
  source: SourceText,
  context: ImportContext,
  problems: Problems,
): Promise<Contents> {
  const isJson = looksLikeJson(source);
  const isYaml = /^\s*(- |---|["']?\w+["']?:(\s|$))/m.test(source.text);
  const before = problems.list.length;
  let contents: Contents | undefined;
  if (!isJson && !isYaml) contents = { listed: readLines(source) };
  else {
    const top = context.losses.unlessFaulty(() =>
      (isJson ? parseJson : parseYaml)(source, problems),
    );
    contents = top && (await readTree(top, context));
  }
  if (
    !contents?.imported?.length &&
    !contents?.listed?.length &&
    !hasErrors(problems.list.slice(before))
  ) {
    problems.error(wholeFile(source.file), {
      code: 'not-imported',
      message: 'This file names no plug-in in a form that can be imported.',
      fix: "Give one of Che's catalogs, an editor's devfile, openvsx-sync.json, extensions.json, devcontainer.json, or one id to a line.",
    });
  }
  return contents ?? {};
}

async function readTree(top: Place, context: ImportContext): Promise<Contents> {
  const each = (places: readonly Place[], read: typeof importEditor) =>
    places.flatMap((place) => context.losses.unlessFaulty(() => read(place, context)) ?? []);
  if (hasKey(top, 'schemaVersion')) return { imported: each([top], importEditor) };
  const plugins = itemsOf(top.at('plugins'));
  const isChePlugin = (item: Place) => hasKey(item, 'containers');
  return {
    imported: [
      ...each(itemsOf(top.at('editors')), importEditor),
      ...each(plugins.filter(isChePlugin), importChePlugin),
      ...(await importTheiaCatalog(
        plugins.filter((it) => !isChePlugin(it)),
        context,
      )),
    ],
    listed: readJsonList(top, context.losses),
  };
}
