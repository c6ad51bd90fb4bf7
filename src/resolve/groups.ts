import { decide, type Decisions } from '../decide/decide.ts';
import type { Catalog } from '../model/catalog.ts';
import { paths } from '../model/paths.ts';
import { Problems } from '../model/problem.ts';
import type { Group, Registry } from '../model/registry.ts';
import { resolveCatalog, type CatalogOptions } from './resolve-catalog.ts';
import { narrowToSubset, subsetOf } from './subset.ts';

/** The registry of one group. It can have no problem that `whole`, the catalog for everyone else, has not had. */
export function resolveGroup(
  loaded: Registry,
  decided: Decisions,
  whole: Catalog,
  group: Group,
  options: CatalogOptions = {},
): { registry: Registry; decisions: Decisions; catalog: Catalog } {
  const { name, ahead, only } = group;
  const own =
    ahead > 0 && decided.releases.some((it) => it.evidence.update)
      ? decide(loaded, group)
      : decided;
  const [registry, decisions] = only
    ? narrowToSubset(loaded, own, only, subsetOf(only, own, whole))
    : [loaded, own];
  const resolved =
    decisions === decided ? whole : resolveCatalog(registry, decisions, new Problems(), options);
  const { baseUrl } = whole.settings;
  const { extensionIds, publishers } = whole.blocked;
  const catalog: Catalog = {
    ...resolved,
    settings: {
      ...resolved.settings,
      baseUrl: baseUrl && baseUrl + paths.group(name),
      // The curator's pages may name any plug-in.
      pages: only ? undefined : resolved.settings.pages,
      group: { name, ahead, isSubset: only !== undefined },
    },
    isPartial: only && true,
    waitingReviews: only ? undefined : resolved.waitingReviews,
    // A machine may have what its group never got, so editors are told of every blocked id.
    blocked: { ...resolved.blocked, extensionIds, publishers },
  };
  return { registry, decisions, catalog };
}
