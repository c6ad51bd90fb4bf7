import type { Catalog } from '../../model/catalog.ts';
import type { Page } from '../../site/page.ts';
import { outputFile, type OutputFile, type Stage } from '../output-file.ts';
import { withDocuments } from './documents.ts';
import { pagesOf } from './pages.ts';
import { assetFiles, loadRenderer } from './renderer.ts';
import { sitemapFiles } from './sitemap.ts';

export async function emitSite(catalog: Catalog): Promise<OutputFile[]> {
  const draw = await loadRenderer();
  const render = async (page: Page) => draw(await withDocuments(page));
  const pages = pagesOf(catalog);
  const { baseUrl } = catalog.settings;
  return [
    ...assetFiles(),
    ...pages.map((page) => outputFile(fileOf(page), stageOf(page), page, render)),
    ...(baseUrl === undefined ? [] : sitemapFiles(pages, baseUrl)),
  ];
}

function fileOf({ path }: Page): string {
  return path.endsWith('.html') ? path : `${path}index.html`;
}

function stageOf(page: Page): Stage {
  if (page.view !== 'plugin') return 'index';
  return page.versions ? 'record' : 'leaf';
}
