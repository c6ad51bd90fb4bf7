import { compareText } from '../../../util/text.ts';
import { compareVersions } from '../../../model/versions.ts';

/** A commit hash, as in `11-86274e3`, says nothing about which tag is newer. */
const COMMIT = /(?<=[-_.]g?)(?=[0-9]*[a-f])[0-9a-f]{7,40}\b|(?<=-g?)\d{7}$/g;

/** `21.0-jdk` is the pattern `#.#-jdk` with the numbers 21 and 0. */
function shapeOf(tag: string): { pattern: string; numbers: string } {
  const text = tag.replace(COMMIT, '*');
  // A date is not a newer version, so long numbers are a pattern of their own.
  const pattern = text.replace(/\d+/g, (digits) => (digits.length >= 6 ? '%' : '#'));
  return { pattern, numbers: text.match(/\d+/g)?.join('.') ?? '' };
}

export function hasNumbers(tag: string): boolean {
  return shapeOf(tag).numbers !== '';
}

/** The tags that differ from this one only by higher numbers, newest first. */
export function newerTags(tag: string, tags: readonly string[]): string[] {
  const own = shapeOf(tag);
  return [...new Set(tags)]
    .map((name) => ({ name, ...shapeOf(name) }))
    .filter((it) => it.pattern === own.pattern && compareVersions(it.numbers, own.numbers) > 0)
    .sort((a, b) => compareVersions(b.numbers, a.numbers) || compareText(a.name, b.name))
    .map(({ name }) => name);
}
