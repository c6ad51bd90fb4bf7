import { attachContents } from './contents/attach.ts';
import { pluginId } from '../model/ids.ts';
import { Problems, sortProblems, type Problem } from '../model/problem.ts';
import type { RunOptions } from '../util/run-options.ts';
import type { Records } from '../plan/choose.ts';
import { planWorkspace } from '../plan/plan-workspace.ts';
import type { Plan } from '../plan/plan.ts';
import { toPluginJson } from '../formats/records.ts';
import { loadAndResolve } from '../resolve/load-and-resolve.ts';
import { readImageOverrides } from '../resolve/images/variables.ts';
import { PluginLookup } from '../resolve/lookup.ts';
import { reporterFor } from '../resolve/reporter.ts';
import { contributionsOf } from '../cache/contributions.ts';
import { withStore } from '../cache/with-store.ts';

export interface PlanOptions extends RunOptions {
  /** Uses no network. Key bindings are then compared only as far as the cache has the manifests. */
  readonly offline?: boolean;
}

export interface PlanResult {
  /** Absent if the registry has an error. */
  readonly plan?: Plan;
  readonly baseUrl?: string;
  /** The registry's errors, or what could not be fetched. Conflicts are in the plan. */
  readonly problems: readonly Problem[];
}

/** Plans a workspace from a registry folder, on the same records that a build publishes. */
export async function plan(
  path: string,
  requests: readonly string[],
  options: PlanOptions = {},
): Promise<PlanResult> {
  const { registry, catalog, problems } = await loadAndResolve(path, {
    images: readImageOverrides(options.env ?? process.env),
  });
  if (!catalog) return { problems: problems.filter(({ severity }) => severity === 'error') };
  const lookup = new PluginLookup(catalog.plugins);
  const found = new Problems();

  return withStore(registry.refresh, options, async (store) => {
    const context = { store, report: reporterFor(registry, found) };
    const recordsWith = (wanted: ReadonlySet<string>): Records => ({
      ids: () => Promise.resolve(catalog.plugins.map(pluginId)),
      async get(id) {
        const [plugin] = lookup.findAll(id);
        if (!plugin) return undefined;
        const needed = plugin.releases.filter(({ version }) =>
          wanted.has(`${pluginId(plugin)}/${version}`),
        );
        const [read] = await attachContents([{ ...plugin, releases: needed }], context);
        const releases = plugin.releases.map((it) => read?.releases[needed.indexOf(it)] ?? it);
        return toPluginJson({ ...plugin, releases }, contributionsOf);
      },
    });
    // The first pass tells which releases matter, so that no other's archive is fetched.
    const { plugins } = await planWorkspace(requests, recordsWith(new Set()));
    const planned = await planWorkspace(
      requests,
      recordsWith(new Set(plugins.map((it) => `${it.id}/${it.version}`))),
    );
    return { plan: planned, baseUrl: catalog.settings.baseUrl, problems: sortProblems(found.list) };
  });
}
