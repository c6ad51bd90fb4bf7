import { readFileSync } from 'node:fs';
import { mainArchiveOf } from '../../model/archives.ts';
import { rootOf, type Documents, type Page } from '../../site/page.ts';

/** In characters. A changelog of many years would outweigh the rest of the page. */
const SHOWN_LENGTHS = { readme: 200_000, changelog: 30_000, license: 40_000 } as const;

/** The page with the README, changelog and licence of its release as safe HTML. */
export async function withDocuments(page: Page): Promise<Page> {
  const contents = page.view === 'plugin' ? mainArchiveOf(page.release)?.contents : undefined;
  if (!contents || page.view !== 'plugin') return page;
  const pictures = new Map(contents.pictures.map(({ name, path }) => [name, rootOf(page) + path]));
  const documents: Documents = {};
  for (const part of ['readme', 'changelog', 'license'] as const) {
    const document = contents[part];
    if (!document) continue;
    const { renderMarkdown, renderPlainText } = await import('./markdown/render.ts');
    const whole = readFileSync(document.source, 'utf8');
    const text = cut(whole, SHOWN_LENGTHS[part]);
    const safeHtml = document.isMarkdown
      ? renderMarkdown(text, { idPrefix: `${part}-`, pictures })
      : renderPlainText(text);
    documents[part] = { safeHtml, path: document.path, isCut: text !== whole };
  }
  return { ...page, documents };
}

/** Before a heading if there is one in the second half, else at a line end. */
function cut(text: string, length: number): string {
  if (text.length <= length) return text;
  const end = ['\n#', '\n']
    .map((mark) => text.lastIndexOf(mark, length))
    .find((index) => index > length / 2);
  return text.slice(0, end ?? length);
}
