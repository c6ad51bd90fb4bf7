import coerce from 'semver/functions/coerce.js';
import satisfies from 'semver/functions/satisfies.js';
import valid from 'semver/functions/valid.js';
import type { Reference } from './ids.ts';
import { sameIgnoringCase } from '../util/text.ts';
import { LATEST, stabilityOf } from './versions.ts';

export const REQUEST_RULE = 'Write publisher/name, and after "@" a version or a range such as ^1.';

/** Reads a request such as `acme/tool@^1`. Unlike in a reference, the version may be a range; `latest` means none. */
export function parseRequest(text: string): Reference | undefined {
  const [, plugin, version] =
    /^([-.\w]+\/[-.\w]+|[-.\w]+\.[-\w]+)(?:[@/]([-+.\w^~<>=*| ]{1,200}))?$/.exec(text.trim()) ?? [];
  if (plugin === undefined) return undefined;
  return {
    plugin,
    version: version?.toLowerCase() === LATEST ? undefined : version?.replaceAll('+', '_'),
  };
}

/** The release of exactly this version, or if there is none those in this range. */
export function matching<Item extends { readonly version: string }>(
  releases: readonly Item[],
  wanted: string | undefined,
): readonly Item[] {
  if (wanted === undefined) return releases;
  const exact = releases.filter(({ version }) => sameIgnoringCase(version, wanted));
  if (exact.length > 0 || valid(wanted)) return exact;
  return releases.filter(({ version }) => isInRange(version, wanted));
}

/** A release that is held back goes only to a request for exactly its version. */
export function isOnOffer(
  { version, heldBack }: { readonly version: string; readonly heldBack?: string },
  wanted: string | undefined,
): boolean {
  return !heldBack || sameIgnoringCase(version, wanted ?? '');
}

/** Whether a version is in a range. Pre-releases count, channels do not, and 1.2.3.4 is read as 1.2.3. */
export function isInRange(version: string, range: string): boolean {
  const comparable =
    stabilityOf(version) === 'channel' ? null : (valid(version) ?? coerce(version));
  return comparable !== null && satisfies(comparable, range, { includePrerelease: true });
}

/** Whether a source's `versions` range allows a version. A channel such as `next` is always allowed. */
export function isAllowedBy(versions: string | undefined, version: string): boolean {
  return (
    versions === undefined || stabilityOf(version) === 'channel' || isInRange(version, versions)
  );
}
