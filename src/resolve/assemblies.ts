import { blockOn, howToLift } from '../decide/blocks.ts';
import { bestOf } from '../decide/holds.ts';
import type { Plugin, Withheld } from '../model/catalog.ts';
import {
  extensionKey,
  pluginId,
  pluginKey,
  splitExtensionId,
  splitPluginId,
} from '../model/ids.ts';
import { Problems } from '../model/problem.ts';
import type { Assembly, Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { matching } from '../model/requests.ts';
import { unlessEmpty, without } from '../util/collections.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote } from '../util/text.ts';
import { linkDependencies } from './dependencies.ts';
import { PluginLookup } from './lookup.ts';
import { linkSuccessors } from './successors.ts';

/**
 * Reports the members that match no release. An unknown member is an error only in the assembly that is being
 * built. A blocked or waiting member is always a warning, because an error would keep the block from being
 * published.
 */
export function checkAssemblies(
  registry: Registry,
  plugins: readonly Plugin[],
  withheld: readonly Withheld[],
  chosen: Assembly | undefined,
  problems: Problems,
): void {
  const { assemblies } = registry;
  const lookup = new PluginLookup(plugins);
  const withheldLookup = new PluginLookup(withheld);
  for (const assembly of assemblies) {
    for (const { text, plugin: id, version, at } of assembly.members) {
      const [plugin] = lookup.findAll(id);
      if (plugin && matching(plugin.releases, version).length > 0) continue;
      const name = id.includes('/') ? splitPluginId(id) : splitExtensionId(id);
      const [{ reason } = blockOn(registry, [name], version) ?? { reason: undefined }] = matching(
        withheldLookup.findAll(id),
        version,
      );
      if (reason) {
        const isWaiting = reason === 'review';
        problems.warning(at, {
          code: isWaiting ? 'waiting' : 'blocked-member',
          message: `${quote(text)} ${isWaiting ? 'waits for review' : 'is blocked'}, so the assembly ${assembly.name} goes without it.`,
          fix: `Remove it here, or ${isWaiting ? 'approve it: see "pegboard review"' : howToLift(reason, extensionKey(id))}.`,
        });
        continue;
      }
      problems.add(assembly === chosen ? 'error' : 'warning', at, {
        code: 'unknown-plugin',
        message: `Nothing in the registry matches ${quote(text)}.`,
        fix: plugin
          ? `The latest version of ${pluginId(plugin)} is ${plugin.latest.version}.`
          : `${didYouMean(id, lookup.spellings())}Add it, or remove it here.`,
      });
    }
  }
}

/** The releases that an assembly names, and every release of what those depend on. */
export function narrowTo(
  assembly: Assembly,
  plugins: readonly Plugin[],
  registry: Registry,
): Plugin[] {
  const { members } = assembly;
  const lookup = new PluginLookup(plugins);
  const releasesOf = (id: string) => lookup.findAll(id)[0]?.releases ?? [];
  const kept = new Set<Release>(
    members.flatMap(({ plugin, version }) => matching(releasesOf(plugin), version)),
  );
  const named = new Set([...kept].map(pluginKey));
  // A set visits what is added to it while it is walked.
  for (const { dependencies } of kept) {
    const keys = dependencies.flatMap(({ plugin }) => (plugin ? pluginKey(plugin) : []));
    for (const release of keys.filter((key) => !named.has(key)).flatMap(releasesOf))
      kept.add(release);
  }

  const narrowed = plugins.flatMap((plugin) => {
    const releases = plugin.releases.filter((release) => kept.has(release));
    const latest = kept.has(plugin.latest) ? plugin.latest : bestOf(releases);
    const waiting = plugin.waiting && unlessEmpty(withheldIn(assembly, plugin.waiting, [...kept]));
    return latest ? { ...plugin, latest, releases, waiting } : [];
  });
  // Links that now lead out of the assembly are expected, so their problems are dropped.
  return linkDependencies(
    linkSuccessors(narrowed, registry, new Problems()),
    registry,
    new Problems(),
  );
}

/** Of the withheld releases, those that an assembly names or that its `releases` depend on. */
export function withheldIn(
  { members }: Assembly,
  withheld: readonly Withheld[],
  releases: readonly Release[],
): Withheld[] {
  const lookup = new PluginLookup(withheld);
  const named = members.map(({ plugin }) => extensionKey(plugin));
  const needed = releases.flatMap(({ dependencies }) =>
    dependencies.map(({ id }) => id.toLowerCase()),
  );
  const own = new Set([
    ...members.flatMap(({ plugin, version }) => matching(lookup.findAll(plugin), version)),
    ...without(needed, named).flatMap((id) => lookup.findAll(id)),
  ]);
  return withheld.filter((it) => own.has(it));
}
