import { isAllowed } from '../decide/allow.ts';
import { blockOn, howToLift } from '../decide/blocks.ts';
import { followNeeds, goWithout } from '../decide/needs.ts';
import { stateOf } from '../decide/reasons.ts';
import { cheArchivesOf, extensionsOf, type Archive } from '../model/archives.ts';
import { cheLatestOf, type Catalog, type Plugin } from '../model/catalog.ts';
import { describeNeed, type Need } from '../model/extensions.ts';
import { extensionKey, pluginId, releaseId, splitExtensionId } from '../model/ids.ts';
import type { Problems } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { groupBy } from '../util/collections.ts';
import { mapReleases } from './map-releases.ts';

interface Provider {
  readonly plugin: Plugin;
  readonly archives: readonly Archive[];
}

interface Unmet extends Need {
  readonly release: Release;
}

type WithWithheld = Registry & Partial<Pick<Catalog, 'withheld'>>;

const DEPENDENTS_SHOWN = 5;

/** Points each release at the plug-ins that it needs, and reports those that are not there. */
export function linkDependencies(
  plugins: readonly Plugin[],
  registry: WithWithheld,
  problems: Problems,
): Plugin[] {
  const providers = providersOf(plugins);
  const unmet: Unmet[] = [];

  const linked = mapReleases(plugins, (release) => {
    const own = extensionsOf(release);
    const isOwn = (id: string) => own.some((extension) => extension.id.toLowerCase() === id);
    const direct = [...followNeeds(own, () => [], [])].filter(([id]) => !isOwn(id));
    if (direct.length === 0) return release;

    const dependencies = direct.map(([key, { id, isRequired }]) => {
      const plugin = providers.get(key)?.plugin;
      if (!plugin && !registry.without.includes(key)) unmet.push({ release, id, isRequired });
      return {
        id,
        isRequired,
        plugin: plugin && { publisher: plugin.publisher, name: plugin.name },
      };
    });
    const archivesOf = (id: string) => (isOwn(id) ? [] : (providers.get(id)?.archives ?? []));
    const all = followNeeds(
      own,
      (id) => extensionsOf({ archives: archivesOf(id) }),
      registry.without,
    );
    const urls = [...all.keys()].flatMap(archivesOf).map((archive) => archive.url);
    return {
      ...release,
      dependencies,
      dependencyUrls: release.dependencyUrls && [...new Set(urls)],
    };
  });
  reportUnmet(unmet, registry, problems);
  return linked;
}

/** Each extension id's provider: the plug-in of that name, else the first to ship it. Never foreign or held back. */
function providersOf(plugins: readonly Plugin[]): Map<string, Provider> {
  const providers = new Map<string, Provider>();
  const bestFirst = ({ latest, releases }: Plugin) => [latest, ...releases];
  for (const plugin of plugins.filter(({ latest }) => !latest.heldBack)) {
    const id = extensionKey(plugin);
    const archives = cheArchivesOf(cheLatestOf(plugin) ?? plugin.latest);
    const isWithheld = (it: Archive) =>
      (it.ownership === 'foreign' || it.isHeldBack === true) &&
      it.facts?.extension.id.toLowerCase() === id;
    if (!archives.some(isWithheld)) providers.set(id, { plugin, archives });
  }
  for (const plugin of plugins) {
    for (const archive of bestFirst(plugin).flatMap((release) => release.archives)) {
      const id = archive.facts?.extension.id.toLowerCase();
      if (archive.isHeldBack || archive.ownership === 'foreign') continue;
      if (id === undefined || providers.get(id)?.archives.length) continue;
      providers.set(id, { plugin, archives: cheArchivesOf({ archives: [archive] }) });
    }
  }
  return providers;
}

/** Warns once for each missing dependency, however many releases need it. */
function reportUnmet(unmet: readonly Unmet[], registry: WithWithheld, problems: Problems): void {
  const { entries, sourceConfigs, withheld = [] } = registry;
  if (unmet.length === 0) return;
  const byId = new Map(entries.map((entry) => [releaseId(entry.release), entry]));
  const sourced = new Set(sourceConfigs.map((it) => extensionKey(it)));
  for (const [key, all] of groupBy(unmet, ({ id }) => id.toLowerCase())) {
    const need = all.find(({ isRequired }) => isRequired) ?? all[0];
    const { release, id } = need;
    const entry = byId.get(releaseId(release));
    const absent = withheld.filter((it) => extensionKey(it) === key);
    const waiting = absent.find(({ reason }) => reason === 'review');
    const blocked = waiting
      ? undefined
      : (blockOn(registry, [splitExtensionId(id)]) ??
        absent.find((it) => stateOf(it.reason) === 'blocked'));
    if (isAllowed(registry, key) && !blocked && !waiting) continue;
    // A source with nothing locked has a warning of its own.
    if (!entry || (sourced.has(key) && !blocked && !waiting)) continue;

    const others = [...new Set(all.map((it) => pluginId(it.release)))].filter(
      (it) => it !== pluginId(release),
    );
    const more = others.length > DEPENDENTS_SHOWN ? ' and others' : '';
    const also =
      others.length > 0
        ? ` It is also wanted by ${others.slice(0, DEPENDENTS_SHOWN).join(', ')}${more}.`
        : '';
    // The refresh that locked a release has looked for its needs too.
    const take = entry.isLocked
      ? 'run "pegboard add" with its id, file or address'
      : 'run "pegboard refresh", which takes it from Open VSX if it is there';
    const [state, remedy] = waiting
      ? ['waits for review', `run "pegboard approve ${pluginId(waiting)}@${waiting.version}"`]
      : blocked
        ? ['is blocked', howToLift(blocked.reason, key)]
        : ['is not in the registry', take];
    problems.warning(entry.idAt, {
      code: 'missing-dependency',
      message: `${describeNeed(`${pluginId(release)} ${release.version}`, need)}, which ${state}.${also}`,
      fix: `${goWithout(id)} To have it, ${remedy}.`,
    });
  }
}
