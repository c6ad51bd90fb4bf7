import { readFileSync } from 'node:fs';
import { mainArchiveOf } from '../../model/archives.ts';
import { rootOf, type Documents, type PageOf } from '../../site/page.ts';

/** In characters. A changelog of many years would outweigh the rest of the page. */
const SHOWN_LENGTHS = { readme: 200_000, changelog: 30_000, license: 40_000 } as const;

/** The README, changelog and licence of a page's release as safe HTML. */
export async function documentsOf(page: PageOf<'plugin'>): Promise<Documents> {
  const contents = mainArchiveOf(page.release)?.contents;
  if (!contents) return {};
  const pictures = new Map(contents.pictures.map(({ name, path }) => [name, rootOf(page) + path]));
  const documents: Documents = {};
  for (const part of ['readme', 'changelog', 'license'] as const) {
    const document = contents[part];
    if (!document) continue;
    const { renderMarkdown, renderPlainText } = await import('./markdown/render.ts');
    const whole = readFileSync(document.source, 'utf8');
    const text = cut(whole, SHOWN_LENGTHS[part]);
    const { highlight } = /(```|~~~) ?\w/.test(text) ? await import('./markdown/highlight.ts') : {};
    const safeHtml = document.isMarkdown
      ? renderMarkdown(text, { idPrefix: `${part}-`, pictures, highlight })
      : renderPlainText(text);
    documents[part] = { safeHtml, path: document.path, isCut: text !== whole };
  }
  return documents;
}

/** Before a heading if there is one in the second half, else at a line end. */
function cut(text: string, length: number): string {
  if (text.length <= length) return text;
  const end = ['\n#', '\n']
    .map((mark) => text.lastIndexOf(mark, length))
    .find((index) => index > length / 2);
  return text.slice(0, end ?? length);
}
