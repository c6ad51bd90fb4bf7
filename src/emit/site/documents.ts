import { readFileSync } from 'node:fs';
import { mainArchiveOf, type Document } from '../../model/archives.ts';
import { isRelativeLink, targetOf } from '../../model/documents.ts';
import type { Release } from '../../model/release.ts';
import type { Documents, ShownDocument } from '../../site/plugin-view.ts';
import type { Surroundings } from './markdown/adapt.ts';

/** In characters. A changelog of many years would outweigh the rest of the page. */
const SHOWN_LENGTHS = { readme: 200_000, changelog: 30_000, license: 40_000 } as const;

/** The names under which the documents of an extension link to each other. */
const FILE_NAMES = {
  readme: /^readme(\.\w+)?$/i,
  changelog: /^changelog(\.\w+)?$/i,
  license: /^licen[sc]e(\.\w+)?$/i,
} as const;

/** Loaded on first use, and kept: each `import()` looks for its file anew. */
let markdown: Promise<typeof import('./markdown/render.ts')> | undefined;
let highlighter: Promise<typeof import('./markdown/highlight.ts')> | undefined;
const loadMarkdown = () => (markdown ??= import('./markdown/render.ts'));

/** A plug-in's pages mostly show the same documents, which are then rendered once. */
export type Rendered = Map<string, ShownDocument>;

/** The README, changelog and licence of a page's release as safe HTML. */
export async function documentsOf(
  release: Release,
  root: string,
  rendered: Rendered,
): Promise<Documents> {
  const { contents, facts } = mainArchiveOf(release) ?? {};
  if (!contents) return {};
  const pictures = new Map(contents.pictures.map(({ name, path }) => [name, root + path]));
  const parts = (['readme', 'changelog', 'license'] as const).filter((it) => contents[it]);
  const repository = facts?.extension.repository;
  function linkTo(address: string): string | undefined {
    const relative = withinRepository(address, repository);
    const { path } = targetOf(relative);
    const part = isRelativeLink(relative) && parts.find((it) => FILE_NAMES[it].test(path));
    return part ? `#${part}` : undefined;
  }
  const documents: Documents = {};
  for (const part of parts) {
    const document = contents[part];
    if (!document) continue;
    const key = JSON.stringify([part, document, parts, repository, ...pictures]);
    documents[part] = rendered.get(key) ?? (await render(part, document, { pictures, linkTo }));
    rendered.set(key, documents[part]);
  }
  return documents;
}

/** Markdown as HTML that is safe to put into a page. */
export async function safeHtmlOf(text: string, surroundings: Surroundings): Promise<string> {
  const { renderMarkdown } = await loadMarkdown();
  const { highlight } = /(```|~~~) ?\w/.test(text)
    ? await (highlighter ??= import('./markdown/highlight.ts'))
    : {};
  return renderMarkdown(text, { ...surroundings, highlight });
}

async function render(
  part: keyof Documents,
  document: Document,
  links: Pick<Surroundings, 'pictures' | 'linkTo'>,
): Promise<ShownDocument> {
  const whole = readFileSync(document.source, 'utf8');
  const text = cut(whole, SHOWN_LENGTHS[part]);
  const safeHtml = document.isMarkdown
    ? await safeHtmlOf(text, { idPrefix: `${part}-`, ...links })
    : (await loadMarkdown()).renderPlainText(text);
  return { safeHtml, path: document.path, isCut: text !== whole };
}

/** Undoes what vsce does to a relative link, which is to point it at the extension's repository. */
function withinRepository(address: string, repository: string | undefined): string {
  const [, home, path = ''] =
    /^(.+?)(?:\/-)?\/blob\/(?:HEAD|main|master)\/(.+)/.exec(address) ?? [];
  const own = repository?.replace(/(\.git)?\/?$/, '').toLowerCase();
  return home !== undefined && home.toLowerCase() === own ? path : address;
}

/** Before a heading if there is one in the second half, else at a line end. */
function cut(text: string, length: number): string {
  if (text.length <= length) return text;
  const end = ['\n#', '\n']
    .map((mark) => text.lastIndexOf(mark, length))
    .find((index) => index > length / 2);
  return text.slice(0, end ?? length);
}
