import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ASSETS_FOLDER } from '../../model/paths.ts';
import { rootOf, type Page, type RenderPage } from '../../site/page.ts';
import { fixedFile, type OutputFile } from '../output-file.ts';

/** Astro's templates, compiled at package time. The path holds from `src/` and `dist/` alike. */
const COMPILED = new URL('../../../dist/renderer/', import.meta.url);

const ASSET_TAG = new RegExp(`(<(?:link|script) [^>]*?(?:href|src)=")/(?=${ASSETS_FOLDER}/)`, 'g');

export async function loadRenderer(): Promise<RenderPage> {
  const entry = new URL('server/entry.mjs', COMPILED).href;
  const { renderPage } = (await import(/* @vite-ignore */ entry)) as { renderPage: RenderPage };
  // Astro links its bundles from the host's root, which a sub-path would break.
  return async (page: Page) =>
    (await renderPage(page)).replace(ASSET_TAG, (_, start: string) => start + rootOf(page));
}

/** The site's style sheet, script and static files. */
export function assetFiles(): OutputFile[] {
  const folder = fileURLToPath(new URL('client', COMPILED));
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((item) => item.isFile())
    .map((item) => join(item.parentPath, item.name))
    .map((file) =>
      fixedFile(relative(folder, file).replaceAll(sep, '/'), 'leaf', readFileSync(file)),
    );
}
