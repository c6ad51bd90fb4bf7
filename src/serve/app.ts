import type { RequestListener } from 'node:http';
import { ENDPOINTS } from '../formats/gallery.ts';
import { COMMON_HEADERS, mediaTypeOf } from '../model/media-types.ts';
import { paths } from '../model/paths.ts';
import { vary } from './encodings.ts';
import { sendError } from './errors.ts';
import { isRead, toExchange, type Exchange } from './exchange.ts';
import type { Service } from './extensions/route.ts';
import type { Listeners } from './listeners.ts';
import { openVsxRoutes } from './openvsx/routes.ts';
import { sendBody, sendJson, sendStatus } from './reply.ts';
import { below, dispatch, route, type MountedPath, type RouteHandler } from './router.ts';
import { notFound, staticFiles } from './static-files.ts';
import { galleryRoutes } from './vscode/routes.ts';

interface AppOptions extends Pick<Listeners, 'onError'> {
  readonly basePath: string;
  /** Each is told of a request once it has ended. */
  readonly observers: readonly ((exchange: Exchange, milliseconds: number) => void)[];
}

/** Everything is public, and editors call from other origins. */
const HEADERS = new Map(Object.entries(COMMON_HEADERS));

export function createApp(
  service: Service,
  { basePath, observers, onError }: AppOptions,
): RequestListener {
  const forEditors = [...galleryRoutes(service), ...openVsxRoutes(service)];
  const routes = [health(service), ...forEditors, staticFiles(service)];

  async function answerAt(exchange: Exchange, place: MountedPath): Promise<boolean> {
    const alias = below(place, `/${ENDPOINTS.alias}`);
    if (alias && (await dispatch(forEditors, exchange, alias))) return true;
    return dispatch(routes, exchange, place);
  }

  async function answer(exchange: Exchange): Promise<boolean> {
    if (exchange.request.method === 'OPTIONS') return preflight(exchange);
    // A proxy may or may not strip the path, so both forms are answered.
    const whole = { mount: '', path: exchange.pathname };
    const inside = basePath === '/' ? undefined : below(whole, basePath.slice(0, -1));
    if (inside && (await answerAt(exchange, inside))) return true;
    if (await answerAt(exchange, whole)) return true;
    exchange.route = 'none';
    return isRead(exchange) ? notFound(exchange, service.out, basePath) : notAllowed(exchange);
  }

  return (request, response) => {
    const [exchange, began] = [toExchange(request, response), performance.now()];
    response.setHeaders(HEADERS).once('close', () => {
      for (const observe of observers) observe(exchange, performance.now() - began);
    });
    answer(exchange).catch((error: unknown) => {
      sendError(exchange, error, onError);
    });
  };
}

function health({ out }: Service): RouteHandler {
  return route('health', 'GET', 'healthz', (exchange) => {
    const isThere = out.find(paths.manifest) !== undefined;
    exchange.response.setHeader('Cache-Control', 'no-store').statusCode = isThere ? 200 : 503;
    const bytes = Buffer.from(isThere ? 'ok\n' : 'The output is gone.\n');
    return sendBody(exchange, mediaTypeOf('.txt'), { bytes });
  });
}

/** An editor in a browser sends headers of its own even for a GET. */
function preflight(exchange: Exchange): true {
  const { request, response } = exchange;
  const asked = request.headers['access-control-request-headers'];
  exchange.route = 'preflight';
  if (asked) response.setHeader('Access-Control-Allow-Headers', asked);
  response
    .setHeader('Access-Control-Allow-Methods', 'GET, HEAD, POST, OPTIONS')
    .setHeader('Access-Control-Max-Age', '7200');
  vary(response, 'Access-Control-Request-Headers');
  return sendStatus(exchange, 204);
}

const HOW_TO_PUBLISH =
  'This registry is built from a folder in git, and takes no uploads. To publish here, run "pegboard add FILE.vsix" in a checkout of that folder, and open a pull request.';

/** `ovsx publish` prints the `error` of a reply. */
function notAllowed(exchange: Exchange): true {
  exchange.response.setHeader('Allow', 'GET, HEAD, OPTIONS');
  return sendJson(exchange, { error: HOW_TO_PUBLISH }, 405);
}
