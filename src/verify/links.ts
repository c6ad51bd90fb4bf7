import { load } from 'js-yaml';
import sax from 'sax';
import { addressOf } from '../model/archives.ts';
import type { GalleryIndex } from '../formats/gallery.ts';
import { paths } from '../model/paths.ts';
import type { CatalogIndexJson, CatalogPluginJson } from '../model/schemas/api.ts';
import { encodePath, parseUrl } from '../model/urls.ts';

export interface Link {
  /** An address, which may be relative to the top of the registry. */
  readonly to: string;
  /** Set if a client downloads it, so that a mirror must have it. */
  readonly isDownload?: boolean;
  /** What the linking file says that it is. */
  readonly sha256?: string;
}

/** `baseUrl` is the one that the output was built for, or a stand-in. */
type Reader = (text: string, path: string, baseUrl: string) => Link[];

interface CheFile {
  readonly icon?: string;
  readonly extensions?: readonly string[];
  readonly spec?: CheFile;
  readonly metadata?: CheFile;
}

const plain = (targets: readonly (string | undefined)[]): Link[] =>
  targets.flatMap((to) => (to === undefined ? [] : { to }));
const valuesOf = (links: object | undefined) =>
  Object.values(links ?? {}) as (string | undefined)[];

const page: Reader = (html, path, baseUrl) => {
  const targets: string[] = [];
  const parser = sax.parser(false, { lowercase: true });
  parser.onopentag = ({ name, attributes }) => {
    const { href, src, action } = attributes as Partial<Record<string, string>>;
    const target = href ?? src ?? action;
    if (target !== undefined && name !== 'base' && parseUrl(target, baseUrl))
      targets.push(new URL(target, baseUrl + encodePath(path)).href);
  };
  parser.onerror = () => parser.resume();
  parser.write(html);
  return plain(targets);
};

const cheFile: Reader = (yaml) => {
  const file = load(yaml) as CheFile;
  const icon = file.metadata?.icon ?? file.icon;
  const archives = (file.spec?.extensions ?? file.extensions ?? []).map((url) =>
    addressOf({ url }),
  );
  return [...archives, ...(icon ? [icon.replace(/^\//, `${paths.che}/`)] : [])].map((to) => ({
    to,
    isDownload: true,
  }));
};

const cheIndex: Reader = (json) =>
  plain((JSON.parse(json) as { links: object }[]).flatMap((row) => valuesOf(row.links)));

const catalogIndex: Reader = (json) =>
  plain(
    (JSON.parse(json) as CatalogIndexJson).plugins.flatMap((row) => [
      row.icon,
      ...valuesOf(row.links),
    ]),
  );

const catalogPlugin: Reader = (json) =>
  (JSON.parse(json) as CatalogPluginJson).versions.flatMap(({ icon, links, archives }) => [
    ...plain([icon, ...valuesOf(links), ...archives.flatMap((archive) => valuesOf(archive.links))]),
    ...archives.map(({ url, sha256 }) => ({ to: url, sha256, isDownload: true })),
  ]);

const galleryIndex: Reader = (json) => {
  const { extensions, heldBack = [] } = JSON.parse(json) as GalleryIndex;
  return [...extensions, ...heldBack].flatMap(({ page, builds }) => [
    { to: page },
    ...builds.flatMap(({ path, url = '', sha256, files }) => [
      { to: path === undefined ? url : encodePath(path), sha256, isDownload: true },
      ...plain(valuesOf(files).map((it) => it && encodePath(it))),
    ]),
  ]);
};

const openVsx: Reader = (json) => {
  const record = JSON.parse(json) as {
    url?: string;
    files?: object;
    allVersions?: object;
    versions?: { url: string }[];
  };
  return plain([
    record.url,
    ...valuesOf(record.files),
    ...valuesOf(record.allVersions),
    ...(record.versions ?? []).map((it) => it.url),
  ]);
};

const sitemapOrFeed: Reader = (xml) =>
  plain(xml.match(/(?<=<loc>|<link rel="\w+" href=")[^<"]+/g) ?? []);

const READERS: readonly [RegExp, Reader][] = [
  [/^v3\/plugins\/index\.json$/, cheIndex],
  [/^v3\/plugins\/.*\/(meta|che-theia-plugin)\.yaml$/, cheFile],
  [/^catalog\/v1\/index\.json$/, catalogIndex],
  [/^catalog\/v1\/plugins\//, catalogPlugin],
  [/^vscode\/extensions\.json$/, galleryIndex],
  [/^api\/.*\/index\.json$/, openVsx],
  [/^(feed|sitemap[-\d]*)\.xml$/, sitemapOrFeed],
  // Those under v3/ are copies of JSON and YAML.
  [/^(?!v3\/).*\.html$/, page],
];

/** How to find the links in this file of the output, if it is of a kind that has any. */
export function linkReaderFor(path: string): Reader | undefined {
  return READERS.find(([pattern]) => pattern.test(path))?.[1];
}
