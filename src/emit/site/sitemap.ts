import { outputFile, type Batch } from '../output.ts';
import { escapeXml, toLines } from '../../formats/serialize.ts';

/** The protocol's limit for one file. */
const MAX_URLS = 50_000;

export function sitemapFiles(pages: readonly string[], baseUrl: string): Batch[] {
  const urls = pages.map((path) => baseUrl + path);
  if (urls.length <= MAX_URLS) return [outputFile('sitemap.xml', 'index', urls, toUrlSet)];

  const names = Array.from(
    { length: Math.ceil(urls.length / MAX_URLS) },
    (_, index) => `sitemap-${index + 1}.xml`,
  );
  return [
    ...names.map((name, index) =>
      outputFile(name, 'record', urls.slice(index * MAX_URLS, (index + 1) * MAX_URLS), toUrlSet),
    ),
    outputFile(
      'sitemap.xml',
      'index',
      names.map((name) => baseUrl + name),
      toSitemapIndex,
    ),
  ];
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
