import { posix } from 'node:path';
import Slugger from 'github-slugger';
import type { Element, ElementContent, Root, RootContent } from 'hast';
import { isWebUrl } from '../../../model/urls.ts';
import { ignoringErrors } from '../../../util/ignoring-errors.ts';

export interface Surroundings {
  /** Put before each id in the document. */
  readonly idPrefix: string;
  /** Links to the archive's own pictures, by their path in it in lower case. */
  readonly pictures: ReadonlyMap<string, string>;
  readonly highlight?: (language: string, code: string) => ElementContent[] | undefined;
}

/** The page has the first two levels. */
const TOP_HEADING = 3;
const MAX_DEPTH = 100;

/** vsce turns a relative image into one of these, though the file is often in the archive too. */
const IN_REPOSITORY =
  /^https:\/\/[^?#]+?\/(?:raw|blob|-\/raw)\/[^/]+\/|^https:\/\/raw\.githubusercontent\.com\/(?:[^/]+\/){3}/i;

/** Fits a document written for GitHub into a page: its headings, links and pictures. */
export function adapt(root: Root, { idPrefix, pictures, highlight }: Surroundings): Root {
  const slugger = new Slugger();
  const openHeadings: number[] = [];

  /** No level is skipped, whichever the author began with. */
  function heading(element: Element): Element {
    const level = Number(element.tagName[1]);
    while ((openHeadings.at(-1) ?? 0) >= level) openHeadings.pop();
    const tagName = `h${Math.min(6, TOP_HEADING + openHeadings.length)}`;
    openHeadings.push(level);
    const id = element.properties.id ?? slugger.slug(textOf(element).trim());
    return { ...element, tagName, properties: { ...element.properties, id: id || undefined } };
  }

  function link({ properties, children }: Element): ElementContent[] {
    const href = attribute(properties.href);
    const id = properties.id ?? properties.name;
    const isBlank = !children.some((child) => textOf(child).trim());
    if (!isBlank && href.startsWith('#') && href !== '#') {
      return [element('a', { id, href: `#${idPrefix}${href.slice(1)}` }, children)];
    }
    if (!isBlank && (isWebUrl(href) || /^mailto:/i.test(href))) {
      return [
        element(
          'a',
          { id, href, title: properties.title, rel: ['nofollow', 'noreferrer'] },
          children,
        ),
      ];
    }
    // A relative link leads to a file that the site does not have.
    return id ? [element('span', { id }, children)] : children;
  }

  function image({ properties }: Element, isInLink: boolean): ElementContent[] {
    const src = attribute(properties.src);
    const alt = attribute(properties.alt);
    const path = pathInArchive(src);
    const local = pictures.get(path);
    const name = alt || posix.basename(path) || 'Image';
    if (local)
      return [element('img', { ...properties, src: local, alt: name, loading: 'lazy' }, [])];
    if (!isWebUrl(src)) return [{ type: 'text', value: alt }];
    const text: ElementContent = { type: 'text', value: name };
    return isInLink ? [text] : link(element('a', { href: src }, [text]));
  }

  function visit(node: RootContent, isInLink: boolean, depth: number): ElementContent[] {
    if (node.type === 'text') return [node];
    if (node.type !== 'element') return [];
    if (depth > MAX_DEPTH) throw new RangeError('The document is nested too deeply.');
    const { tagName, properties } = node;
    const children = node.children.flatMap((it) =>
      visit(it, isInLink || tagName === 'a', depth + 1),
    );
    const next = { ...node, children };
    if (/^h[1-6]$/.test(tagName)) return textOf(next).trim() ? [heading(next)] : [];
    if (tagName === 'a') return link(next);
    if (tagName === 'img') return image(next, isInLink);
    const language =
      tagName === 'code' && /\blanguage-([-+#\w]+)/.exec(String(properties.className))?.[1];
    if (language) return [element('code', {}, highlight?.(language, textOf(next)) ?? children)];
    // Both scroll sideways, which a keyboard must be able to do.
    if (tagName === 'pre' || tagName === 'table')
      return [element(tagName, { id: properties.id, tabIndex: 0 }, children)];
    const align = properties.align ?? /text-align:\s*(\w+)/.exec(attribute(properties.style))?.[1];
    const isEmptyHeader = tagName === 'th' && !textOf(next).trim();
    return [
      element(
        isEmptyHeader ? 'td' : tagName,
        { ...properties, align, className: undefined },
        children,
      ),
    ];
  }

  return { ...root, children: root.children.flatMap((node) => visit(node, false, 0)) };
}

export function element(
  tagName: string,
  properties: Element['properties'],
  children: ElementContent[],
): Element {
  return { type: 'element', tagName, properties, children };
}

function attribute(value: unknown): string {
  return typeof value === 'string' ? value.trim() : '';
}

function textOf(node: ElementContent): string {
  if (node.type !== 'element') return node.type === 'text' ? node.value : '';
  return node.tagName === 'img'
    ? attribute(node.properties.alt)
    : node.children.map(textOf).join('');
}

function pathInArchive(src: string): string {
  const written = src.replace(IN_REPOSITORY, '').replace(/[?#].*/s, '');
  // A stray "%" is part of the name.
  const path = ignoringErrors(() => decodeURIComponent(written)) ?? written;
  return posix
    .normalize(`/${path.replaceAll('\\', '/')}`)
    .slice(1)
    .toLowerCase();
}
