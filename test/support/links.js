import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { listFiles, readText } from './files.js';

const SITE = 'https://site.example/sub/';

/** The local links of an output's pages that are not relative or lead to no file. */
export function brokenLinks(out) {
  const pages = listFiles(out).filter((path) => path.endsWith('.html') && !path.startsWith('v3/'));
  const links = pages.flatMap((page) =>
    [...readText(out, page).matchAll(/<(?!base)\w+[^<>]* (?:href|src|action)="([^"]*)"/g)]
      .map(([, link]) => ({ page, link }))
      .filter(({ link }) => !/^https?:/.test(link)),
  );
  if (links.length === 0) throw new Error('The output has no links at all.');
  return links.filter(({ page, link }) => {
    const target = new URL(link, SITE + page).href
      .replace(/[?#].*/, '')
      .replace(/\/$/, '/index.html');
    return (
      !target.startsWith(SITE) ||
      !existsSync(join(out, decodeURIComponent(target.slice(SITE.length))))
    );
  });
}
