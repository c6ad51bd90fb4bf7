import { isAllowed } from '../../decide/allow.ts';
import { extensionsOf } from '../../model/archives.ts';
import { covers, namesPlugin, patternText, publisherOf } from '../../model/blocks.ts';
import { needsOf } from '../../model/extensions.ts';
import {
  extensionKey,
  splitExtensionId,
  type PluginName,
  type ReleaseName,
} from '../../model/ids.ts';
import { knownVersions } from '../../model/known-versions.ts';
import type { Finding, Problems } from '../../model/problem.ts';
import type { Block, Registry } from '../../model/registry.ts';
import { newestFirst } from '../../model/versions.ts';
import { didYouMean } from '../../util/suggest.ts';
import { quote } from '../../util/text.ts';
import { samePlugin, suggestPlugin } from '../lookup.ts';

const VERSIONS_SHOWN = 20;

/** Warns of each block that matches nothing. */
export function reportUnusedBlocks(registry: Registry, problems: Problems): void {
  const { blocks, entries, sourceConfigs, unreadable } = registry;
  if (blocks.length === 0) return;
  const known = knownVersions(registry);
  const needs = entries.flatMap(({ release }) => extensionsOf(release).flatMap(needsOf));
  // A block on a source or a dependency is in use even without a release: it keeps the releases out of the lock.
  const expected = [...sourceConfigs, ...needs.map(({ id }) => splitExtensionId(id))];

  for (const block of blocks) {
    const own = known.filter((it) => namesPlugin(block, it));
    if (own.some((it) => covers(block, it, it.version))) continue;
    if (unreadable.some((it) => samePlugin(it, block))) continue;
    // Editors may have any version of what is allowed from elsewhere.
    const publisher = publisherOf(block);
    if (own.length === 0 && isAllowed(registry, extensionKey(block.plugin))) continue;
    if (registry.allow.some((it) => splitExtensionId(it.plugin).publisher === publisher)) continue;
    if (own.length > 0) problems.warning(block.at, noSuchVersion(block, own));
    else if (!expected.some((it) => namesPlugin(block, it)))
      problems.warning(block.at, noSuchPlugin(block, [...known, ...expected]));
  }
}

function noSuchVersion(block: Block, releases: readonly ReleaseName[]): Finding {
  const sorted = [...new Set(releases.toSorted(newestFirst).map((it) => it.version))];
  const older = sorted.length > VERSIONS_SHOWN ? ' and older ones' : '';
  return {
    code: 'unused-block',
    message: `${quote(patternText(block))} matches no version, so it blocks nothing now. The versions are ${sorted.slice(0, VERSIONS_SHOWN).join(', ')}${older}.`,
    fix: 'Name one of those or a range that has one, or remove this block.',
  };
}

function noSuchPlugin(block: Block, plugins: readonly PluginName[]): Finding {
  const publisher = publisherOf(block);
  const publishers = plugins.map((it) => `${it.publisher}.*`);
  const hint = publisher
    ? didYouMean(block.plugin, publishers)
    : suggestPlugin(block.plugin, plugins);
  const effect =
    block.version === undefined
      ? `Editors are still told that ${publisher ? 'its extensions are' : 'it is'} malicious.`
      : 'The block only keeps it from being added.';
  return {
    code: 'unused-block',
    message: `${quote(patternText(block))} is not in the registry. ${effect}`,
    fix: `${hint}Correct it, or remove it if you did not mean that.`,
  };
}
