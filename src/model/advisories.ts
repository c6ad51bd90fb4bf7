import { quote, quoteAddress } from '../util/text.ts';
import { anyCovers, type Pattern } from './blocks.ts';
import { toManifestVersion } from './extensions.ts';
import { splitExtensionId } from './ids.ts';
import type { Location } from './problem.ts';
import type { Hit } from './schemas/advisories.ts';
import { compareVersions, stabilityOf } from './versions.ts';

export interface AdvisorySettings {
  /** The advisory lists to read: each a web address, or a path in the registry folder. */
  readonly from: readonly { readonly text: string; readonly at: Location }[];
  readonly ignore: readonly Pattern[];
  /** The ids of the OSV records under `ignore`, in upper case. */
  readonly ignoredRecords: readonly string[];
}

export function isAboutAllVersions({ versions = [], ranges = [] }: Hit): boolean {
  const isOpen = ranges.some((it) => it.introduced === '0' && !it.fixed && !it.lastAffected);
  return isOpen || versions.length + ranges.length === 0;
}

export function affects(hit: Hit, version: string): boolean {
  const order = (other: string) => compareVersions(bare(version), bare(other));
  if (isAboutAllVersions(hit) || hit.versions?.some((it) => order(it) === 0)) return true;
  return (
    stabilityOf(version) !== 'channel' &&
    (hit.ranges ?? []).some(
      ({ introduced, fixed, lastAffected }) =>
        (introduced === '0' || order(introduced) >= 0) &&
        (fixed === undefined || order(fixed) < 0) &&
        (lastAffected === undefined || order(lastAffected) <= 0),
    )
  );
}

/** Whether `advisories.ignore` covers a hit for this version or, without a version, for all versions. */
export function isIgnored(hit: Hit, settings: AdvisorySettings, version?: string): boolean {
  return (
    settings.ignoredRecords.includes(hit.advisory?.toUpperCase() ?? '') ||
    anyCovers(settings.ignore, splitExtensionId(hit.id), version)
  );
}

/** The predicate of a sentence about an extension, such as `is named by the advisory "MAL-1"`. */
export function describeHit({ from, advisory, summary }: Hit): string {
  if (advisory === undefined)
    return `is on the list of malicious extensions at ${quoteAddress(from)}`;
  return `is named by the advisory ${quote(advisory)}${summary ? ` (${quote(summary)})` : ''}`;
}

/** A version as semver orders it: `v1.2.0+build` becomes `1.2.0`. */
function bare(version: string): string {
  return toManifestVersion(version)
    .replace(/^v(?=\d)|\+.*/gi, '')
    .toLowerCase();
}
