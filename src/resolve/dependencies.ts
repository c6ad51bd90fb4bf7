import { cheArchivesOf, extensionsOf, type Archive } from '../model/archives.ts';
import { cheLatestOf, type Plugin } from '../model/catalog.ts';
import { describeNeed, type Need } from '../model/extensions.ts';
import { pluginId, refersTo, releaseId, spellingsOf, splitExtensionId } from '../model/ids.ts';
import type { Finding, Problems } from '../model/problem.ts';
import type { Block, Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { mapReleases } from './map-releases.ts';
import { followNeeds } from './needs.ts';

interface Provider {
  readonly plugin: Plugin;
  readonly archives: readonly Archive[];
}

/** Points each release at the plug-ins that it needs, and reports those that are not there. */
export function linkDependencies(
  plugins: readonly Plugin[],
  registry: Registry,
  problems: Problems,
): Plugin[] {
  const providers = providersOf(plugins);
  const locations = new Map(
    registry.entries.map(({ release, idAt }) => [releaseId(release), idAt]),
  );
  const reported = new Set<string>();

  return mapReleases(plugins, (release) => {
    const own = extensionsOf(release);
    const isOwn = (id: string) => own.some((extension) => extension.id.toLowerCase() === id);
    const direct = [...followNeeds(own, () => [])].filter(([id]) => !isOwn(id));
    if (direct.length === 0) return release;

    const dependencies = direct.map(([key, { id, isRequired }]) => {
      const plugin = providers.get(key)?.plugin;
      const at = locations.get(releaseId(release));
      const pair = `${pluginId(release)} ${key}`;
      if (!plugin && at && !reported.has(pair)) {
        problems.warning(at, missingDependency(release, { id, isRequired }, registry.blocks));
        reported.add(pair);
      }
      return {
        id,
        isRequired,
        plugin: plugin && { publisher: plugin.publisher, name: plugin.name },
      };
    });
    const archivesOf = (id: string) => (isOwn(id) ? [] : (providers.get(id)?.archives ?? []));
    const all = followNeeds(own, (id) => extensionsOf({ archives: archivesOf(id) }));
    const urls = [...all.keys()].flatMap(archivesOf).map((archive) => archive.url);
    return {
      ...release,
      dependencies,
      dependencyUrls: release.dependencyUrls && [...new Set(urls)],
    };
  });
}

/** By extension id: the plug-in of that name, else the first that ships an archive of it. */
function providersOf(plugins: readonly Plugin[]): Map<string, Provider> {
  const providers = new Map<string, Provider>();
  const bestFirst = ({ latest, releases }: Plugin) => [latest, ...releases];
  for (const plugin of plugins) {
    const [, id] = spellingsOf(plugin);
    const archives = cheArchivesOf(cheLatestOf(plugin) ?? plugin.latest);
    providers.set(id, { plugin, archives });
  }
  for (const plugin of plugins) {
    for (const archive of bestFirst(plugin).flatMap((release) => release.archives)) {
      const id = archive.facts?.extension.id.toLowerCase();
      if (id === undefined || providers.get(id)?.archives.length) continue;
      providers.set(id, { plugin, archives: cheArchivesOf({ archives: [archive] }) });
    }
  }
  return providers;
}

function missingDependency(release: Release, need: Need, blocks: readonly Block[]): Finding {
  const isBlocked = blocks.some((block) => refersTo(block, splitExtensionId(need.id)));
  return {
    code: 'missing-dependency',
    message: `${describeNeed(`${pluginId(release)} ${release.version}`, need)}, which is ${isBlocked ? 'blocked' : 'not in the registry'}.`,
    fix: isBlocked
      ? 'Block this plug-in too, or allow the other.'
      : 'Run "pegboard refresh" to take it from Open VSX, or add an entry for it.',
  };
}
