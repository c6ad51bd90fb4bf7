import { readFileSync } from 'node:fs';
import {
  isRelativeLink,
  isSiteLink,
  markdownOf,
  targetOf,
  type OwnPage,
} from '../../model/documents.ts';
import { rootFrom } from '../../model/urls.ts';
import type { PageDraft } from '../../site/page.ts';
import { decodeText } from '../../util/decode.ts';
import { safeHtmlOf } from './documents.ts';

const ID_PREFIX = 'page-';

/** The curator's pages, which are sanitised as a README is. */
export function ownPages(pages: readonly OwnPage[]): Promise<PageDraft[]> {
  return Promise.all(
    pages.map(async ({ source, file, path, title, pictures }): Promise<PageDraft> => {
      const root = rootFrom(path);
      const pathOf = (address: string) =>
        isRelativeLink(address) ? targetOf(address, file).path : address;
      function linkTo(address: string): string | undefined {
        if (isSiteLink(address)) return root + address.slice(1);
        const other = pages.find((it) => it.file === pathOf(address));
        const { fragment } = targetOf(address);
        return other && root + other.path + (fragment && `#${ID_PREFIX}${fragment}`);
      }
      const { text } = decodeText(readFileSync(source));
      const safeHtml = await safeHtmlOf(markdownOf(text), {
        idPrefix: ID_PREFIX,
        pictures: new Map(pictures.map((it) => [it.name, root + it.path])),
        pathOf,
        linkTo,
        pageTitle: title,
      });
      return { view: 'own-page', path, title, safeHtml };
    }),
  );
}
