import { galleryArchivesOf } from '../../model/archives.ts';
import type { Catalog } from '../../model/catalog.ts';
import { SITE_PATHS, type PageDraft } from '../../site/page.ts';

export function connectPage({ plugins }: Catalog): PageDraft {
  const [archive] = plugins.flatMap(({ latest }) => galleryArchivesOf(latest));
  return { view: 'connect', path: SITE_PATHS.connect, example: archive?.facts?.extension.id };
}
