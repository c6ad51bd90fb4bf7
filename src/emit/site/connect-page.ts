import { galleryArchivesOf } from '../../model/archives.ts';
import type { Catalog } from '../../model/catalog.ts';
import { UNIVERSAL } from '../../model/platforms.ts';
import { SITE_PATHS, type PageDraft } from '../../site/page.ts';

/** Its example is an extension that any editor can install: it runs everywhere, and needs no other. */
export function connectPage({ plugins }: Catalog): PageDraft {
  const archive = plugins
    .filter(({ latest }) => latest.dependencies.length === 0 && !latest.deprecation)
    .flatMap(({ latest }) => galleryArchivesOf(latest))
    .find(({ facts, isHeldBack }) => !isHeldBack && facts?.extension.platform === UNIVERSAL);
  return { view: 'connect', path: SITE_PATHS.connect, example: archive?.facts?.extension.id };
}
