import { UsageError } from './problem.ts';
import { quote } from '../util/text.ts';

/** Parses a URL, or gives undefined. `URL.canParse` on Node 20 refuses hosts such as müller.de once optimised. */
export function parseUrl(text: string, base?: URL | string): URL | undefined {
  try {
    return new URL(text, base);
  } catch {
    return undefined;
  }
}

/** Whether a text is an http or https address, the only kind that an entry may turn into a link. */
export function isWebUrl(text: string): boolean {
  return /^https?:\/\/[^\s/]/i.test(text) && !/\p{Cc}/u.test(text) && parseUrl(text) !== undefined;
}

/**
 * The address a registry is published at, ending in a slash. Its path goes into web server
 * configuration, so it is held to characters that mean nothing there.
 */
export function parseBaseUrl(text: string): string | undefined {
  if (!isWebUrl(text)) return undefined;
  const url = new URL(text);
  if (url.search || url.hash || url.username || !/^[-\w.~/@+]*$/.test(url.pathname)) {
    return undefined;
  }
  return url.origin + `${url.pathname}/`.replace(/\/+/g, '/');
}

export const BASE_URL_RULE =
  'Write a full http or https address such as https://example.com/plugins/, with no query and only letters, digits and "-_.~@+" in its path.';

/** Parses a base URL that was given as an option, or throws a UsageError. */
export function requireBaseUrl(text: string): string {
  const url = parseBaseUrl(text);
  if (url) return url;
  throw new UsageError(`${quote(text)} cannot be the address of a registry. ${BASE_URL_RULE}`);
}

/** `/plugins/` for `https://example.com/plugins/`; `/` when the address is not known. */
export function basePathOf(baseUrl: string | undefined): string {
  return baseUrl === undefined ? '/' : new URL(baseUrl).pathname;
}

export function encodePath(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}

/** The relative link from a file of the output, or a folder ending in a slash, to its root. */
export function rootFrom(path: string): string {
  return '../'.repeat(path.split('/').length - 1) || './';
}
