import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page, RenderPage } from '../../site/page.ts';
import { packagedPath } from '../../util/installation.ts';
import { fixedFile, type Batch } from '../output.ts';

/** Astro's templates, compiled at package time. */
const compiled = (path: string) => packagedPath(`dist/renderer/${path}`);

let renderer: Promise<{ renderPage: RenderPage }> | undefined;

export async function drawPage(page: Page): Promise<string> {
  renderer ??= import(/* @vite-ignore */ pathToFileURL(compiled('server/entry.mjs')).href);
  return (await renderer).renderPage(page);
}

/** The site's style sheet, script and static files. */
export function assetFiles(): Batch[] {
  const folder = compiled('client');
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((item) => item.isFile())
    .map((item) => join(item.parentPath, item.name))
    .map((file) =>
      fixedFile(relative(folder, file).replaceAll(sep, '/'), 'leaf', readFileSync(file)),
    );
}
