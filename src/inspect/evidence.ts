import { hashBytes } from '../util/hash.ts';
import { maskSecrets } from '../util/secrets.ts';
import { shorten, visible } from '../util/text.ts';

/** Longer than any secret's start, so that one is masked before the cut could make it unrecognisable. */
export const MASKED_LENGTH = 600;

/** Secrets that only their place gives away, each after the part that may be shown. */
const BY_PLACE = [
  /(:\/\/[^\s/:@"']{0,100}:)[^\s/@"']+(?=@)/g,
  /(\/api\/webhooks\/|hooks\.slack\.com\/\w+\/|api\.telegram\.org\/bot)[-\w:/]{8,}/g,
  /((?:token|secret|passw(?:or)?d|api_?key)\w{0,20}["']?(?:=|\s?[:=]\s?["'])|Bearer )[-\w+/.]{12,}/gi,
  /([A-Za-z0-9+/]{6})(?=[a-z+/]*[A-Z0-9])[A-Za-z0-9+/]{56,}/g,
];

/** Cuts short whatever may be a secret. */
export function maskEvidence(text: string): string {
  return BY_PLACE.reduce((rest, pattern) => rest.replace(pattern, '$1…'), maskSecrets(text));
}

/** A piece of an archive's text that may be shown: short, with no whole secret, and with nothing unseen. */
export function toEvidence(text: string, length = 160): string {
  const masked = maskEvidence(text.slice(0, MASKED_LENGTH + length));
  return detach(shorten(visible(masked.replaceAll('\t', ' ').trim()), length));
}

/** A masked line of code as it may be shown, with its indent. */
export function toCodeLine(line: string): string {
  return detach(visible(line.replaceAll('\t', '  ').replace(/\r$/, '')).trimEnd());
}

/** Code without the names that a minifier picks anew for each release. */
export function withoutShortNames(code: string): string {
  return code.replace(
    /("[^"]*"|'[^']*'|`[^`]*`)|(?<![\w$.\\])[A-Za-z_$][\w$]{0,2}(?![\w$])/g,
    (_, text?: string) => text ?? '_',
  );
}

/** Enough of a hash to tell two texts apart, even if one was made to match. */
export function digestOf(text: string): string {
  return hashBytes(text).sha256.slice(0, 24);
}

/** A file's name as it may be shown. It is not cut, unless it is absurd, because it tells files apart. */
export function toFileName(name: string): string {
  return shorten(visible(maskSecrets(name)), 400);
}

/** A copy, because in V8 a piece of a string keeps the whole script in memory. */
export function detach(text: string): string {
  return Buffer.from(text).toString();
}
