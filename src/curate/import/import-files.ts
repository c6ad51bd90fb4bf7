import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, posix, relative, resolve, sep } from 'node:path';
import { pluginOfFolder } from '../../load/formats/source.ts';
import {
  hasErrors,
  Problems,
  sortProblems,
  UsageError,
  wholeFile,
  type Location,
  type Problem,
} from '../../model/problem.ts';
import { isWebUrl, requireBaseUrl } from '../../model/urls.ts';
import { fileMatches, hashFile } from '../../util/hash.ts';
import type { RunOptions } from '../../util/run-options.ts';
import { quoteAddress } from '../../util/text.ts';
import { isMarketplace } from '../extension-request.ts';
import { policyRefusal } from '../objections.ts';
import { RegistryEditor, type Placed } from '../registry-editor.ts';
import { requireImage } from '../starter.ts';
import type { ImportContext, Imported } from './context.ts';
import { listFolder } from './folder.ts';
import { notCarriedOver, notImported } from './lists/list-item.ts';
import { proposeListed, type List } from './lists/proposals.ts';
import { Losses } from './losses.ts';
import { withMoveIn } from './move-in.ts';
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

/** Writes entries for these lists, catalogs, entries, folders and servers. `-` is standard input. No file is replaced. */
export async function importFiles(
  path: string,
  given: readonly string[],
  options: ImportOptions = {},
): Promise<ImportResult> {
  const images = new Map(
    Object.entries(options.images ?? {}).map(([folder, image]) => [folder, requireImage(image)]),
  );
  const isFolder = (it: string) => statSync(it, { throwIfNoEntry: false })?.isDirectory() === true;
  const servers = given.filter(isWebUrl).map(requireServer);
  const folders = given.filter(isFolder).map((it) => [it, listFolder(it)] as const);
  const named = given.filter((it) => !isWebUrl(it) && !isFolder(it));
  named.forEach(requireInput);
  const files = [...named, ...folders.flatMap(([, it]) => it.files)];
  const registryEditor = await RegistryEditor.open(path);
  if (Array.isArray(registryEditor)) return { problems: registryEditor };

  const problems = new Problems();
  const context = { registryEditor, problems, images, options };
  const nameOf = (file: string) =>
    relative(path, file === STANDARD_INPUT ? '(standard input)' : file).replaceAll(sep, '/') || '.';
  const contents: (ImportedContents & List)[] = [];
  for (const file of new Set(files)) {
    const found = await readFile(file, nameOf(file), context);
    contents.push({ ...found, listed: found.listed ?? [], path: file });
  }
  // A catalog says more about a plug-in than a list does, so its entry comes first.
  const proposals = [
    ...contents.flatMap(({ imported = [] }) => imported),
    ...(await proposeListed(contents, context)),
  ];
  for (const [folder, { files: own, pluginFiles, archives }] of folders) {
    proposals.push(
      ...pluginFiles.flatMap((it) =>
        proposePluginFile(it, wholeFile(nameOf(it)), proposals, problems),
      ),
    );
    const settings = readdirSync(folder).find((it) => /^pegboard\.ya?ml$/i.test(it));
    if (settings !== undefined && resolve(folder) !== resolve(path))
      problems.warning(
        wholeFile(nameOf(join(folder, settings))),
        notCarriedOver(
          'These settings and their blocks are not imported, nor are locks and approvals. What that registry blocks could be published here.',
          'Before you refresh, copy "block" and the other keys that you want into your pegboard.yaml, and copy lock/, reviews/ and review-records/.',
        ),
      );
    if (own.length + pluginFiles.length + archives.length === 0)
      problems.error(
        wholeFile(nameOf(folder)),
        notImported(
          'This folder has no archive, entry or catalog.',
          "Name code-marketplace's --extensions-dir, or a copy of Che's registry. For Pegboard's built output, name the address that serves it. For an editor's own folder, name its extensions.json.",
        ),
      );
  }
  const entries: Placed[] = [];
  async function placeAll(all: readonly Imported[]): Promise<void> {
    for (const proposal of all) entries.push(...(await place(proposal, path, context)));
  }
  await placeAll(proposals);
  if (servers.length > 0 || folders.some(([, it]) => it.archives.length > 0))
    await withMoveIn(context, servers, async (moveIn) => {
      for (const [folder, { archives }] of folders)
        await placeAll(await moveIn.fromFiles(archives, wholeFile(nameOf(folder))));
      for (const base of servers) await placeAll(await moveIn.fromServer(base, wholeFile('.')));
    });
  return { entries, problems: sortProblems(problems.list) };
}

function requireServer(address: string): string {
  if (
    new URL(address).hostname === 'open-vsx.org' ||
    isMarketplace(address) ||
    /\.(vsix|theia)$/i.test(address)
  )
    throw new UsageError(
      `${quoteAddress(address)} is no registry of your own. Give one extension to "pegboard add", or import a list.`,
    );
  return requireBaseUrl(address.replace(/\/(api|vscode\/gallery|v3)\/?$/, '/'));
}

/** A plug-in's `latest.txt` or `source.yaml`. A pin goes where the entries beside it went. */
function proposePluginFile(
  file: string,
  at: Location,
  entries: readonly Imported[],
  problems: Problems,
): Imported[] {
  const folder = posix.dirname(at.file);
  const sibling = entries.find((it) => posix.dirname(posix.dirname(it.at.file)) === folder);
  const segments = resolve(file).split(sep).slice(0, -1);
  const plugin =
    sibling?.plugin ?? pluginOfFolder(segments.slice(segments.lastIndexOf('plugins') + 1));
  if (plugin)
    return [
      {
        plugin,
        keepsSpelling: sibling?.keepsSpelling,
        name: basename(file),
        content: readFileSync(file, 'utf8'),
        at,
      },
    ];
  problems.error(
    at,
    notImported(
      "This file is not in a plug-in's own folder.",
      'Copy it to plugins/<publisher>/<name>/.',
    ),
  );
  return [];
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
    (registryEditor.hasArchive(proposal) ||
      (await fileMatches(join(registry, placed.file), await hashFile(content.copyOf))));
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
  const inFile = { ...context, ...input, losses, openvsx, path };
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
      fix: "Give one id to a line, an editor's or a dev container's list of extensions, a script that installs them, a plug-in's meta.yaml, or one of Che's catalogs.",
    });
  return contents;
}
