import { toLines } from '../formats/serialize.ts';
import { mountPathOf, type Catalog } from '../model/catalog.ts';
import {
  bareTypeOf,
  COMMON_HEADERS,
  DEFAULT_MEDIA_TYPE,
  MEDIA_TYPES,
  mediaTypeOf,
} from '../model/media-types.ts';
import { ASSETS_FOLDER, DIRECTORY_INDEXES, paths, UNVERSIONED_FOLDERS } from '../model/paths.ts';
import { fixedFile, outputFile, type Batch } from './output.ts';

/** What web servers need to answer as `serve` does: directory URLs, media types and CORS. */
export function emitHostFiles({ settings }: Catalog): Batch[] {
  const host = { base: mountPathOf(settings), isForChe: settings.clients.includes('che') };
  return [
    outputFile('nginx.conf', 'leaf', host, nginxConfig),
    outputFile('.htaccess', 'leaf', host, apacheConfig),
    outputFile('_headers', 'leaf', host, headersFile),
    // Without it GitHub Pages runs Jekyll, which hides names that start with an underscore.
    fixedFile('.nojekyll', 'leaf', ''),
  ];
}

interface HostSettings {
  readonly base: string;
  readonly isForChe: boolean;
}

const indexesOf = (isForChe: boolean) =>
  DIRECTORY_INDEXES.filter((it) => isForChe || it !== 'meta.yaml').join(' ');
const HEADERS = Object.entries(COMMON_HEADERS);
const TYPES = [...MEDIA_TYPES];
/** Without text/html, which nginx always includes and warns of if it is named again. */
const TEXT_TYPES = TYPES.filter(
  ([extension, type]) => type.includes('charset') && extension !== 'html',
)
  .map(([extension]) => bareTypeOf(`.${extension}`))
  .join(' ');

function unversionedPattern(base: string): string {
  return `^${base.replace(/[.+]/g, '\\$&')}((?:${UNVERSIONED_FOLDERS.join('|')})(?:/.*)?)$`;
}

function nginxConfig({ base, isForChe }: HostSettings): string {
  return toLines([
    `# Include this in a server block whose root has this folder at ${base}`,
    `location ${base} {`,
    `  index ${indexesOf(isForChe)};`,
    `  error_page 404 ${base}${paths.notFoundPage};`,
    '  absolute_redirect off;',
    '  types {',
    ...TYPES.map(([extension]) => `    ${bareTypeOf(`.${extension}`)} ${extension};`),
    '  }',
    `  default_type ${DEFAULT_MEDIA_TYPE};`,
    '  charset utf-8;',
    `  charset_types ${TEXT_TYPES};`,
    '  gzip on;',
    '  gzip_vary on;',
    `  gzip_types ${TEXT_TYPES} image/svg+xml;`,
    '  expires -1;',
    ...HEADERS.map(([name, value]) => `  add_header ${name} "${value}" always;`),
    '  if ($request_method = OPTIONS) { return 204; }',
    ...(isForChe
      ? [`  rewrite "${unversionedPattern(base)}" ${base}${paths.che}/$1 redirect;`]
      : []),
    `  location ${base}${ASSETS_FOLDER}/ { expires 1y; }`,
    '}',
  ]);
}

function apacheConfig({ base, isForChe }: HostSettings): string {
  return toLines([
    '# Needs "AllowOverride FileInfo Indexes", and mod_headers for CORS.',
    `DirectoryIndex ${indexesOf(isForChe)}`,
    `ErrorDocument 404 ${base}${paths.notFoundPage}`,
    ...TYPES.map(([extension, type]) => `AddType "${type}" .${extension}`),
    '<IfModule mod_headers.c>',
    ...HEADERS.map(([name, value]) => `  Header always set ${name} "${value}"`),
    '  Header set Cache-Control "no-cache"',
    '</IfModule>',
    ...(isForChe
      ? [
          '<IfModule mod_alias.c>',
          `  RedirectMatch 302 "${unversionedPattern(base)}" "${base}${paths.che}/$1"`,
          '</IfModule>',
        ]
      : []),
  ]);
}

/** For Netlify and Cloudflare Pages, which serve a folder's index.html and nothing else. */
function headersFile({ base, isForChe }: HostSettings): string {
  const release = paths.cheRelease({ publisher: ':publisher', name: ':name', version: ':version' });
  const typed = (pattern: string, file: string) => [
    base + pattern,
    `  Content-Type: ${mediaTypeOf(file)}`,
  ];
  return toLines([
    `${base}*`,
    ...HEADERS.map(([name, value]) => `  ${name}: ${value}`),
    ...(isForChe
      ? [
          ...typed(`${paths.che}/plugins/`, paths.cheIndex),
          ...typed(release, 'meta.yaml'),
          ...typed(`${paths.che}/*.yaml`, 'meta.yaml'),
        ]
      : []),
  ]);
}
