// What a group with `only` gets. The registry is narrowed before it is resolved, so no later pass can name the rest.
import type { Decision, Decisions } from '../decide/decide.ts';
import { extensionsOf, mainArchiveOf } from '../model/archives.ts';
import { namesPlugin, selects } from '../model/blocks.ts';
import type { Catalog } from '../model/catalog.ts';
import {
  extensionKey,
  parseReference,
  pluginKey,
  splitExtensionId,
  type PluginName,
} from '../model/ids.ts';
import type { Registry, Selector } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { without } from '../util/collections.ts';

/** Whether an item of `only` names a release: by its plug-in, or by the extension that editors get from it. */
export function isNamedBy(selector: Selector, { release }: Decision): boolean {
  const { facts, ownership } = mainArchiveOf(release) ?? {};
  const id = ownership ? undefined : facts?.extension.id;
  return namesPlugin(selector, release) || (id !== undefined && selects([selector.plugin], id));
}

export interface Subset {
  /** The keys of the plug-ins that are named, and of those that they need. */
  readonly keys: ReadonlySet<string>;
  /** The ids of all that they need, hosted or not, in lower case. */
  readonly needed: ReadonlySet<string>;
}

/** A release that is blocked or waits is not in the `whole` catalog, and so brings nothing in. */
export function subsetOf(
  only: readonly Selector[],
  { releases }: Decisions,
  whole: Catalog,
): Subset {
  const named = releases.filter((it) => only.some((selector) => isNamedBy(selector, it)));
  const keys = new Set(named.map((it) => pluginKey(it.release)));
  const needed = new Set<string>();
  const byKey = new Map(whole.plugins.map((it) => [pluginKey(it), it.releases]));
  // A set visits what is added to it while it is walked.
  for (const key of keys) {
    for (const { id, plugin } of byKey.get(key)?.flatMap((it) => it.dependencies) ?? []) {
      needed.add(id.toLowerCase());
      if (!whole.without?.includes(id.toLowerCase()))
        keys.add(pluginKey(plugin ?? splitExtensionId(id)));
    }
  }
  return { keys, needed };
}

/** The registry and its decisions as they would be if it had nothing but the subset. */
export function narrowToSubset(
  registry: Registry,
  decisions: Decisions,
  only: readonly Selector[],
  { keys, needed }: Subset,
): [Registry, Decisions] {
  const has = (plugin: PluginName) => keys.has(pluginKey(plugin));
  const releases = decisions.releases.filter((it) => has(it.release));
  const selectors = [
    ...only.map((it) => it.plugin),
    ...needed,
    ...releases.flatMap(({ entry: { release } }) => [
      extensionKey(release),
      ...extensionsOf(release).map(({ id }) => id.toLowerCase()),
    ]),
  ];
  const publishers = new Set(selectors.map((id) => `${splitExtensionId(id).publisher}.*`));
  const concerns = (id: string) =>
    publishers.has(extensionKey(id)) || selects(selectors, extensionKey(id));
  const hosted = new Set([...keys].map(extensionKey));
  const isMember = (id: string) => hosted.has(extensionKey(id));
  const asked = [...only.map((it) => it.plugin), ...without([...needed], registry.without)];

  return [
    {
      ...registry,
      entries: registry.entries.filter((it) => has(it.release)),
      sourceConfigs: registry.sourceConfigs.filter(has),
      locks: new Map([...registry.locks].filter(([key]) => keys.has(key))),
      blocks: registry.blocks.filter((it) => concerns(it.plugin)),
      hits: registry.hits.filter((it) => concerns(it.id)),
      without: registry.without.filter((id) => needed.has(id)),
      // Of `acme.*` and `acme.tool`, whichever list has which, the group gets the narrower.
      allow: registry.allow.flatMap(({ plugin, at }) =>
        (selects(asked, plugin) ? [plugin] : asked.filter((id) => selects([plugin], id))).map(
          (id) => ({ plugin: id, at }),
        ),
      ),
      assemblies: registry.assemblies.filter(({ members }) =>
        members.every((it) => isMember(it.plugin)),
      ),
    },
    {
      ...decisions,
      releases: releases.map((it) => ({
        ...it,
        release: withSuccessorAmong(it.release, isMember),
      })),
    },
  ];
}

function withSuccessorAmong(release: Release, isMember: (id: string) => boolean): Release {
  const { deprecation } = release;
  if (!deprecation) return release;
  const { migrateTo, replacement, disallowInstall } = deprecation;
  const named = [migrateTo && (parseReference(migrateTo)?.plugin ?? migrateTo), replacement?.id];
  return named.every((id) => id === undefined || isMember(id))
    ? release
    : { ...release, deprecation: { disallowInstall } };
}
