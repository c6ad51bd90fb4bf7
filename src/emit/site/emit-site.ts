import type { Catalog, Plugin, Settings } from '../../model/catalog.ts';
import { paths } from '../../model/paths.ts';
import { isListed } from '../../model/unpublished.ts';
import { planToDevfile, planToExtensionsJson } from '../../plan/files.ts';
import { isForChe } from '../../site/audience.ts';
import type { Page } from '../../site/page.ts';
import { outputFile, type Batch, type OutputFile, type Stage } from '../output.ts';
import { pagesOf, siteOf } from './pages.ts';
import { pluginPages } from './plugin-pages.ts';
import { assetFiles, drawPage } from './renderer.ts';
import { sitemapFiles } from './sitemap.ts';

export async function emitSite(catalog: Catalog): Promise<Batch[]> {
  const pages = await pagesOf(catalog);
  const { baseUrl } = catalog.settings;
  const listed = [
    ...pages.filter(isInSitemap).map(({ path }) => path),
    ...catalog.plugins.map(paths.pluginPage),
  ];
  return [
    ...assetFiles(),
    ...pages.map((page) => outputFile(fileOf(page), stageOf(page), page, drawPage)),
    ...pages.flatMap(downloadsOf),
    ...(baseUrl === undefined ? [] : sitemapFiles(listed, baseUrl)),
  ];
}

export async function siteFilesOf(plugin: Plugin, settings: Settings): Promise<OutputFile[]> {
  const files: OutputFile[] = [];
  for (const page of await pluginPages(plugin, siteOf(settings)))
    files.push({ path: fileOf(page), stage: stageOf(page), content: await drawPage(page) });
  return files;
}

function downloadsOf(page: Page): Batch[] {
  if (page.view !== 'assembly') return [];
  const list = outputFile(`${page.path}extensions.json`, 'record', page.plan, planToExtensionsJson);
  if (!isForChe(page.site)) return [list];
  return [
    outputFile(`${page.path}devfile.yaml`, 'record', page, ({ plan, site }) =>
      planToDevfile(plan, site.baseUrl),
    ),
    list,
  ];
}

function isInSitemap(page: Page): boolean {
  return page.view === 'unpublished'
    ? isListed(page.item)
    : !['not-found', 'item'].includes(page.view);
}

function fileOf({ path }: Page): string {
  return path.endsWith('.html') ? path : `${path}index.html`;
}

function stageOf(page: Page): Stage {
  if (page.view === 'plugin') return page.versions ? 'record' : 'leaf';
  return ['home', 'not-found', 'item'].includes(page.view) ? 'home' : 'record';
}
