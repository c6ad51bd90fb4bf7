// Pins and ranges, which hold a release back from editors but leave it for those who name its version.
import type { Entry, Pin } from '../model/registry.ts';
import { stabilityOfRelease, type Hold, type Release } from '../model/release.ts';
import { isAllowedBy } from '../model/requests.ts';
import { compareVersions, isAbovePin, LATEST } from '../model/versions.ts';
import { isCopyOf } from './copies.ts';

/** Why a version is held back: it is above the pin, or outside the range. The pinned version itself never is. */
export function holdOn(version: string, pinned?: string, versions?: string): Hold | undefined {
  if (isAbovePin(version, pinned)) return 'pin';
  return version === pinned || isAllowedBy(versions, version) ? undefined : 'versions';
}

/**
 * The pin of one plug-in: its `latest.txt`, or else a `latest/` folder that copies a version. `available` are the
 * versions that neither are blocked nor wait. A pin whose own version is not among them still holds, as long as
 * an older one can take its place.
 */
export function pinAmong(
  entries: readonly Entry[],
  written: Pin | undefined,
  available: readonly string[],
): Pin | undefined {
  const folder = entries.find(({ release }) => release.version === LATEST);
  const [original] = entries
    .map((it) => it.release)
    .filter((it) => folder && it !== folder.release && isCopyOf(it, folder.release))
    .sort((a, b) => compareVersions(b.version, a.version));
  return [written, folder && original && { ...original, at: folder.idAt }].find(
    (pin) => pin && available.some((it) => it === pin.version || isAbovePin(pin.version, it)),
  );
}

/** The newest stable release that is not held back, else the best of the rest. `releases` is newest first. */
export function bestOf(releases: readonly Release[]): Release | undefined {
  const offered = releases.filter(({ heldBack }) => !heldBack);
  // Pre-releases sort before channels.
  return offered.find((it) => stabilityOfRelease(it) === 'stable') ?? offered[0] ?? releases[0];
}
