import type { Plugin } from '../model/catalog.ts';
import { pluginId, pluginKey } from '../model/ids.ts';
import { Problems, UsageError } from '../model/problem.ts';
import type { Assembly, Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { matching } from '../model/requests.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote } from '../util/text.ts';
import { linkDependencies } from './dependencies.ts';
import { bestOf } from './latest.ts';
import { PluginLookup } from './lookup.ts';
import { linkSuccessors } from './successors.ts';

/** Reports the members that lead nowhere: as errors for the assembly that is being built. */
export function checkAssemblies(
  { assemblies }: Registry,
  plugins: readonly Plugin[],
  chosen: Assembly | undefined,
  problems: Problems,
): void {
  const lookup = new PluginLookup(plugins);
  for (const assembly of assemblies) {
    for (const { text, plugin: id, version, at } of assembly.members) {
      const [plugin] = lookup.findAll(id);
      if (plugin && matching(plugin.releases, version).length > 0) continue;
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

export function findAssembly({ assemblies }: Registry, name: string): Assembly {
  const found = assemblies.find((it) => it.name === name.toLowerCase());
  if (found) return found;
  const names = assemblies.map((it) => it.name);
  const choices =
    names.length > 0
      ? `${didYouMean(name, names)}It has: ${names.join(', ')}.`
      : 'Add it under "assemblies".';
  throw new UsageError(`pegboard.yaml has no assembly ${quote(name)}. ${choices}`);
}

/** The releases that an assembly names, and every release of what those depend on. */
export function narrowTo(
  { members }: Assembly,
  plugins: readonly Plugin[],
  registry: Registry,
): Plugin[] {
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
    return latest ? { ...plugin, latest, releases } : [];
  });
  // What now leads out of the set is no fault of the registry's.
  return linkDependencies(
    linkSuccessors(narrowed, registry, new Problems()),
    registry,
    new Problems(),
  );
}
