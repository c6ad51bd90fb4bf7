import type { MiddlewareHandler } from 'astro';
import { attachContents } from '../src/build/contents/attach.ts';
import { pagesOf, siteOf } from '../src/emit/site/pages.ts';
import { pluginPages } from '../src/emit/site/plugin-pages.ts';
import { mediaTypeOf } from '../src/model/media-types.ts';
import { paths } from '../src/model/paths.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../src/model/refresh-settings.ts';
import { check } from '../src/resolve/check.ts';
import { OutputFolder } from '../src/serve/output-folder.ts';
import { localsFor } from '../src/site/page.ts';
import { withStore } from '../src/cache/with-store.ts';

const { PEGBOARD_DEV_REGISTRY: registry = '', PEGBOARD_DEV_OUTPUT: built = '' } = process.env;

/** Gives each page the data that a build would, read afresh so that edits to entries show. */
export const onRequest: MiddlewareHandler = async ({ url, locals }, next) => {
  const path = decodeURIComponent(url.pathname).slice(1);
  const folder = new OutputFolder(built);
  const file = folder.find(path);
  const held = file && (await folder.read(file));
  if (held && !file.path.endsWith('.html')) {
    return new Response(new Uint8Array(held.bytes), {
      headers: { 'Content-Type': mediaTypeOf(file.path) },
    });
  }

  const { catalog } = await check(registry);
  if (!catalog) return new Response(`Run "pegboard check ${registry}".`, { status: 500 });
  const plugins = await withStore(DEFAULT_REFRESH_SETTINGS, { offline: true }, (store) =>
    attachContents(catalog.plugins, { store, out: built, report: () => undefined }),
  );
  const plugin = plugins.find((it) => path.startsWith(paths.pluginPage(it)));
  const pages = [
    ...(await pagesOf({ ...catalog, plugins })),
    ...(plugin ? await pluginPages(plugin, siteOf(catalog.settings)) : []),
  ];
  const page = pages.find((it) => it.path === path) ?? pages.find((it) => it.view === 'not-found');
  if (page) Object.assign(locals, localsFor(page));
  return next();
};
