import type { Catalog } from '../../model/catalog.ts';
import { planToDevfile, planToExtensionsJson } from '../../plan/files.ts';
import type { Page } from '../../site/page.ts';
import { outputFile, type OutputFile, type Stage } from '../output-file.ts';
import { pagesOf } from './pages.ts';
import { assetFiles, loadRenderer } from './renderer.ts';
import { sitemapFiles } from './sitemap.ts';
import { withContents } from './with-contents.ts';

export async function emitSite(catalog: Catalog): Promise<OutputFile[]> {
  const draw = await loadRenderer();
  const render = async (page: Page) => draw(await withContents(page));
  const pages = await pagesOf(catalog);
  const { baseUrl } = catalog.settings;
  return [
    ...assetFiles(),
    ...pages.map((page) => outputFile(fileOf(page), stageOf(page), page, render)),
    ...pages.flatMap(downloadsOf),
    ...(baseUrl === undefined ? [] : sitemapFiles(pages, baseUrl)),
  ];
}

function downloadsOf(page: Page): OutputFile[] {
  if (page.view !== 'assembly') return [];
  return [
    outputFile(`${page.path}devfile.yaml`, 'record', page, ({ plan, site }) =>
      planToDevfile(plan, site.baseUrl),
    ),
    outputFile(`${page.path}extensions.json`, 'record', page.plan, planToExtensionsJson),
  ];
}

function fileOf({ path }: Page): string {
  return path.endsWith('.html') ? path : `${path}index.html`;
}

function stageOf(page: Page): Stage {
  if (page.view !== 'plugin') return 'index';
  return page.versions ? 'record' : 'leaf';
}
