import { readFileSync } from 'node:fs';
import type { Archive, LocalFile } from '../model/archives.ts';
import type { Catalog } from '../model/catalog.ts';
import { extensionOf } from '../model/media-types.ts';
import { outputFile, type Content, type OutputFile } from './output-file.ts';

/** Icons, archives and theme files from the registry folder, and what was taken out of archives. */
export function emitLocalFiles({ plugins, settings }: Catalog): OutputFile[] {
  const ofReleases = plugins
    .flatMap((plugin) => plugin.releases)
    .flatMap((release) => [release.icon.file, ...release.archives.flatMap(filesOf)]);
  const byPath = new Map<string, LocalFile>();
  for (const file of [settings.theme.logo, settings.theme.css, ...ofReleases]) {
    if (file) byPath.set(file.path, file);
  }
  return [...byPath.values()].map((file) => outputFile(file.path, 'leaf', file, contentOf));
}

function filesOf({ file, contents }: Archive): (LocalFile | undefined)[] {
  const { pictures = [], ...parts } = contents ?? {};
  return [file, ...Object.values<LocalFile | undefined>(parts), ...pictures];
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
  const [width, height] = sizeOf(svg.toString());
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}">${image}</svg>\n`;
}

/** Only the ratio matters: a wide logo must stay wide. */
function sizeOf(svg: string): [number, number] {
  const tag = /<svg\s[^>]{0,4000}>/.exec(svg)?.[0] ?? '';
  const attribute = (name: string) => new RegExp(`\\s${name}=["']([^"']*)`).exec(tag)?.[1] ?? '';
  const box = attribute('viewBox')
    .trim()
    .split(/[\s,]+/);
  const [width, height] = [box[2] ?? attribute('width'), box[3] ?? attribute('height')];
  const size: [number, number] = [parseFloat(width), parseFloat(height)];
  return size.every((side) => side > 0 && Number.isFinite(side)) ? size : [128, 128];
}
