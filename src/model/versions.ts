import { compareText } from '../util/text.ts';

export const STABILITIES = ['stable', 'pre-release', 'channel'] as const;
export type Stability = (typeof STABILITIES)[number];

/** The version under which Che's API repeats a plug-in's latest release. */
export const LATEST = 'latest';

const NUMBERED = /^v?(\d+(?:\.\d+)*)(.*)$/is;
/** A suffix that marks a pre-release: any after a dash, as in `1.0-x`, or one of these words, as in `1.0rc1`. */
const PRE_RELEASE = /^-|^[._]?(alpha|beta|rc|pre|dev|snapshot)/i;

export function stabilityOf(version: string): Stability {
  const suffix = NUMBERED.exec(version)?.[2];
  if (suffix === undefined) return 'channel';
  return PRE_RELEASE.test(suffix) ? 'pre-release' : 'stable';
}

/** A word that names a development stage. Short ones must match whole, so that the commit `ea12f0c` does not. */
const STAGE =
  /^(alpha|beta|canary|dev|experimental|insider|milestone|nightly|prerelease|preview|snapshot|unstable)|^(daily|edge|next|pre|rc|test|wip)\d*$|^((a|b|m)\d\d?|(cr|ea)\d?\d?)$/i;

/**
 * Whether a source's release is a pre-release: the source flags it, or its suffix names a stage. `2.0.0-rc.1` is a
 * pre-release even without the flag, and `2.0.0-g0123abc` is not.
 */
export function isPreReleaseAtSource(version: string, isFlagged: boolean | undefined): boolean {
  const words = NUMBERED.exec(version)?.[2]?.split(/[-._+]/) ?? [];
  const namesStage = stabilityOf(version) === 'pre-release' && words.some((it) => STAGE.test(it));
  return isFlagged === true || namesStage;
}

/** Whether a pin holds this version back. Only numbered versions are held, and only by a numbered pin. */
export function isAbovePin(version: string, pin: string | undefined): boolean {
  return pin !== undefined && stabilityOf(pin) !== 'channel' && compareVersions(version, pin) > 0;
}

/** Sorts oldest first, with channels before every numbered version. Only equal texts tie. */
export function compareVersions(a: string, b: string): number {
  const [, numbersA, suffixA = ''] = NUMBERED.exec(a) ?? [];
  const [, numbersB, suffixB = ''] = NUMBERED.exec(b) ?? [];
  if (numbersA === undefined || numbersB === undefined) {
    // Reversed, so that a newest-first list has its channels from A to Z.
    return Number(numbersA !== undefined) - Number(numbersB !== undefined) || compareText(b, a);
  }
  return (
    compareDotted(numbersA, numbersB) ||
    suffixRank(suffixA) - suffixRank(suffixB) ||
    compareNaturally(suffixA.toLowerCase(), suffixB.toLowerCase()) ||
    compareText(a, b)
  );
}

/** The comparator that sorts releases from the newest version to the oldest. */
export function newestFirst(a: { version: string }, b: { version: string }): number {
  return compareVersions(b.version, a.version);
}

function suffixRank(suffix: string): number {
  if (suffix === '') return 0;
  return PRE_RELEASE.test(suffix) ? -1 : 1;
}

function compareDotted(a: string, b: string): number {
  const partsA = a.split('.');
  const partsB = b.split('.');
  for (let index = 0; index < Math.max(partsA.length, partsB.length); index++) {
    const order = compareDigits(partsA[index] ?? '0', partsB[index] ?? '0');
    if (order) return order;
  }
  return 0;
}

/** `rc2` before `rc10`; a number before a word, as in semver. */
function compareNaturally(a: string, b: string): number {
  const partsA = a.match(/\d+|[a-z]+/g) ?? [];
  const partsB = b.match(/\d+|[a-z]+/g) ?? [];
  for (const [index, partA] of partsA.entries()) {
    const partB = partsB[index];
    if (partB === undefined) break;
    const bothNumbers = /^\d/.test(partA) && /^\d/.test(partB);
    const order = bothNumbers ? compareDigits(partA, partB) : compareText(partA, partB);
    if (order) return order;
  }
  return partsA.length - partsB.length;
}

/** Compares two numbers as text, because build stamps can be too long for a double. */
function compareDigits(a: string, b: string): number {
  const width = Math.max(a.length, b.length);
  return compareText(a.padStart(width, '0'), b.padStart(width, '0'));
}
