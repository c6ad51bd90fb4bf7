import type { RequestListener } from 'node:http';
import { ENDPOINTS } from '../formats/gallery.ts';
import { COMMON_HEADERS, mediaTypeOf } from '../model/media-types.ts';
import { paths, splitAtGroup } from '../model/paths.ts';
import { getOrInsert } from '../util/collections.ts';
import { groupAddressFinder } from './address.ts';
import { vary } from './encodings.ts';
import { sendError } from './errors.ts';
import { isRead, toExchange, type Exchange } from './exchange.ts';
import { LiveIndex } from './extensions/live-index.ts';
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

/** The main registry, or a group's. */
interface ServedRegistry {
  readonly service: Service;
  /** Whether it has answered. */
  readonly answerAt: (exchange: Exchange, place: MountedPath) => Promise<boolean>;
}

const DOT_SEGMENT = /(\/|%2f)(\.|%2e){1,2}(\/|%2f|$)/i;

/** Everything is public, and editors call from other origins. */
const HEADERS = new Map(Object.entries(COMMON_HEADERS));

export function createApp(
  service: Service,
  { basePath, observers, onError }: AppOptions,
): RequestListener {
  const main = registryAt(service);
  const groups = new Map<string, ServedRegistry>();

  /** A group answers for all below its path, and from its own folder alone, so that a proxy can go by the path. */
  function groupAt({ mount, path }: MountedPath): [ServedRegistry, MountedPath] | undefined {
    const [folder, inner] = splitAtGroup(path.slice(1));
    if (folder === '' || folder.includes('%') || !service.out.find(folder + paths.manifest))
      return undefined;
    const group = getOrInsert(groups, folder, () =>
      registryAt(groupService(service, folder, onError)),
    );
    return [group, { mount: `${mount}/${folder.slice(0, -1)}`, path: `/${inner}` }];
  }

  async function answer(exchange: Exchange): Promise<boolean> {
    if (exchange.request.method === 'OPTIONS') return preflight(exchange);
    const whole = { mount: '', path: exchange.pathname };
    // A proxy that goes by the path resolves these first, and would then mean another file than a route does.
    if (DOT_SEGMENT.test(whole.path))
      return sendJson(exchange, { error: 'A path cannot have "." or ".." in it.' }, 404);
    // A proxy may or may not strip the path, so both forms are answered.
    const inside = basePath === '/' ? undefined : below(whole, basePath.slice(0, -1));
    const places = inside ? [inside, whole] : [whole];
    for (const place of places) {
      const [group, within] = groupAt(place) ?? [];
      if (group && within)
        return (
          (await group.answerAt(exchange, within)) ||
          miss(exchange, group.service, `${within.mount}/`)
        );
      if (await main.answerAt(exchange, place)) return true;
    }
    return miss(exchange, service, basePath);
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

function groupService(
  { out, addressOf }: Service,
  folder: string,
  onError: AppOptions['onError'],
): Service {
  const own = out.subfolder(folder);
  return {
    out: own,
    index: new LiveIndex(own, (error) => onError?.(error)),
    addressOf: groupAddressFinder(addressOf, folder),
  };
}

function miss(exchange: Exchange, { out }: Service, basePath: string): true | Promise<true> {
  exchange.route = 'none';
  return isRead(exchange) ? notFound(exchange, out, basePath) : notAllowed(exchange);
}

function registryAt(service: Service): ServedRegistry {
  const forEditors = [...galleryRoutes(service), ...openVsxRoutes(service)];
  const routes = [health(service), ...forEditors, staticFiles(service)];

  async function answerAt(exchange: Exchange, place: MountedPath): Promise<boolean> {
    const alias = below(place, `/${ENDPOINTS.alias}`);
    if (alias && (await dispatch(forEditors, exchange, alias))) return true;
    return dispatch(routes, exchange, place);
  }
  return { service, answerAt };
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
