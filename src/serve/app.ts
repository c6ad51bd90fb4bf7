import { existsSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { join } from 'node:path';
import compression from 'compression';
import express, { type RequestHandler } from 'express';
import { ENDPOINTS } from '../formats/gallery.ts';
import { COMMON_HEADERS } from '../model/media-types.ts';
import { paths } from '../model/paths.ts';
import { jsonErrors } from './errors.ts';
import type { Service } from './extensions/route.ts';
import type { Listeners } from './listeners.ts';
import { openVsxRoutes } from './openvsx/routes.ts';
import { requestLog } from './request-log.ts';
import { notFound, staticFiles } from './static-files.ts';
import { galleryRoutes } from './vscode/routes.ts';

export function createApp(
  service: Service,
  basePath: string,
  { onError, onRequest }: Listeners,
): RequestListener {
  const { out } = service;
  const routes = express.Router({ caseSensitive: true });
  const forEditors = [galleryRoutes(service), openVsxRoutes(service)];
  routes.get('/healthz', health(out));
  routes.use(`/${ENDPOINTS.alias}`, forEditors);
  routes.use(forEditors, onlyReads(staticFiles(out)));

  const app = express().disable('x-powered-by');
  // A range counts the bytes of the file as it is.
  app.use(
    cors,
    compression({
      filter: (request, response) =>
        response.statusCode !== 206 && compression.filter(request, response),
    }),
  );
  // A proxy may or may not strip the path, so both forms are answered.
  if (basePath !== '/') app.use(basePath.slice(0, -1).replaceAll('+', '\\+'), routes);
  app.use(routes, onlyReads(notFound(out, basePath)), notAllowed, jsonErrors(onError));

  const log = onRequest && requestLog(onRequest);
  return (request, response) => {
    log?.(request, response);
    app(request, response);
  };
}

function health(out: string): RequestHandler {
  return (_, response) => {
    const isThere = existsSync(join(out, paths.manifest));
    response.status(isThere ? 200 : 503).set('Cache-Control', 'no-store');
    response.type('text').end(isThere ? 'ok\n' : 'The output is gone.\n');
  };
}

/** Everything is public, and an editor in a browser sends headers of its own even for a GET. */
const cors: RequestHandler = (request, response, next) => {
  response.set(COMMON_HEADERS);
  if (request.method !== 'OPTIONS') {
    next();
    return;
  }
  const asked = request.get('Access-Control-Request-Headers');
  if (asked) response.set('Access-Control-Allow-Headers', asked);
  response.set({
    'Access-Control-Allow-Methods': 'GET, HEAD, POST, OPTIONS',
    'Access-Control-Max-Age': '7200',
  });
  response.vary('Access-Control-Request-Headers').sendStatus(204);
};

function onlyReads(handler: RequestHandler): RequestHandler {
  return (request, response, next) => {
    if (request.method === 'GET' || request.method === 'HEAD')
      return handler(request, response, next);
    next();
    return undefined;
  };
}

const HOW_TO_PUBLISH =
  'This registry is built from a folder in git, and takes no uploads. To publish here, run "pegboard add FILE.vsix" in a checkout of that folder, and open a pull request.';

/** `ovsx publish` prints the `error` of a reply. */
const notAllowed: RequestHandler = (_, response) =>
  response.set('Allow', 'GET, HEAD, OPTIONS').status(405).json({ error: HOW_TO_PUBLISH });
