import { posix } from 'node:path';
import Slugger from 'github-slugger';
import type { Element, ElementContent, Root, RootContent } from 'hast';
import { anchorKey, targetOf } from '../../../model/documents.ts';
import { isWebUrl } from '../../../model/urls.ts';
import { withEmoji } from '../../../util/emoji.ts';
import { asAlert, asTask } from './github.ts';
import { attribute, element, text, textOf } from './nodes.ts';

export interface Surroundings {
  /** Put before each id in the document. */
  readonly idPrefix: string;
  /** Links to the pictures that the site has, by their `pathOf`. */
  readonly pictures: ReadonlyMap<string, string>;
  /** The file that a picture's address names. Default: its path in the archive, in lower case. */
  readonly pathOf?: (address: string) => string;
  /** Where on the site a link leads, if the site shows what it names. */
  readonly linkTo?: (address: string) => string | undefined;
  /** Set if the document is all of a page with this title. Otherwise it is a section of one. */
  readonly pageTitle?: string;
  readonly highlight?: (language: string, code: string) => ElementContent[] | undefined;
}

const MAX_DEPTH = 100;
const VERBATIM = ['code', 'pre', 'kbd', 'samp'];

/** vsce turns a relative image into one of these, though the file is often in the archive too. */
const IN_REPOSITORY =
  /^https:\/\/[^?#]+?\/(?:raw|blob|-\/raw)\/[^/]+\/|^https:\/\/raw\.githubusercontent\.com\/(?:[^/]+\/){3}/i;

/** Fits a document written for GitHub into a page: its headings, links and pictures. */
export function adapt(root: Root, surroundings: Surroundings): Root {
  const { idPrefix, pictures, pathOf = pathInArchive, linkTo, pageTitle, highlight } = surroundings;
  const slugger = new Slugger();
  const topLevel = pageTitle === undefined ? 3 : 2;
  const openHeadings: number[] = [];
  const ids: string[] = [];
  const anchorLinks: Element[] = [];

  /** Ids are in lower case, so that `#Settings` finds its heading from another document too. */
  function claim(written: unknown): string | undefined {
    const id = attribute(written).toLowerCase();
    if (id) ids.push(id);
    return id || undefined;
  }

  /** No level is skipped, whichever the author began with. The id is GitHub's, of the text as `written`. */
  function heading(shown: Element, written: Element): Element {
    const id = claim(written.properties.id ?? slugger.slug(textOf(written).trim()));
    const repeatsTitle =
      pageTitle !== undefined &&
      openHeadings.length === 0 &&
      anchorKey(textOf(shown)) === anchorKey(pageTitle);
    if (repeatsTitle) return element('span', { id }, []);
    const level = Number(shown.tagName[1]);
    while ((openHeadings.at(-1) ?? 0) >= level) openHeadings.pop();
    const tagName = `h${Math.min(6, topLevel + openHeadings.length)}`;
    openHeadings.push(level);
    return element(tagName, { ...shown.properties, id }, shown.children);
  }

  function link({ properties, children }: Element): ElementContent[] {
    const href = attribute(properties.href);
    const id = claim(properties.id ?? properties.name);
    const made = (more: Element['properties']) =>
      element('a', { id, title: properties.title, ...more }, children);
    if (children.some((child) => textOf(child).trim())) {
      if (href.startsWith('#')) {
        const anchorLink = made({ href });
        anchorLinks.push(anchorLink);
        return [anchorLink];
      }
      const local = pictures.get(pathOf(href)) ?? linkTo?.(href);
      if (local) return [made({ href: local })];
      if (isWebUrl(href) || /^mailto:/i.test(href))
        return [made({ href, rel: ['nofollow', 'noreferrer'] })];
    }
    // Any other relative link leads to a file that the site does not have.
    return id ? [element('span', { id }, children)] : children;
  }

  function image({ properties }: Element, isInLink: boolean): ElementContent[] {
    const src = attribute(properties.src);
    // Pictures lie on white in both themes, so the twin for a dark page is never needed.
    if (src.endsWith('#gh-dark-mode-only')) return [];
    const alt = attribute(properties.alt);
    const path = pathOf(src);
    const local = pictures.get(path);
    const name = alt || posix.basename(path) || 'Image';
    const [width, height] = (['width', 'height'] as const).map((it) => sizeOf(properties, it));
    if (local)
      return [
        element(
          'img',
          { ...properties, src: local, alt: name, width, height, loading: 'lazy' },
          [],
        ),
      ];
    if (!isWebUrl(src)) return [text(alt)];
    return isInLink ? [text(name)] : link(element('a', { href: src }, [text(name)]));
  }

  function visit(node: RootContent, ancestors: readonly string[]): ElementContent[] {
    if (node.type === 'text') {
      const isVerbatim = isWebUrl(node.value) || ancestors.some((it) => VERBATIM.includes(it));
      return [isVerbatim ? node : text(withEmoji(node.value))];
    }
    // The only inputs that stay are the check boxes of `asTask`.
    if (node.type !== 'element' || node.tagName === 'input') return [];
    if (ancestors.length > MAX_DEPTH) throw new RangeError('The document is nested too deeply.');
    const { tagName, properties } = node;
    const inside = [...ancestors, tagName];
    const children = node.children.flatMap((it) => visit(it, inside));
    const next = element(tagName, { ...properties, className: undefined }, children);
    if (/^h[1-6]$/.test(tagName)) return textOf(next).trim() ? [heading(next, node)] : [];
    if (tagName === 'a') return link(next);
    const id = (next.properties.id = claim(properties.id));
    if (tagName === 'img') return image(next, ancestors.includes('a'));
    if (tagName === 'video') return image(element('img', { src: properties.src }, []), false);
    if (tagName === 'blockquote') return [asAlert(next) ?? next];
    if (tagName === 'li') return [asTask(next) ?? next];
    if (tagName === 'center') return [element('div', { id, align: 'center' }, children)];
    const language =
      tagName === 'code' && /\blanguage-([-+#\w]+)/.exec(String(properties.className))?.[1];
    if (language) return [element('code', {}, highlight?.(language, textOf(next)) ?? children)];
    // Both scroll sideways, which a keyboard must be able to do.
    if (tagName === 'pre' || tagName === 'table')
      return [element(tagName, { id, tabIndex: 0 }, children)];
    const align = properties.align ?? /text-align:\s*(\w+)/.exec(attribute(properties.style))?.[1];
    const isEmptyHeader = tagName === 'th' && !textOf(next).trim();
    return [element(isEmptyHeader ? 'td' : tagName, { ...next.properties, align }, children)];
  }

  const children = root.children.flatMap((node) => visit(node, []));
  resolveAnchors(anchorLinks, ids, idPrefix);
  return { ...root, children };
}

/** Points each `#link` at the id that it means. One that means none becomes text. */
function resolveAnchors(links: readonly Element[], ids: readonly string[], idPrefix: string): void {
  const exact = new Set(ids);
  const byKey = new Map(ids.toReversed().map((id) => [anchorKey(id), id]));
  for (const link of links) {
    const { fragment } = targetOf(attribute(link.properties.href));
    const meansTop = ['', 'top', 'readme'].includes(fragment);
    const id = exact.has(fragment) ? fragment : meansTop ? ids[0] : byKey.get(anchorKey(fragment));
    if (id === undefined) link.tagName = 'span';
    link.properties.href = id && `#${idPrefix}${id}`;
  }
}

/** A picture's size from its attribute or its style, which is not kept. */
function sizeOf(properties: Element['properties'], side: 'width' | 'height') {
  const inStyle = new RegExp(`(?:^|[;\\s])(?:max-)?${side}:\\s*(\\d+)px`);
  return properties[side] ?? inStyle.exec(attribute(properties.style))?.[1];
}

function pathInArchive(address: string): string {
  return targetOf(address.replace(IN_REPOSITORY, ''))
    .path.replace(/^(\.\.\/)+/, '')
    .toLowerCase();
}
