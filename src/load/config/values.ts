import { DURATION_RULE, parseDuration } from '../../util/durations.ts';
import { quote } from '../../util/text.ts';
import { isWebUrl } from '../../model/urls.ts';
import type { Place } from '../yaml/place.ts';

/** A duration in milliseconds. Undefined if the text is absent, or invalid and reported. */
export function readDuration(
  text: string | undefined,
  place: Place,
  least = 0,
): number | undefined {
  if (text === undefined) return undefined;
  const duration = parseDuration(text);
  if (duration !== undefined && duration >= least) return duration;
  place.reject({
    code: 'invalid-value',
    message: `${quote(text)} is ${duration === undefined ? 'not a duration' : 'too short'} for ${quote(place.key)}.`,
    fix: DURATION_RULE,
  });
  return undefined;
}

/** Whether refresh can ask this address, and may write it into a lock. Reports why not. */
export function checkSourceUrl(text: string, place: Place): boolean {
  if (!isWebUrl(text)) {
    place.reject({
      code: 'invalid-url',
      message: `${quote(text)} is not a web address.`,
      fix: 'Write an address that starts with https://.',
    });
    return false;
  }
  const { username, password } = new URL(text);
  if (!username && !password) return true;
  place.reject({
    code: 'invalid-url',
    message: 'This address has a user or password in it, and would be published with it.',
    fix: 'Take them out, and put them in .netrc on the machine that refreshes.',
  });
  return false;
}

/** The items of a mapping whose keys become part of a page's address, each by its key in lower case. */
export function readNames<Value>(written: Readonly<Record<string, Value>>, parent: Place) {
  const seen = new Set<string>();
  return Object.entries(written).flatMap(([key, value]) => {
    const [name, place] = [key.toLowerCase(), parent.at(key)];
    if (/^\w[-\w]{0,63}$/.test(name) && !seen.has(name)) {
      seen.add(name);
      return { name, value, place };
    }
    place.reportKey('error', {
      code: 'invalid-id',
      message: `${quote(key)} cannot be a name here.`,
      fix: 'Use up to 64 letters, digits and "-", and let names differ in more than letter case.',
    });
    return [];
  });
}
