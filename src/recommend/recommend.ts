import { join, posix } from 'node:path';
import { readHead } from '../archive/sniff.ts';
import { extensionsOf, mainArchiveOf } from '../model/archives.ts';
import type { Catalog, Plugin } from '../model/catalog.ts';
import { FileTypes } from '../model/file-types.ts';
import { extensionKey, pluginId } from '../model/ids.ts';
import type { Problem } from '../model/problem.ts';
import type { FileType } from '../model/schemas/api.ts';
import { loadAndResolve } from '../resolve/load-and-resolve.ts';
import { getOrInsert, groupBy } from '../util/collections.ts';
import { utf16Of } from '../util/decode.ts';
import { globMatcher } from '../util/glob.ts';
import { quote } from '../util/text.ts';
import { listProjectFiles, MAX_FILES } from './project-files.ts';
import { detectProjects, type Detected } from './projects.ts';

export interface Recommendation {
  /** `publisher/name`. */
  readonly id: string;
  readonly displayName: string;
  /** What an editor installs it by. Absent if it is no VS Code extension. */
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
  return {
    advice: {
      projects,
      recommendations: merge(catalog, byType, inferred),
      isPartial: files.length === MAX_FILES,
    },
    problems: [],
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
  const starts = projects.filter((path) => path !== '.').map((path) => `${path}/`);
  const found = new Map<string, string | undefined>();
  function firstMatch(glob: string): string | undefined {
    const [anywhere, here] = [globMatcher(`**/${glob}`), globMatcher(glob)];
    return files.find(
      (file) =>
        anywhere(file) &&
        ['', ...starts].some((start) => file.startsWith(start) && here(file.slice(start.length))),
    );
  }
  return plugins.flatMap((plugin) =>
    extensionsOf(plugin.latest)
      .flatMap((extension) => extension.workspaceContains)
      .flatMap((glob): PluginReason[] => {
        const file = getOrInsert(found, glob, () => firstMatch(glob.replace(/^\.?\//, '')));
        return file === undefined
          ? []
          : [[pluginId(plugin), `It starts when there is ${quote(glob)}: ${quote(file)}`]];
      })
      .slice(0, 1),
  );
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

/** What a project type names always counts. Of the rest, nothing deprecated does, and one plug-in for each extension. */
function merge(
  { plugins }: Catalog,
  named: readonly PluginReason[],
  inferred: readonly PluginReason[],
): Recommendation[] {
  const byId = new Map(plugins.map((plugin) => [pluginId(plugin), plugin]));
  const extensionOf = (plugin: Plugin) =>
    mainArchiveOf(plugin.latest)?.facts?.extension.id ?? extensionKey(plugin);
  const isNamed = (plugin: Plugin) => named.some(([id]) => id === pluginId(plugin));
  const rank = (plugin: Plugin) =>
    isNamed(plugin) ? 0 : extensionOf(plugin).toLowerCase() === extensionKey(plugin) ? 1 : 2;

  const reasons = groupBy([...named, ...inferred], ([id]) => id);
  const candidates = [...reasons.keys()]
    .flatMap((id) => byId.get(id) ?? [])
    .filter((it) => !it.latest.heldBack)
    .filter((it) => isNamed(it) || !it.latest.deprecation);
  const taken = new Set<string>();
  return candidates
    .sort((a, b) => rank(a) - rank(b))
    .filter((plugin) => {
      const isNew = isNamed(plugin) || !taken.has(extensionOf(plugin).toLowerCase());
      if (isNew) for (const { id } of extensionsOf(plugin.latest)) taken.add(id.toLowerCase());
      return isNew;
    })
    .map((plugin) => ({
      id: pluginId(plugin),
      displayName: plugin.latest.displayName,
      extension: plugin.latest.type === 'VS Code extension' ? extensionOf(plugin) : undefined,
      reasons: reasons.get(pluginId(plugin))?.map(([, text]) => text) ?? [],
    }));
}
