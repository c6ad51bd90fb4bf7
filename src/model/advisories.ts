import { quote, quoteAddress } from '../util/text.ts';
import { anyCovers, type Pattern } from './blocks.ts';
import { toManifestVersion } from './extensions.ts';
import { splitExtensionId } from './ids.ts';
import type { Location } from './problem.ts';
import type { Hit } from './schemas/advisories.ts';
import { compareVersions, stabilityOf } from './versions.ts';

export interface AdvisorySettings {
  /** Each is a web address, or a path in the registry folder. */
  readonly from: readonly { readonly text: string; readonly at: Location }[];
  readonly ignore: readonly Pattern[];
  /** In upper case: the ids of OSV records under `ignore`. */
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

/** With no version, whether it is ignored for all. */
export function isIgnored(hit: Hit, settings: AdvisorySettings, version?: string): boolean {
  return (
    settings.ignoredRecords.includes(hit.advisory?.toUpperCase() ?? '') ||
    anyCovers(settings.ignore, splitExtensionId(hit.id), version)
  );
}

/** To follow the subject of a sentence. */
export function describeHit({ from, advisory, summary }: Hit): string {
  if (advisory === undefined)
    return `is on the list of malicious extensions at ${quoteAddress(from)}`;
  return `is named by the advisory ${quote(advisory)}${summary ? ` (${quote(summary)})` : ''}`;
}

/** Without a leading `v` or a build suffix, which semver's order ignores. */
function bare(version: string): string {
  return toManifestVersion(version)
    .replace(/^v(?=\d)|\+.*/gi, '')
    .toLowerCase();
}
