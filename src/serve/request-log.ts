import type { RequestHandler } from 'express';
import type { ServedRequest } from './listeners.ts';

/** Tells of each request once it has ended. Probes that succeed would drown the rest. */
export function requestLog(onRequest: (request: ServedRequest) => void): RequestHandler {
  return ({ method, path, socket }, response, next) => {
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
    next();
  };
}
