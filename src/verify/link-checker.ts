import type { ManifestContent } from '../formats/output-manifest.ts';
import { DIRECTORY_INDEXES } from '../model/paths.ts';
import type { Finding } from '../model/problem.ts';
import { parseUrl } from '../model/urls.ts';
import { ignoringErrors } from '../util/ignoring-errors.ts';
import { quoteAddress } from '../util/text.ts';
import type { Link } from './links.ts';

/** For an output that was built for no address. It is never contacted. */
const STAND_IN = 'https://registry.invalid/';

/** Checks links against the manifest, whose files are each checked by themselves. */
export class LinkChecker {
  readonly baseUrl: string;
  count = 0;
  /** Archives and icons that clients fetch from another host. */
  readonly outside = new Set<string>();
  readonly #hashes: ReadonlyMap<string, string>;
  readonly #isMirror: boolean;

  constructor({ files, baseUrl, groupFolder = '', mirror = false }: ManifestContent) {
    this.baseUrl = baseUrl ?? STAND_IN + groupFolder;
    this.#hashes = new Map(files.map(({ path, sha256 }) => [path, sha256]));
    this.#isMirror = mirror;
  }

  /** What is wrong with a link, if anything is. */
  check({ to, isDownload, sha256 }: Link): Finding | undefined {
    const href = parseUrl(to, this.baseUrl)?.href ?? to;
    const broken = (why: string, fix: string): Finding => ({
      code: 'broken-link',
      message: `${quoteAddress(to.replace(STAND_IN, '/'))} ${why}.`,
      fix,
    });
    if (!href.startsWith(this.baseUrl)) {
      if (isDownload) this.outside.add(href);
      return isDownload && this.#isMirror
        ? broken('is outside this mirror', 'Build again with --mirror.')
        : undefined;
    }
    this.count++;
    const found = this.#hashAt(href.slice(this.baseUrl.length).replace(/[?#].*/, ''));
    if (found === undefined)
      return broken(
        'is not a file of this build',
        'In a page of your own, correct the link in its Markdown file. Otherwise "pegboard check" finds the entry that names it.',
      );
    return sha256 && sha256 !== found
      ? broken('does not have the locked hash', 'Build again.')
      : undefined;
  }

  #hashAt(encoded: string): string | undefined {
    // A link that cannot be decoded is looked up as it was written.
    const path = ignoringErrors(() => decodeURIComponent(encoded)) ?? encoded;
    const folder = path.replace(/(?<=[^/])$/, '/');
    return [path, ...DIRECTORY_INDEXES.map((name) => folder + name)]
      .map((it) => this.#hashes.get(it))
      .find(Boolean);
  }
}
