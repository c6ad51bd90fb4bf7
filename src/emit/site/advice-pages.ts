import type { Catalog } from '../../model/catalog.ts';
import { pluginId } from '../../model/ids.ts';
import type { PluginSummary } from '../../model/summary.ts';
import { planWorkspace } from '../../plan/plan-workspace.ts';
import { toPluginJson } from '../../formats/records.ts';
import { PluginLookup } from '../../resolve/lookup.ts';
import { isForChe } from '../../site/audience.ts';
import { SITE_PATHS, type PageDraft } from '../../site/page.ts';
import { contributionsOf } from '../../cache/contributions.ts';

/** The pages that help to choose: by file, by kind of project, and as a whole workspace. */
export async function advicePages(
  catalog: Catalog,
  summaries: readonly PluginSummary[],
): Promise<PageDraft[]> {
  const { fileTypes, projectTypes, assemblies } = catalog;
  const byId = new Map(summaries.map((it) => [it.id, it]));
  const titled = (types: Catalog['projectTypes']) => types.map(({ id, title }) => ({ id, title }));
  return [
    { view: 'file-types', path: SITE_PATHS.fileTypes, types: fileTypes },
    { view: 'project-types', path: SITE_PATHS.projectTypes, types: projectTypes },
    ...projectTypes.map((type): PageDraft => ({
      view: 'project-type',
      path: SITE_PATHS.projectType(type.id),
      type,
      parents: titled(projectTypes.filter(({ id }) => type.parents.includes(id))),
      heirs: titled(projectTypes.filter(({ parents }) => parents.includes(type.id))),
      plugins: type.plugins.flatMap((id) => byId.get(id) ?? []),
    })),
    ...(isForChe(catalog.settings)
      ? [
          {
            view: 'workspace' as const,
            path: SITE_PATHS.workspace,
            assemblies: assemblies.map(({ name }) => name),
          },
        ]
      : []),
    ...(await assemblyPages(catalog, byId)),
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
