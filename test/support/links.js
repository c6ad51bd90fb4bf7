import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { listFiles, readText } from './files.js';

export const SITE = 'https://site.example/sub/';

const linksInPage = (html) =>
  [...html.matchAll(/<(?!base)\w+[^<>]* (?:href|src|action)="([^"]*)"/g)].map(([, link]) => link);

/** The file that a link leads to. Nothing if it leaves the site. */
function fileAt(link, page = '') {
  const target = new URL(link, SITE + page).href
    .replace(/[?#].*/, '')
    .replace(/\/$/, '/index.html');
  return target.startsWith(SITE) ? decodeURIComponent(target.slice(SITE.length)) : undefined;
}

/** The local links of an output's pages that are not relative or lead to no file. */
export function brokenLinks(out) {
  const pages = listFiles(out).filter((path) => path.endsWith('.html') && !path.startsWith('v3/'));
  const links = pages.flatMap((page) =>
    linksInPage(readText(out, page))
      .map((link) => ({ page, link }))
      .filter(({ link }) => !/^(https?:|vscode:extension\/[-\w]+\.[-\w]+$)/.test(link)),
  );
  if (links.length === 0) throw new Error('The output has no links at all.');
  return links.filter(({ page, link }) => {
    const target = fileAt(link, page);
    return !target || !existsSync(join(out, target));
  });
}

const INDEXES = [
  'index.html',
  'sitemap.xml',
  'feed.xml',
  'v3/plugins/index.json',
  'catalog/v1/index.json',
  'vscode/extensions.json',
  'pagefind/pagefind-entry.json',
];

function linksInJson(value, isLink = false) {
  if (typeof value === 'string') return isLink ? [value] : [];
  return Object.entries(value ?? {}).flatMap(([key, inner]) =>
    linksInJson(inner, isLink || ['links', 'page', 'path', 'files'].includes(key)),
  );
}

function targetsOf(out, path) {
  const text = readText(out, path);
  if (path.endsWith('.xml')) return text.match(/https:[^<"]*/g).map((link) => fileAt(link));
  if (path.endsWith('.html') && !path.startsWith('v3/'))
    return linksInPage(text).map((link) => fileAt(link, path));
  if (path === 'pagefind/pagefind-entry.json')
    return Object.values(JSON.parse(text).languages).map(
      ({ hash }) => `pagefind/pagefind.${hash}.pf_meta`,
    );
  if (!INDEXES.includes(path) && !path.startsWith('catalog/v1/plugins/')) return [];
  return linksInJson(JSON.parse(text)).map((link) => fileAt(link));
}

/** Follows links from the indexes of an output at `SITE`, for `depth` steps. */
export function crawl(out, depth = Infinity) {
  const exists = (path) => existsSync(join(out, path));
  const steps = new Map(INDEXES.filter(exists).map((path) => [path, 0]));
  const missing = new Set();
  for (const [path, step] of steps) {
    if (step >= depth) break;
    for (const target of targetsOf(out, path)) {
      if (!target || steps.has(target)) continue;
      if (exists(target)) steps.set(target, step + 1);
      else missing.add(target);
    }
  }
  return { reached: [...steps.keys()], missing: [...missing] };
}
