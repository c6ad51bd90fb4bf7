// The one answer to "is it blocked?", by the curator's blocks and by advisories.
import { affects, isAboutAllVersions, isIgnored } from '../model/advisories.ts';
import { mainArchiveOf, type Archive } from '../model/archives.ts';
import { covers } from '../model/blocks.ts';
import { extensionKey, splitExtensionId, type PluginName } from '../model/ids.ts';
import type { Block, Entry, Registry } from '../model/registry.ts';
import type { Hit } from '../model/schemas/advisories.ts';
import type { Reason } from './reasons.ts';

export type BlockRules = Pick<Registry, 'blocks' | 'hits' | 'advisories'>;

export type BlockCause =
  | { readonly reason: 'blocked'; readonly block: Block }
  | { readonly reason: 'advisory'; readonly hit: Hit };

/** The block or advisory that covers a version under any of these names. With no version, it must cover all. */
export function blockOn(
  { blocks, hits, advisories }: BlockRules,
  names: readonly PluginName[],
  version?: string,
): BlockCause | undefined {
  const block = blocks.find((it) => names.some((name) => covers(it, name, version)));
  if (block) return { reason: 'blocked', block };
  const ids = hits.length > 0 ? names.map(extensionKey) : [];
  const hit = hits.find(
    (it) =>
      ids.includes(it.id) &&
      (version === undefined ? isAboutAllVersions(it) : affects(it, version)) &&
      !isIgnored(it, advisories, version),
  );
  return hit && { reason: 'advisory', hit };
}

/** The block or advisory on the extension in an archive, whose id may differ from its plug-in's. */
export function blockOnArchive(
  rules: BlockRules,
  { facts }: Pick<Archive, 'facts'>,
): BlockCause | undefined {
  return facts && blockOn(rules, [splitExtensionId(facts.extension.id)], facts.extension.version);
}

/** A release's main archive, if that is blocked and the release is of no use without it. */
export function blockedMainArchive(
  rules: BlockRules,
  { release, remote }: Entry,
): Archive | undefined {
  const lost = release.archives.filter((it) => blockOnArchive(rules, it));
  const main = lost.find((it) => it === mainArchiveOf(release));
  const isNamesake = main?.facts?.extension.id.toLowerCase() === extensionKey(release);
  return !remote || isNamesake || lost.length === release.archives.length ? main : undefined;
}

/** How to undo a block or an advisory, as the last words of a fix. */
export function howToLift(reason: Reason, id: string): string {
  return reason === 'advisory' ? `list ${id} under "advisories.ignore"` : 'lift the block';
}
