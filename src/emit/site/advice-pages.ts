import type { Catalog } from '../../model/catalog.ts';
import { pluginId } from '../../model/ids.ts';
import { isRunnable } from '../../model/release.ts';
import type { PluginSummary } from '../../model/summary.ts';
import { hasUnreadArchive } from '../../model/unread.ts';
import { planWorkspace } from '../../plan/plan-workspace.ts';
import { toPluginJson } from '../../formats/records.ts';
import { guessedFileTypesOf } from '../../resolve/file-types.ts';
import { PluginLookup } from '../../resolve/lookup.ts';
import { isForChe } from '../../site/audience.ts';
import { SITE_PATHS, type PageDraft } from '../../site/page.ts';
import { contributionsOf } from '../../cache/contributions.ts';
import { ownPages } from './own-pages.ts';
import { projectTypePages } from './project-type-pages.ts';

/** The pages that help to choose: by file, by kind of project, as a whole workspace, and in the curator's words. */
export async function advicePages(
  catalog: Catalog,
  summaries: readonly PluginSummary[],
): Promise<PageDraft[]> {
  const { fileTypes, assemblies } = catalog;
  const byId = new Map(summaries.map((it) => [it.id, it]));
  const offered = catalog.plugins.filter(({ latest }) => !latest.heldBack && !latest.deprecation);
  const notRead = offered.filter(({ latest }) => hasUnreadArchive(latest));
  const unread = { count: notRead.length, guesses: guessedFileTypesOf(notRead) };
  return [
    { view: 'file-types', path: SITE_PATHS.fileTypes, types: fileTypes, unread },
    ...projectTypePages(catalog, byId, unread),
    ...(isForChe(catalog.settings)
      ? [
          {
            view: 'workspace' as const,
            path: SITE_PATHS.workspace,
            assemblies: assemblies.map(({ name }) => name),
            editors: offered
              .filter(({ latest }) => latest.type === 'Che Editor' && isRunnable(latest))
              .map((it) => ({ id: pluginId(it), displayName: it.latest.displayName })),
          },
        ]
      : []),
    ...(await assemblyPages(catalog, byId)),
    ...(await ownPages(catalog.settings.pages ?? [])),
  ];
}

function assemblyPages(
  { assemblies, plugins }: Catalog,
  byId: ReadonlyMap<string, PluginSummary>,
): Promise<PageDraft[]> {
  const lookup = new PluginLookup(plugins);
  const records = {
    ids: () => Promise.resolve(plugins.map(pluginId)),
    get: (id: string) =>
      Promise.resolve(lookup.findAll(id).map((plugin) => toPluginJson(plugin, contributionsOf))[0]),
  };
  return Promise.all(
    assemblies.map(async ({ name, requests }): Promise<PageDraft> => {
      const plan = await planWorkspace(requests, records);
      const members = plan.plugins.flatMap(({ id }) => byId.get(id) ?? []);
      return {
        view: 'assembly',
        path: SITE_PATHS.assembly(name),
        name,
        requests,
        plan,
        plugins: members,
      };
    }),
  );
}
