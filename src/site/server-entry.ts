// Draws pages with Astro's renderer alone. Its request handling took a third of the time of each page.
import type { SSRResult as Context } from 'astro';
import {
  chunkToString,
  renderStreaming,
  type AstroComponentFactory,
} from 'astro/runtime/server/index.js';
import { manifest } from 'virtual:astro:manifest';
import { localsFor, type PageLocals, type RenderPage } from './page.ts';

/** One route draws every page from its locals. */
const route = manifest.routes.find(({ routeData }) => routeData.origin === 'project');
const styleSheets = route?.styles.flatMap((it) => (it.type === 'external' ? it.src : [])) ?? [];
const template = (async () => {
  const module = await manifest.pageMap?.get(route?.routeData.component ?? '')?.();
  const factory: AstroComponentFactory | undefined = (await module?.page())?.default;
  if (!factory) throw new Error('The compiled site has no page.');
  return factory;
})();

export const renderPage: RenderPage = async (page) => {
  const context = contextFor(localsFor(page));
  let html = '<!DOCTYPE html>';
  await renderStreaming((await template)(context, {}, {}), context, {
    write(chunk) {
      html += chunkToString(context, chunk as string);
    },
  });
  return html;
};

/** As much of Astro's context as our templates use. Its links are relative, so that they hold under any path. */
function contextFor(locals: PageLocals): Context {
  const { root } = locals;
  return {
    ...SHARED,
    createAstro: (props: unknown) => ({ props, locals }),
    resolve: (id: string) => Promise.resolve(root + (manifest.entryModules[id] ?? '')),
    styles: new Set(
      styleSheets.map((src) => ({ props: { rel: 'stylesheet', href: root + src }, children: '' })),
    ),
    _metadata: {
      renderedScripts: new Set(),
      propagators: new Set(),
      extraHead: [],
      templateDepth: 0,
    },
  } as unknown as Context;
}

const { compressHTML, componentMetadata, clientDirectives, inlinedScripts } = manifest;
const SHARED = {
  compressHTML,
  componentMetadata,
  clientDirectives,
  inlinedScripts,
  scripts: new Set(),
  links: new Set(),
};
