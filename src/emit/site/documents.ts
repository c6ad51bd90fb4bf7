import { readFileSync } from 'node:fs';
import { mainArchiveOf, type Document } from '../../model/archives.ts';
import type { Release } from '../../model/release.ts';
import type { Documents, ShownDocument } from '../../site/plugin-view.ts';

/** In characters. A changelog of many years would outweigh the rest of the page. */
const SHOWN_LENGTHS = { readme: 200_000, changelog: 30_000, license: 40_000 } as const;

/** Loaded on first use, and kept: each `import()` looks for its file anew. */
let markdown: Promise<typeof import('./markdown/render.ts')> | undefined;
let highlighter: Promise<typeof import('./markdown/highlight.ts')> | undefined;

/** A plug-in's pages mostly show the same documents, which are then rendered once. */
export type Rendered = Map<string, ShownDocument>;

/** The README, changelog and licence of a page's release as safe HTML. */
export async function documentsOf(
  release: Release,
  root: string,
  rendered: Rendered,
): Promise<Documents> {
  const contents = mainArchiveOf(release)?.contents;
  if (!contents) return {};
  const pictures = new Map(contents.pictures.map(({ name, path }) => [name, root + path]));
  const documents: Documents = {};
  for (const part of ['readme', 'changelog', 'license'] as const) {
    const document = contents[part];
    if (!document) continue;
    const key = JSON.stringify([part, document, ...pictures]);
    documents[part] = rendered.get(key) ?? (await render(part, document, pictures));
    rendered.set(key, documents[part]);
  }
  return documents;
}

async function render(
  part: keyof Documents,
  document: Document,
  pictures: Map<string, string>,
): Promise<ShownDocument> {
  const { renderMarkdown, renderPlainText } = await (markdown ??= import('./markdown/render.ts'));
  const whole = readFileSync(document.source, 'utf8');
  const text = cut(whole, SHOWN_LENGTHS[part]);
  const { highlight } = /(```|~~~) ?\w/.test(text)
    ? await (highlighter ??= import('./markdown/highlight.ts'))
    : {};
  const safeHtml = document.isMarkdown
    ? renderMarkdown(text, { idPrefix: `${part}-`, pictures, highlight })
    : renderPlainText(text);
  return { safeHtml, path: document.path, isCut: text !== whole };
}

/** Before a heading if there is one in the second half, else at a line end. */
function cut(text: string, length: number): string {
  if (text.length <= length) return text;
  const end = ['\n#', '\n']
    .map((mark) => text.lastIndexOf(mark, length))
    .find((index) => index > length / 2);
  return text.slice(0, end ?? length);
}
