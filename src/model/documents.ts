// How links in Markdown name files and headings. Checking a document and showing it must agree on that.
import { ignoringErrors } from '../util/ignoring-errors.ts';
import type { LocalFile } from './archives.ts';

/** A Markdown file under `pages`. Its text is left out, because every page of the site is made from the settings. */
export interface OwnPage extends LocalFile {
  /** Relative to the registry. `path` is the page's folder in the output. */
  readonly file: string;
  readonly title: string;
  /** The images that it shows or links to. `name` is relative to the registry. */
  readonly pictures: readonly (LocalFile & { readonly name: string })[];
}

/** The metadata that site generators keep above a document. */
export const FRONT_MATTER = /^---[ \t]*\n(?=\w[-\w]*:)[^]*?\n---[ \t]*(?:\n|$)/;

/**
 * The Markdown of an own page, with its lines where they were. The front matter is blank, and a no-break
 * space after a mark such as `#`, which text from a wiki often has, is a plain one.
 */
export function markdownOf(text: string): string {
  return text
    .replace(FRONT_MATTER, (found) => found.replace(/./g, ''))
    .replace(/^[-#>*+.\d \u00a0]+/gm, (marks) => marks.replaceAll('\u00a0', ' '));
}

export interface LinkTarget {
  /** From the top folder. It starts with `..` if the link leads out of that, and is empty for `#top`. */
  readonly path: string;
  /** In lower case, without its `#`. */
  readonly fragment: string;
}

/** Whether a link has neither a scheme nor a host. */
export function isRelativeLink(link: string): boolean {
  return !/^([a-z][-+.a-z\d]*:|[/\\]{2})/i.test(link);
}

/** Where a relative link in the document `from` leads. As on GitHub, a leading slash means the top folder. */
export function targetOf(link: string, from = ''): LinkTarget {
  const [, written = '', fragment = ''] = /^([^?#]*)[^#]*#?(.*)$/s.exec(link) ?? [];
  const steps = decoded(written).split(/[/\\]/);
  const parts = steps[0] === '' ? [] : from.split('/').slice(0, -1);
  for (const step of steps) {
    if (step === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (step !== '' && step !== '.') parts.push(step);
  }
  return {
    path: parts.join('/'),
    fragment: decoded(fragment)
      .toLowerCase()
      .replace(/^user-content-/, ''),
  };
}

/** Whether a link such as `/connect/` names a page of the site, and not a file. */
export function isSiteLink(link: string): boolean {
  return /^\/(?![/\\])/.test(link) && !isMarkdownName(targetOf(link).path);
}

export function isMarkdownName(path: string): boolean {
  return /\.(md|markdown)$/i.test(path);
}

/** A heading or an anchor by its letters and digits alone, because each renderer treats punctuation differently. */
export function anchorKey(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** A stray "%" is part of the name. */
const decoded = (text: string) => ignoringErrors(() => decodeURIComponent(text)) ?? text;
