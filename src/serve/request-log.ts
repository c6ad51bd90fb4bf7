import type { RequestListener } from 'node:http';
import type { ServedRequest } from './listeners.ts';

/** Tells of each request once it has ended. Probes that succeed would drown the rest. */
export function requestLog(onRequest: (request: ServedRequest) => void): RequestListener {
  return ({ method = '', url = '', socket }, response) => {
    const path = url.replace(/\?.*/, '');
    const began = performance.now();
    const client = socket.remoteAddress ?? '-';
    response.once('close', () => {
      const { statusCode: status, writableEnded: isComplete } = response;
      if (status === 200 && path.endsWith('/healthz')) return;
      onRequest({
        client,
        method,
        path,
        status,
        isComplete,
        milliseconds: Math.round(performance.now() - began),
      });
    });
  };
}
