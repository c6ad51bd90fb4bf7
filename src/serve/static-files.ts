import { ENDPOINTS } from '../formats/gallery.ts';
import { mediaTypeOf } from '../model/media-types.ts';
import { paths, UNVERSIONED_FOLDERS } from '../model/paths.ts';
import { rootFrom } from '../model/urls.ts';
import type { Exchange } from './exchange.ts';
import type { Service } from './extensions/route.ts';
import type { OutputFolder } from './output-folder.ts';
import { redirect, sendJson, sendText } from './reply.ts';
import type { Handler, RouteHandler } from './router.ts';
import { sendFile } from './send-file.ts';

/** Answers with a file of the output. Redirects are relative, for proxies. */
export function staticFiles({ out, index }: Service): RouteHandler {
  const handle: Handler = async (exchange, { path: encoded }) => {
    const { pathname, query } = exchange;
    const path = decodeURIComponent(encoded).slice(1);
    if (UNVERSIONED_FOLDERS.some((folder) => path.split('/')[0] === folder)) {
      const isThere = out.find(`${paths.che}/${path}`) !== undefined;
      return isThere && redirect(exchange, 302, rootFrom(path) + paths.che + encoded + query);
    }

    const file = out.find(path);
    if (!file) return false;
    // A page's relative links need the final slash. API clients are spared the round trip.
    if (file.path !== path && file.path.endsWith('.html') && !pathname.endsWith('/'))
      return redirect(exchange, 301, `./${pathname.split('/').at(-1) ?? ''}/${query}`);
    if (path.endsWith('.vsix')) exchange.download = (await index.current()).downloadAt(path);
    return sendFile(exchange, out, file);
  };
  return { name: 'file', method: 'GET', paramsIn: () => ({}), handle };
}

const FOR_EDITORS = new RegExp(`^(${ENDPOINTS.alias}|${ENDPOINTS.openVsx}|vscode)/`);

/** The site's own 404 page, with its links made to work from the address that was asked for. */
export async function notFound(
  exchange: Exchange,
  out: OutputFolder,
  basePath: string,
): Promise<true> {
  const { pathname, response } = exchange;
  const inside = pathname.slice(pathname.startsWith(basePath) ? basePath.length : 1);
  response.setHeader('Cache-Control', 'no-cache').statusCode = 404;
  if (FOR_EDITORS.test(inside))
    return sendJson(
      exchange,
      { error: 'The registry has no such extension, version or file.' },
      404,
    );
  const file = out.find(paths.notFoundPage);
  const page = file && (await out.read(file))?.bytes.toString();
  if (page === undefined) return sendText(exchange, 'Not found\n');
  const anchored = page.replace(/<base href="[^"]*"/, `<base href="${rootFrom(inside)}"`);
  return sendText(exchange, anchored, mediaTypeOf('.html'));
}
