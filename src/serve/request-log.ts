import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import type { Exchange } from './exchange.ts';
import type { ServedRequest } from './listeners.ts';

/** Probes that succeed would drown the rest, so they are left out. */
export function requestLog(onRequest: (request: ServedRequest) => void, trustProxy = false) {
  return ({ request, response, peer, pathname, route }: Exchange, milliseconds: number): void => {
    const { method = '', headers } = request;
    const { statusCode: status, writableEnded: isComplete } = response;
    if (status === 200 && route === 'health') return;
    onRequest({
      client: (trustProxy ? forwardedFor(headers) : undefined) ?? peer,
      userAgent: headers['user-agent'],
      method,
      path: pathname,
      route,
      status,
      milliseconds: Math.round(milliseconds),
      isComplete,
    });
  };
}

/** The last address is the one that the proxy added. The client may have made up those before it. */
function forwardedFor(headers: IncomingHttpHeaders): string | undefined {
  const lastOf = (list: string | string[] | undefined) =>
    list?.toString().split(',').at(-1)?.trim();
  const written =
    lastOf(headers['x-forwarded-for']) ??
    /(?:^|;) *for="?([^";]+)/i.exec(lastOf(headers.forwarded) ?? '')?.[1];
  const address = written?.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2') ?? '';
  return isIP(address) ? address : undefined;
}
