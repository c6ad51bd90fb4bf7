import { extensionsOf, mainArchiveOf } from '../model/archives.ts';
import type { Blocked } from '../model/catalog.ts';
import { needsOf } from '../model/extensions.ts';
import { pluginKey, splitExtensionId, type PluginName } from '../model/ids.ts';
import type { Problems } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote, sameIgnoringCase } from '../util/text.ts';
import { LATEST } from '../model/versions.ts';
import { findCarriers } from './blocked-archives.ts';
import { runsTheSame } from './copies.ts';
import { PluginLookup, samePlugin } from './lookup.ts';
import { ownershipTest } from './owners.ts';

/** The releases that `block` takes out of the registry. */
export function findBlocked(registry: Registry, problems: Problems): Set<Release> {
  const blocked = new Set<Release>();
  if (registry.blocks.length === 0) return blocked;
  const lookup = new PluginLookup(registry.entries.map((entry) => entry.release));
  const expected = expectedPlugins(registry);

  for (const block of registry.blocks) {
    const { plugin, version, at } = block;
    const releases = lookup.findAll(plugin);
    const matches = releases.filter(
      (release) => version === undefined || sameIgnoringCase(release.version, version),
    );
    for (const release of matches) blocked.add(release);
    if (matches.length > 0 || registry.unreadable.some((it) => samePlugin(it, block))) continue;
    if (expected.findAll(plugin).length > 0) continue;

    const versions = releases.map((release) => release.version);
    const hint =
      releases.length > 0
        ? didYouMean(version ?? '', versions)
        : didYouMean(plugin, lookup.spellings());
    problems.warning(at, {
      code: 'unused-block',
      message: `${quote(version === undefined ? plugin : `${plugin}@${version}`)} is not in the registry, so nothing is blocked.`,
      fix: `${hint}Correct it, or remove it if it is no longer needed.`,
    });
  }

  for (const release of findCarriers(registry, blocked, problems)) blocked.add(release);

  // A committed latest/ folder must not keep a blocked release alive under another name.
  for (const { release: copy, idAt } of registry.entries) {
    if (copy.version !== LATEST || blocked.has(copy)) continue;
    const originals = lookup
      .findAll(pluginKey(copy))
      .filter((release) => release !== copy && runsTheSame(release, copy));
    if (!originals[0] || !originals.every((release) => blocked.has(release))) continue;
    blocked.add(copy);
    problems.warning(idAt, {
      code: 'blocked-pin',
      message: `This folder is a copy of the blocked version ${originals[0].version}, so it is left out too.`,
      fix: 'Delete the folder, or copy a version that is allowed.',
    });
  }
  return blocked;
}

export function describeBlocked(registry: Registry): Blocked {
  const { blocks, entries } = registry;
  const isOwned = ownershipTest(registry);
  const lookup = new PluginLookup(entries.map((entry) => entry.release));
  const ids = blocks
    .filter(({ version }) => version === undefined)
    .flatMap(({ plugin }) => [
      plugin.replace('/', '.'),
      ...lookup.findAll(plugin).flatMap((release) => {
        const main = mainArchiveOf(release);
        // Blocking an impostor must not call the extension that it imitates malicious.
        return (main && isOwned(main, release) ? main.facts?.extension.id : undefined) ?? [];
      }),
    ]);
  return {
    references: blocks.map(({ plugin, version }) => ({ plugin, version })),
    extensionIds: [...new Set(ids.map((id) => id.toLowerCase()))],
  };
}

/** What a block works on without a release of that id: by keeping it out of the lock or the gallery. */
function expectedPlugins({ subscriptions, entries }: Registry): PluginLookup<PluginName> {
  const extensions = entries.flatMap(({ release }) => extensionsOf(release));
  const named = [...extensions, ...extensions.flatMap(needsOf)];
  return new PluginLookup([...subscriptions, ...named.map(({ id }) => splitExtensionId(id))]);
}
