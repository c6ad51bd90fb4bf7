import type { Catalog } from '../../model/catalog.ts';
import { FileTypes } from '../../model/file-types.ts';
import { pluginId } from '../../model/ids.ts';
import { lineageOf } from '../../model/project-types.ts';
import type { ProjectType } from '../../model/schemas/api.ts';
import type { PluginSummary } from '../../model/summary.ts';
import { activatedBy, worthRecommending } from '../../resolve/for-files.ts';
import type { Unread } from '../../site/advice-views.ts';
import { SITE_PATHS, type PageDraft } from '../../site/page.ts';

/** The source files that a project of a built-in type has, beside those that identify it. */
const SOURCE_FILES = new Map([
  ['java', ['Main.java']],
  ['node', ['index.js', 'index.ts']],
  ['python', ['main.py']],
  ['go', ['main.go']],
  ['rust', ['main.rs']],
  ['dotnet', ['Program.cs', 'Program.fs']],
  ['php', ['index.php']],
  ['cpp', ['main.c', 'main.cpp']],
]);

/** A page for each type and one for all. Beside the plug-ins that a type names, they have those that `recommend` finds by its files. */
export function projectTypePages(
  { projectTypes, fileTypes, plugins }: Catalog,
  summaries: ReadonlyMap<string, PluginSummary>,
  unread: Unread,
): PageDraft[] {
  const byId = new Map(plugins.map((plugin) => [pluginId(plugin), plugin]));
  const [known, guessed] = [new FileTypes(fileTypes), new FileTypes(unread.guesses)];
  const titled = (types: readonly ProjectType[]) => types.map(({ id, title }) => ({ id, title }));
  const unreadCount = unread.count;

  const pages = projectTypes.map((type) => {
    const files = lineageOf(type, projectTypes)
      .filter((it) => !type.mixin || it.mixin)
      .flatMap(sampleFilesOf);
    const handlersIn = (languages: FileTypes) =>
      files.flatMap((file) => languages.forPath(file)).flatMap((it) => it.plugins);
    const started = activatedBy(plugins, files).map(({ plugin }) => pluginId(plugin));
    const recommended = worthRecommending(
      [...new Set([...type.plugins, ...handlersIn(known), ...started])].flatMap(
        (id) => byId.get(id) ?? [],
      ),
      (plugin) => type.plugins.includes(pluginId(plugin)),
    ).map(pluginId);
    const summarized = (ids: readonly string[]) =>
      [...new Set(ids)].flatMap((id) => summaries.get(id) ?? []);
    return {
      view: 'project-type',
      path: SITE_PATHS.projectType(type.id),
      type,
      parents: titled(projectTypes.filter(({ id }) => type.parents.includes(id))),
      heirs: titled(projectTypes.filter(({ parents }) => parents.includes(type.id))),
      plugins: summarized(type.plugins),
      suited: summarized(recommended.filter((id) => !type.plugins.includes(id))),
      guessed: summarized(handlersIn(guessed).filter((id) => !recommended.includes(id))),
      unreadCount,
    } satisfies PageDraft;
  });
  const types = pages.map((it) => ({
    ...it.type,
    pluginCount: it.plugins.length + it.suited.length,
  }));
  return [{ view: 'project-types', path: SITE_PATHS.projectTypes, types, unreadCount }, ...pages];
}

/** The files of a small project of this type, with `*.{a,b}` as `name.a`. */
function sampleFilesOf({ id, files }: ProjectType): string[] {
  const named = files.map((glob) =>
    glob
      .replaceAll('**/', '')
      .replace(/\{([^,{}]*)[^{}]*\}/g, '$1')
      .replace(/\*+/g, 'name'),
  );
  return [...(SOURCE_FILES.get(id) ?? []), ...named];
}
