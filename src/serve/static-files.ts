import { createHash } from 'node:crypto';
import { pipeline } from 'node:stream/promises';
import type { Request, RequestHandler, Response } from 'express';
import { mediaTypeOf } from '../model/media-types.ts';
import { ASSETS_FOLDER, paths, UNVERSIONED_FOLDERS } from '../model/paths.ts';
import { rootFrom } from '../model/urls.ts';
import { openOutputFile, readOutputFile, type OpenFile } from './output-folder.ts';

/** Up to this size an ETag is a hash of the content, and so the same on every replica. */
const HASHED_BYTES = 4 * 1024 * 1024;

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

async function sendFile(file: OpenFile, request: Request, response: Response): Promise<void> {
  const body = file.size <= HASHED_BYTES ? await file.handle.readFile() : undefined;
  const tag = body
    ? createHash('sha256').update(body).digest('base64url').slice(0, 27)
    : `${file.size.toString(36)}-${file.modified.getTime().toString(36)}`;
  const isAsset = file.path.startsWith(`${ASSETS_FOLDER}/`);
  // Weak, because the compressed and the plain reply share it.
  response.setHeader('ETag', `W/"${tag}"`);
  response.setHeader('Cache-Control', isAsset ? 'public, max-age=31536000, immutable' : 'no-cache');

  // Not `request.fresh`, which never matches for clients that also send "Cache-Control: no-cache".
  if (request.get('If-None-Match')?.includes(`"${tag}"`)) {
    response.status(304).end();
    return;
  }
  response.setHeader('Content-Type', mediaTypeOf(file.path));
  response.setHeader('Content-Length', file.size);
  if (body !== undefined || request.method === 'HEAD') response.end(body);
  else await pipeline(file.handle.createReadStream({ autoClose: false }), response);
}

/** The site's own 404 page, with its links made to work from the address that was asked for. */
export function notFound(out: string, basePath: string): RequestHandler {
  return async (request, response) => {
    const page = (await readOutputFile(out, paths.notFoundPage))?.bytes.toString();
    const inside = request.path.startsWith(basePath) ? basePath.length : 1;
    const base = `<base href="${rootFrom(request.path.slice(inside))}"`;
    response.status(404).setHeader('Cache-Control', 'no-cache');
    if (page === undefined) response.type('text').send('Not found\n');
    else response.type('html').send(page.replace(/<base href="[^"]*"/, base));
  };
}
