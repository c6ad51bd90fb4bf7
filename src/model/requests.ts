import coerce from 'semver/functions/coerce.js';
import satisfies from 'semver/functions/satisfies.js';
import valid from 'semver/functions/valid.js';
import type { Reference } from './ids.ts';
import { sameIgnoringCase } from '../util/text.ts';
import { LATEST, stabilityOf } from './versions.ts';

export const REQUEST_RULE = 'Write publisher/name, and after "@" a version or a range such as ^1.';

/** As `parseReference`, but the version may be a range. `latest` is the same as none. */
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

/** Pre-releases count, and channels do not. A version that is not semver goes by its first three numbers. */
export function isInRange(version: string, range: string): boolean {
  const comparable =
    stabilityOf(version) === 'channel' ? null : (valid(version) ?? coerce(version));
  return comparable !== null && satisfies(comparable, range, { includePrerelease: true });
}

/** Whether the `versions` of a source allows this one. It says nothing of a version that has no number. */
export function isAllowedBy(versions: string | undefined, version: string): boolean {
  return (
    versions === undefined || stabilityOf(version) === 'channel' || isInRange(version, versions)
  );
}
