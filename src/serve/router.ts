import { match } from 'path-to-regexp';
import { isRead, type Exchange } from './exchange.ts';

/** Where in a request's path the routes start. */
export interface MountedPath {
  /** The part before that, such as `/registry/openvsx`. */
  readonly mount: string;
  /** The rest, from its slash on. */
  readonly path: string;
}

export interface Match extends MountedPath {
  readonly params: Partial<Record<string, string | string[]>>;
}

/** Whether it has answered. If not, the request goes on to the next route. */
export type Handler = (exchange: Exchange, match: Match) => boolean | Promise<boolean>;

export interface RouteHandler {
  /** For the log and the metrics. */
  readonly name: string;
  readonly method: 'GET' | 'POST';
  readonly paramsIn: (path: string) => Match['params'] | undefined;
  readonly handle: Handler;
}

/** `pattern` is one of path-to-regexp, without its first slash. A route for GET answers HEAD too. */
export function route(
  name: string,
  method: RouteHandler['method'],
  pattern: string,
  handle: Handler,
): RouteHandler {
  const matches = match(`/${pattern}`, { sensitive: true });
  const paramsIn = (path: string) => {
    const found = matches(path);
    return found ? found.params : undefined;
  };
  return { name, method, paramsIn, handle };
}

/** The place below `prefix`, if the path has that. */
export function below({ mount, path }: MountedPath, prefix: string): MountedPath | undefined {
  const [start, rest] = [path.slice(0, prefix.length), path.slice(prefix.length) || '/'];
  return start.toLowerCase() === prefix.toLowerCase() && rest.startsWith('/')
    ? { mount: mount + start, path: rest }
    : undefined;
}

/** Tries the routes in their order. */
export async function dispatch(
  routes: readonly RouteHandler[],
  exchange: Exchange,
  place: MountedPath,
): Promise<boolean> {
  const asked = isRead(exchange) ? 'GET' : exchange.request.method;
  for (const { name, method, paramsIn, handle } of routes) {
    const params = method === asked && paramsIn(place.path);
    if (!params) continue;
    exchange.route = name;
    if (await handle(exchange, { ...place, params })) return true;
  }
  return false;
}
