import valid from 'semver/functions/valid.js';
import { sameIgnoringCase } from '../util/text.ts';
import { toManifestVersion, toReleaseVersion } from './extensions.ts';
import {
  extensionKey,
  spellingsOf,
  splitExtensionId,
  type PluginName,
  type Reference,
} from './ids.ts';
import { isInRange } from './requests.ts';
import type { BlockJson } from './schemas/api.ts';

export const PATTERN_RULE =
  'Write publisher.name, with "@" and a version or a range if you mean only some, or publisher.* for a whole publisher.';

/** An item of `block` or of `policy.except`: a plug-in, some of its versions, or a publisher as `evil.*`. */
export interface Pattern extends Reference {
  /** Set if `version` is the name of a release, and so is not read as a range. */
  readonly isExact?: boolean;
}

export function parsePattern(text: string): Pattern | undefined {
  if (/^[-.\w]+[./]\*$/.test(text.trim())) return { plugin: text.trim() };
  const [, plugin, version] =
    /^([-.\w]+\/[-.\w]+|[-.\w]+\.[-\w]+)(?:\s*[@/]\s*([-+.\w^~<>=*| ]{1,200}))?$/.exec(
      text.trim(),
    ) ?? [];
  return plugin === undefined
    ? undefined
    : { plugin, version: version && toReleaseVersion(version) };
}

export function patternText({ plugin, version }: Pattern): string {
  return version === undefined ? plugin : `${plugin}@${version}`;
}

/** The publisher of a pattern such as `Evil.*`, in lower case. Undefined for other patterns. */
export function publisherOf({ plugin }: Pattern): string | undefined {
  return plugin.endsWith('*') ? plugin.slice(0, -2).toLowerCase() : undefined;
}

/** Whether a pattern names this plug-in, ignoring versions: `acme.tool@1.x` names acme/tool. */
export function namesPlugin(pattern: Pattern, plugin: PluginName): boolean {
  const publisher = publisherOf(pattern);
  return publisher === undefined
    ? spellingsOf(plugin).includes(pattern.plugin.toLowerCase())
    : publisher === plugin.publisher.toLowerCase();
}

/** Whether a list such as `allow` has an extension, by its id or its publisher. The list is in lower case. */
export function selects(selectors: readonly string[], id: string): boolean {
  const key = id.toLowerCase();
  return selectors.includes(key) || selectors.includes(`${splitExtensionId(key).publisher}.*`);
}

/** Whether a pattern matches this version or, without a version, every version of the plug-in. */
export function covers(pattern: Pattern, plugin: PluginName, version?: string): boolean {
  const { version: written, isExact } = pattern;
  if (!namesPlugin(pattern, plugin)) return false;
  if (written === undefined || version === undefined) return written === undefined;
  if (sameIgnoringCase(written, version)) return true;
  if (isExact) return false;
  // A full version is compared, not read as a range: 1.2.0 matches v1.2.0, but not 1.2.0.1.
  return valid(written)
    ? valid(written) === valid(toManifestVersion(version))
    : isInRange(version, written);
}

export function anyCovers(
  patterns: readonly Pattern[],
  plugin: PluginName,
  version?: string,
): boolean {
  return patterns.some((pattern) => covers(pattern, plugin, version));
}

/** Of the blocks that an output lists, those on any version of an extension. `id` is in lower case. */
export function publishedBlocksOn(blocks: readonly BlockJson[], id: string): BlockJson[] {
  const names = [id, `${splitExtensionId(id).publisher}.*`];
  return blocks.filter((it) => names.includes(extensionKey(it.id)) || it.extensions?.includes(id));
}

/** The listed block on one version or, with no version, on the extension as a whole. */
export function publishedBlockOf(
  blocks: readonly BlockJson[],
  id: string,
  version?: string,
): BlockJson | undefined {
  return publishedBlocksOn(blocks, id).find(({ version: exact, range }) =>
    covers(
      { plugin: id, version: exact ?? range, isExact: exact !== undefined },
      splitExtensionId(id),
      version && toReleaseVersion(version),
    ),
  );
}
