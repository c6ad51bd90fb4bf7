import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { LocalFile } from '../model/archives.ts';
import type { Catalog } from '../model/catalog.ts';
import { extensionOf } from '../model/media-types.ts';
import { outputFile, type Content, type Batch } from './output.ts';

/** Icons, archives, theme files and pictures from the registry folder, and what was taken out of archives. */
export function emitLocalFiles({ plugins, settings }: Catalog): Batch[] {
  const byPath = new Map<string, Batch>();
  /** A file that no hash is known of is read every time. */
  function add(file: LocalFile | undefined, hash = file && hashInName(file)): void {
    if (!file) return;
    const made = outputFile(file.path, 'leaf', hash, () => contentOf(file));
    byPath.set(file.path, hash === undefined ? { ...made, input: undefined } : made);
  }
  add(settings.theme.logo);
  add(settings.theme.css);
  for (const picture of settings.pages?.flatMap((it) => it.pictures) ?? []) add(picture);
  for (const { icon, archives } of plugins.flatMap((plugin) => plugin.releases)) {
    add(icon.file);
    for (const { file, facts, contents } of archives) {
      const { manifest, readme, changelog, license, icon, pictures = [] } = contents ?? {};
      add(file, facts?.sha256);
      for (const part of [manifest, readme, changelog, license, icon, ...pictures]) add(part);
    }
  }
  return [...byPath.values()];
}

/** Those that come from the cache, where each has its hash for a name. */
function hashInName({ source, path }: LocalFile): string | undefined {
  const name = basename(source);
  return /^[0-9a-f]{64}$/.test(name) && path.includes(name.slice(0, 32)) ? name : undefined;
}

function contentOf({ source, path }: LocalFile): Content {
  return extensionOf(path) === 'svg' ? inertSvg(readFileSync(source)) : { copyOf: source };
}

/**
 * An SVG opened by its address runs its scripts as our site. Nested as an image it runs and fetches
 * nothing, and that holds on hosts where we cannot set headers.
 */
function inertSvg(svg: Buffer): string {
  const image = `<image width="100%" height="100%" href="data:image/svg+xml;base64,${svg.toString('base64')}"/>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${sizeOf(svg.toString())}>${image}</svg>\n`;
}

/** The attributes that keep a wide logo wide and a small badge small. Without a size, an SVG fills its column. */
function sizeOf(svg: string): string {
  const tag = /<svg\s[^>]{0,4000}>/.exec(svg)?.[0] ?? '';
  const attribute = (name: string) =>
    new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(tag)?.[1]?.trim() ?? '';
  const box = attribute('viewBox').split(/[\s,]+/);
  const ratio = [box[2] ?? attribute('width'), box[3] ?? attribute('height')].map(parseFloat);
  const isKnown = ratio.every((side) => side > 0 && Number.isFinite(side));
  const lengths = ['width', 'height']
    .filter((name) => /^[\d.]+(px|pt|pc|mm|cm|in|em|rem)?$/.test(attribute(name)))
    .map((name) => `${name}="${attribute(name)}"`);
  return [`viewBox="0 0 ${isKnown ? ratio.join(' ') : '128 128'}"`, ...lengths].join(' ');
}
