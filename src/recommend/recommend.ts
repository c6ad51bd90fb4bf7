import { join, posix } from 'node:path';
import { readHead } from '../archive/sniff.ts';
import { mainArchiveOf } from '../model/archives.ts';
import type { Catalog, Plugin } from '../model/catalog.ts';
import { FileTypes } from '../model/file-types.ts';
import { pluginId } from '../model/ids.ts';
import { wholeFile, type Problem } from '../model/problem.ts';
import type { FileType } from '../model/schemas/api.ts';
import { extensionNamedBy } from '../model/unread.ts';
import { activatedBy, worthRecommending } from '../resolve/for-files.ts';
import { loadAndResolve } from '../resolve/load-and-resolve.ts';
import { groupBy } from '../util/collections.ts';
import { utf16Of } from '../util/decode.ts';
import { quote } from '../util/text.ts';
import { listProjectFiles, MAX_FILES } from './project-files.ts';
import { detectProjects, type Detected } from './projects.ts';

export interface Recommendation {
  /** `publisher/name`. */
  readonly id: string;
  readonly displayName: string;
  /** What an editor installs it by. Absent if it is no VS Code extension, or its archive has not been read. */
  readonly extension?: string;
  readonly reasons: readonly string[];
}

export interface Advice {
  readonly projects: readonly { readonly path: string; readonly types: readonly string[] }[];
  readonly recommendations: readonly Recommendation[];
  /** Set if the folder has more files than were looked at. */
  readonly isPartial: boolean;
}

export interface RecommendResult {
  /** Absent if the registry has an error. */
  readonly advice?: Advice;
  readonly problems: readonly Problem[];
}

type PluginReason = readonly [id: string, text: string];

/** Only files without an extension are opened, and only this many. */
const MAX_FIRST_LINES = 1000;

/** The registry's plug-ins for a folder of code. It needs only the entries and the lock. */
export async function recommend(registry: string, folder: string): Promise<RecommendResult> {
  const files = listProjectFiles(folder);
  const { catalog, problems } = await loadAndResolve(registry, { mirror: false });
  if (!catalog) return { problems: problems.filter(({ severity }) => severity === 'error') };

  const detected = detectProjects(files, catalog.projectTypes);
  const projects = [...groupBy(detected, (it) => it.folder)].map(([path, here]) => ({
    path,
    types: here.map(({ type }) => type.id),
  }));
  const byType = byProjectType(detected);
  const inferred = [
    ...byActivation(
      catalog,
      files,
      projects.map(({ path }) => path),
    ),
    ...(await byLanguage(catalog, folder, files)),
  ];
  const reasons = groupBy([...byType, ...inferred], ([id]) => id);
  const byId = new Map(catalog.plugins.map((plugin) => [pluginId(plugin), plugin]));
  const plugins = worthRecommending(
    [...reasons.keys()].flatMap((id) => byId.get(id) ?? []),
    (plugin) => byType.some(([id]) => id === pluginId(plugin)),
  );
  const recommendations = plugins.map((it) =>
    toRecommendation(it, reasons.get(pluginId(it)) ?? []),
  );
  const unnamed = plugins.filter(
    ({ latest }, index) =>
      latest.type === 'VS Code extension' && !recommendations[index]?.extension,
  );
  return {
    advice: { projects, recommendations, isPartial: files.length === MAX_FILES },
    problems: unnamed.map(unreadWarning),
  };
}

const andMore = (amount: number) => (amount > 1 ? ` and ${amount - 1} more` : '');

function byProjectType(detected: readonly Detected[]): PluginReason[] {
  return [...groupBy(detected, ({ type }) => type)].flatMap(([type, places]) =>
    type.plugins.map((id): PluginReason => [
      id,
      `${type.title} project: ${quote(places[0].file)}${andMore(places.length)}`,
    ]),
  );
}

/** An editor tries `workspaceContains` from the top, and so would from any sub-project that is opened. */
function byActivation(
  { plugins }: Catalog,
  files: readonly string[],
  projects: readonly string[],
): PluginReason[] {
  const folders = projects.filter((path) => path !== '.').map((path) => `${path}/`);
  return activatedBy(plugins, files, folders).map(({ plugin, glob, file }) => [
    pluginId(plugin),
    `It starts when there is ${quote(glob)}: ${quote(file)}`,
  ]);
}

async function byLanguage(
  { fileTypes }: Catalog,
  folder: string,
  files: readonly string[],
): Promise<PluginReason[]> {
  const lookup = new FileTypes(fileTypes);
  const uses: { type: FileType; file: string }[] = [];
  let opened = 0;
  for (const file of fileTypes.length > 0 ? files : []) {
    let types = lookup.forPath(file);
    if (types.length === 0 && !posix.basename(file).includes('.') && opened++ < MAX_FIRST_LINES) {
      types = await lookup.forFirstLine(await startOf(join(folder, file)));
    }
    uses.push(...types.map((type) => ({ type, file })));
  }
  return [...groupBy(uses, ({ type }) => type)].flatMap(([type, found]) =>
    type.plugins.map((id): PluginReason => [
      id,
      `${type.name}: ${quote(found[0].file)}${andMore(found.length)}`,
    ]),
  );
}

/** As an editor shows it: without a byte-order mark, which a pattern such as `^#!` would miss. */
async function startOf(path: string): Promise<string> {
  const head = await readHead(path).catch(() => new Uint8Array());
  return new TextDecoder(utf16Of(head)).decode(head);
}

function toRecommendation(plugin: Plugin, reasons: readonly PluginReason[]): Recommendation {
  const { latest } = plugin;
  const { url = '', facts } = mainArchiveOf(latest) ?? {};
  const extension = facts?.extension.id ?? extensionNamedBy(url);
  return {
    id: pluginId(plugin),
    displayName: latest.displayName,
    extension: latest.type === 'VS Code extension' ? extension : undefined,
    reasons: reasons.map(([, text]) => text),
  };
}

function unreadWarning({ latest }: Plugin): Problem {
  return {
    ...wholeFile(latest.file),
    severity: 'warning',
    code: 'not-locked',
    message: `The archive of ${pluginId(latest)} has not been read, so its id for extensions.json is not known.`,
    fix: 'Run "pegboard refresh".',
  };
}
