import type { Page } from '../../site/page.ts';
import { outputFile, type OutputFile } from '../output-file.ts';
import { escapeXml, toLines } from '../../protocols/serialize.ts';

/** The protocol's limit for one file. */
const MAX_URLS = 50_000;

/** Lists every page but the 404 page and those of single versions. */
export function sitemapFiles(pages: readonly Page[], baseUrl: string): OutputFile[] {
  const urls = pages
    .filter((page) => page.view !== 'not-found' && (page.view !== 'plugin' || page.versions))
    .map((page) => baseUrl + page.path);
  if (urls.length <= MAX_URLS) return [outputFile('sitemap.xml', 'index', urls, toUrlSet)];

  const parts = Array.from({ length: Math.ceil(urls.length / MAX_URLS) }, (_, index) => {
    const part = urls.slice(index * MAX_URLS, (index + 1) * MAX_URLS);
    return outputFile(`sitemap-${index + 1}.xml`, 'index', part, toUrlSet);
  });
  const partUrls = parts.map((part) => baseUrl + part.path);
  return [...parts, outputFile('sitemap.xml', 'index', partUrls, toSitemapIndex)];
}

const toUrlSet = (urls: readonly string[]) => toXml('urlset', 'url', urls);
const toSitemapIndex = (urls: readonly string[]) => toXml('sitemapindex', 'sitemap', urls);

function toXml(root: string, item: string, urls: readonly string[]): string {
  return toLines([
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">`,
    ...urls.map((url) => `  <${item}><loc>${escapeXml(url)}</loc></${item}>`),
    `</${root}>`,
  ]);
}
