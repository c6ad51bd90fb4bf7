import type { RequestHandler } from 'express';
import { ENDPOINTS } from '../formats/gallery.ts';
import { paths, UNVERSIONED_FOLDERS } from '../model/paths.ts';
import { rootFrom } from '../model/urls.ts';
import { openOutputFile, readOutputFile } from './output-folder.ts';
import { sendFile } from './send-file.ts';

/** Answers with a file of the output, or passes the request on. Redirects are relative, for proxies. */
export function staticFiles(out: string): RequestHandler {
  return async (request, response, next) => {
    const path = decodeURIComponent(request.path).slice(1);
    const query = /\?.*/s.exec(request.url)?.[0] ?? '';
    const [pathname = ''] = request.originalUrl.split('?');

    if (UNVERSIONED_FOLDERS.some((folder) => path.split('/')[0] === folder)) {
      const file = await openOutputFile(out, `${paths.che}/${path}`);
      await file?.handle.close();
      if (file) response.redirect(302, rootFrom(path) + paths.che + request.path + query);
      else next();
      return;
    }

    const file = await openOutputFile(out, path);
    if (!file) {
      next();
      return;
    }
    try {
      // A page's relative links need the final slash. API clients are spared the round trip.
      const isFolderPage = file.path !== path && file.path.endsWith('.html');
      if (isFolderPage && !pathname.endsWith('/')) {
        response.redirect(301, `./${pathname.split('/').at(-1) ?? ''}/${query}`);
      } else await sendFile(file, request, response);
    } finally {
      await file.handle.close();
    }
  };
}

const FOR_EDITORS = new RegExp(`^(${ENDPOINTS.alias}|${ENDPOINTS.openVsx}|vscode)/`);

/** The site's own 404 page, with its links made to work from the address that was asked for. */
export function notFound(out: string, basePath: string): RequestHandler {
  return async (request, response) => {
    const inside = request.path.slice(request.path.startsWith(basePath) ? basePath.length : 1);
    response.status(404).setHeader('Cache-Control', 'no-cache');
    if (FOR_EDITORS.test(inside)) {
      response.json({ error: 'The registry has no such extension, version or file.' });
      return;
    }
    const page = (await readOutputFile(out, paths.notFoundPage))?.bytes.toString();
    const base = `<base href="${rootFrom(inside)}"`;
    if (page === undefined) response.type('text').send('Not found\n');
    else response.type('html').send(page.replace(/<base href="[^"]*"/, base));
  };
}
