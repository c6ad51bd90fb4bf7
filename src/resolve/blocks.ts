import { runsTheSame } from '../decide/copies.ts';
import { mainArchiveOf } from '../model/archives.ts';
import { anyCovers, covers, namesPlugin, publisherOf } from '../model/blocks.ts';
import type { Blocked } from '../model/catalog.ts';
import { extensionKey, pluginId, pluginKey, splitExtensionId, toDottedId } from '../model/ids.ts';
import { knownVersions } from '../model/known-versions.ts';
import type { Problems } from '../model/problem.ts';
import type { Block, Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import type { BlockJson } from '../model/schemas/api.ts';
import { compareVersions, LATEST } from '../model/versions.ts';
import { findCarriers } from './blocked-archives.ts';
import { PluginLookup } from './lookup.ts';
import { ownershipTest } from './owners.ts';
import { dependenciesOnlyOf } from './unused-locks.ts';

/** The releases that `block` takes out of the registry, with the dependencies that only those need. */
export function findBlocked(registry: Registry, problems: Problems): Set<Release> {
  if (registry.blocks.length === 0) return new Set();
  const releases = registry.entries.map((entry) => entry.release);
  const lookup = new PluginLookup(releases);
  const blocked = new Set(releases.filter((it) => anyCovers(registry.blocks, it, it.version)));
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
  return new Set([...blocked, ...dependenciesOnlyOf(blocked, registry)]);
}

export function describeBlocked(registry: Registry): Blocked {
  const { blocks, entries } = registry;
  const isOwned = ownershipTest(registry);
  const known = blocks.length > 0 ? knownVersions(registry) : [];
  const ids = blocks
    .filter(({ version }) => version === undefined)
    .flatMap((block) => [
      ...(publisherOf(block) ? [] : [toDottedId(block.plugin)]),
      ...known.filter((it) => covers(block, it)).map((it) => extensionKey(it)),
      ...entries.flatMap(({ release }) => {
        const main = covers(block, release) ? mainArchiveOf(release) : undefined;
        // Blocking an impostor must not call the extension that it imitates malicious.
        return (main && isOwned(main, release) ? main.facts?.extension.id : undefined) ?? [];
      }),
    ]);

  function toRecord(block: Block): BlockJson {
    const { plugin, version, isExact, reason } = block;
    const matches = known.filter((it) => covers(block, it, it.version));
    const publisher = publisherOf(block);
    const written = plugin.includes('/')
      ? plugin
      : pluginId(matches[0] ?? splitExtensionId(plugin));
    const shipped = entries.flatMap(({ release }) => {
      const main = namesPlugin(block, release) ? mainArchiveOf(release) : undefined;
      const id =
        main && isOwned(main, release) ? main.facts?.extension.id.toLowerCase() : undefined;
      return id === undefined || id === extensionKey(release) ? [] : id;
    });
    return {
      id: publisher === undefined ? written : `${publisher}/*`,
      ...(isExact ? { version } : { range: version }),
      reason,
      versions: publisher
        ? []
        : [...new Set(matches.map((it) => it.version))].sort((a, b) => compareVersions(b, a)),
      ...(shipped.length > 0 && { extensions: [...new Set(shipped)] }),
    };
  }
  return {
    references: blocks.map(({ plugin, version }) => ({ plugin, version })),
    extensionIds: [...new Set(ids.map((id) => id.toLowerCase()))],
    publishers: [...new Set(blocks.flatMap((it) => publisherOf(it) ?? []))],
    records: blocks.map(toRecord),
  };
}
