import type { Decisions } from '../decide/decide.ts';
import { mainArchiveOf } from '../model/archives.ts';
import { covers, namesPlugin, publisherOf } from '../model/blocks.ts';
import type { Blocked } from '../model/catalog.ts';
import { extensionKey, pluginId, splitExtensionId, toDottedId } from '../model/ids.ts';
import { knownVersions } from '../model/known-versions.ts';
import type { Block, Entry, Registry } from '../model/registry.ts';
import type { BlockJson } from '../model/schemas/api.ts';
import { newestFirst } from '../model/versions.ts';

/** What editors and the JSON API are told about the blocks, including those that come from advisories. */
export function describeBlocked(
  registry: Registry,
  blocks: readonly Block[],
  { releases, ownerOf }: Decisions,
): Blocked {
  // Blocking an impostor must not call the extension that it imitates malicious.
  const ownIdOf = (entry: Entry) => {
    const main = mainArchiveOf(entry.release);
    return main && (ownerOf(main)?.entries.has(entry) ?? true)
      ? main.facts?.extension.id.toLowerCase()
      : undefined;
  };
  const entries = releases.map((it) => it.entry);
  const known = blocks.length > 0 ? knownVersions(registry) : [];
  const ids = blocks
    .filter(({ version }) => version === undefined)
    .flatMap((block) => [
      ...(publisherOf(block) ? [] : [toDottedId(block.plugin)]),
      ...known.filter((it) => covers(block, it)).map((it) => extensionKey(it)),
      ...entries.flatMap((it) => (covers(block, it.release) ? (ownIdOf(it) ?? []) : [])),
    ]);

  function toRecord(block: Block): BlockJson {
    const { plugin, version, isExact, reason } = block;
    const matches = known.filter((it) => covers(block, it, it.version));
    const publisher = publisherOf(block);
    const written = plugin.includes('/')
      ? plugin
      : pluginId(matches[0] ?? splitExtensionId(plugin));
    const shipped = entries.flatMap((entry) => {
      const id = namesPlugin(block, entry.release) ? ownIdOf(entry) : undefined;
      return id === undefined || id === extensionKey(entry.release) ? [] : id;
    });
    return {
      id: publisher === undefined ? written : `${publisher}/*`,
      ...(isExact ? { version } : { range: version }),
      reason,
      versions: publisher
        ? []
        : [...new Set(matches.toSorted(newestFirst).map((it) => it.version))],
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
