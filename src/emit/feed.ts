import type { Catalog } from '../model/catalog.ts';
import { NO_DATE } from '../util/dates.ts';
import { releaseId } from '../model/ids.ts';
import { paths } from '../model/paths.ts';
import { dateOf, type Release } from '../model/release.ts';
import { compareText, shorten } from '../util/text.ts';
import { LATEST, newestFirst } from '../model/versions.ts';
import { outputFile, type Batch } from './output.ts';
import { escapeXml, toLines } from '../formats/serialize.ts';

const LENGTH = 50;
const SUMMARY_LENGTH = 500;

interface Feed {
  readonly title: string;
  readonly baseUrl: string;
  readonly items: readonly ReturnType<typeof toItem>[];
}

/** The newest releases as an Atom feed, which needs full addresses. */
export function emitFeed({ plugins, settings: { title, baseUrl } }: Catalog): Batch[] {
  if (baseUrl === undefined) return [];
  const items = plugins
    .flatMap((plugin) => plugin.releases)
    .filter(
      (release) => release.version !== LATEST && !release.heldBack && dateOf(release) !== undefined,
    )
    .map((release) => ({ release, time: timeOf(release) }))
    .sort((a, b) => compareText(b.time, a.time) || newestFirst(a.release, b.release))
    .slice(0, LENGTH)
    .map(({ release }) => toItem(release));
  return [outputFile(paths.feed, 'index', { title, baseUrl, items }, toAtom)];
}

function timeOf(release: Release): string {
  return release.publishedAt ?? `${dateOf(release) ?? ''}T00:00:00Z`;
}

function toItem(release: Release) {
  return {
    title: `${release.displayName} ${release.version}`,
    page: paths.releasePage(release),
    time: timeOf(release),
    author: release.publisher,
    summary: shorten(release.description, SUMMARY_LENGTH) || releaseId(release),
  };
}

function toAtom({ title, baseUrl, items }: Feed): string {
  const element = (name: string, text: string) => `<${name}>${escapeXml(text)}</${name}>`;
  const link = (rel: string, path: string) =>
    `<link rel="${rel}" href="${escapeXml(baseUrl + path)}"/>`;
  return toLines([
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<feed xmlns="http://www.w3.org/2005/Atom">',
    `  ${element('id', baseUrl)}`,
    `  ${element('title', `${title}: new releases`)}`,
    `  ${element('updated', items[0]?.time ?? NO_DATE)}`,
    `  ${link('self', paths.feed)}`,
    `  ${link('alternate', '')}`,
    ...items.flatMap((item) => [
      '  <entry>',
      `    ${element('id', baseUrl + item.page)}`,
      `    ${element('title', item.title)}`,
      `    ${element('updated', item.time)}`,
      `    <author>${element('name', item.author)}</author>`,
      `    ${link('alternate', item.page)}`,
      `    ${element('summary', item.summary)}`,
      '  </entry>',
    ]),
    '</feed>',
  ]);
}
