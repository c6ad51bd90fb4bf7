import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, STATUS_CODES } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import compression from 'compression';
import express, { type ErrorRequestHandler, type RequestHandler } from 'express';
import { parseManifest } from '../model/manifest.ts';
import { COMMON_HEADERS } from '../model/media-types.ts';
import { paths } from '../model/paths.ts';
import { UsageError } from '../model/problem.ts';
import { basePathOf, requireBaseUrl } from '../model/urls.ts';
import { notFound, staticFiles } from './static-files.ts';

export interface ServeOptions {
  /** Default: 8080. With 0 the system picks a free one. */
  readonly port?: number;
  /** Default: 127.0.0.1. */
  readonly host?: string;
  /** The output is also served under this address's path. Default: the one it was built with. */
  readonly baseUrl?: string;
  /** Told of each failure that was answered with a 500. */
  readonly onError?: (error: unknown) => void;
}

export interface RunningServer {
  /** Where the home page is, ending in a slash. */
  readonly url: string;
  /** Stops listening, and gives open requests a few seconds to finish. */
  close(): Promise<void>;
}

const METHODS = 'GET, HEAD, OPTIONS';
const SHUTDOWN_GRACE_MS = 5000;

/** Serves a built registry. Files are read on each request, so a new build needs no restart. */
export async function serve(out: string, options: ServeOptions = {}): Promise<RunningServer> {
  const { port = 8080, host = '127.0.0.1' } = options;
  const builtFor = await readBuiltBaseUrl(out);
  const basePath = basePathOf(options.baseUrl ? requireBaseUrl(options.baseUrl) : builtFor);

  const routes = express.Router({ caseSensitive: true });
  routes.get('/healthz', (_, response) => response.type('text').send('ok\n'));
  routes.use(staticFiles(out));

  const app = express().disable('x-powered-by').disable('etag');
  app.use(readOnlyCors, compression());
  // A proxy may or may not strip the path, so both forms are answered.
  if (basePath !== '/') app.use(mountPattern(basePath), routes);
  app.use(routes, notFound(out, basePath), plainErrors(options.onError));

  const server = createServer(app).listen(port, host);
  await once(server, 'listening');
  const shownHost = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.replace(/.*:.*/, '[$&]');
  return {
    url: `http://${shownHost}:${(server.address() as AddressInfo).port}${basePath}`,
    async close() {
      const deadline = setTimeout(() => {
        server.closeAllConnections();
      }, SHUTDOWN_GRACE_MS);
      await once(server.close(), 'close');
      clearTimeout(deadline);
    },
  };
}

async function readBuiltBaseUrl(out: string): Promise<string | undefined> {
  const text = await readFile(join(out, paths.manifest), 'utf8').catch(() => {
    throw new UsageError(`"${out}" holds no built registry. Run "pegboard build" first.`);
  });
  return parseManifest(text)?.baseUrl;
}

function mountPattern(basePath: string): string {
  return basePath.slice(0, -1).replaceAll('+', '\\+');
}

const readOnlyCors: RequestHandler = (request, response, next) => {
  response.set(COMMON_HEADERS);
  if (request.method === 'GET' || request.method === 'HEAD') next();
  else if (request.method !== 'OPTIONS') response.set('Allow', METHODS).sendStatus(405);
  else response.set('Access-Control-Allow-Methods', METHODS).sendStatus(204);
};

function plainErrors(onError: ServeOptions['onError']): ErrorRequestHandler {
  // Express knows an error handler by its four parameters.
  return (error, _request, response, _next) => {
    if (response.headersSent) {
      response.destroy();
      return;
    }
    const status = error instanceof URIError ? 400 : 500;
    if (status === 500) onError?.(error);
    response.status(status).type('text').send(STATUS_CODES[status]);
  };
}
