// What `allow` and a group's `only` give editors. A change to these changes the state of no release.
import { allowedInEffect } from '../../decide/allow.ts';
import type { Decisions } from '../../decide/decide.ts';
import type { Catalog } from '../../model/catalog.ts';
import { pluginKey, toSlashedId } from '../../model/ids.ts';
import type { Registry } from '../../model/registry.ts';
import { resolveGroup } from '../../resolve/groups.ts';

export interface Access {
  /** `publisher/name`, or `publisher/*`. */
  readonly id: string;
  /** The group with `only` that gets it, or null for an item of `allow`. */
  readonly group: string | null;
}

export interface AccessChange extends Access {
  readonly change: 'added' | 'removed';
}

export function accessIn(registry: Registry, decisions: Decisions, catalog: Catalog): Access[] {
  const subsets = registry.groups
    .filter((it) => it.only)
    .map((it) => ({ group: it.name, own: resolveGroup(registry, decisions, catalog, it).catalog }));
  return [{ group: null, own: { ...catalog, plugins: [] } }, ...subsets].flatMap(({ group, own }) =>
    [...own.plugins.map(pluginKey), ...allowedInEffect(own).map(toSlashedId)].map((id) => ({
      id,
      group,
    })),
  );
}

export function compareAccess(before: readonly Access[], after: readonly Access[]): AccessChange[] {
  const keyOf = ({ id, group }: Access) => `${group ?? ''} ${id}`;
  const onlyIn = (some: readonly Access[], others: readonly Access[]) => {
    const known = new Set(others.map(keyOf));
    return some.filter((it) => !known.has(keyOf(it)));
  };
  return [
    ...onlyIn(after, before).map((it) => ({ ...it, change: 'added' as const })),
    ...onlyIn(before, after).map((it) => ({ ...it, change: 'removed' as const })),
  ];
}

/** To follow the id. */
export function describeAccess({ group, change }: AccessChange): string {
  return group === null
    ? `${change === 'added' ? 'now' : 'no longer'} allowed from the editors' own marketplace`
    : `${change === 'added' ? 'added to' : 'removed from'} the subset of ${group}`;
}
