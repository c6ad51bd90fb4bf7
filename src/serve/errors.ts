import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler } from 'express';

/** A request that cannot be answered as it was sent. The client is told the message. */
export class BadRequest extends Error {
  override name = 'BadRequest';
}

/** Answers with `{ error }`, as Open VSX does, and never with a stack or a path. */
export function jsonErrors(onError?: (error: unknown) => void): ErrorRequestHandler {
  // Express knows an error handler by its four parameters.
  return (error, _request, response, _next) => {
    if (response.headersSent) {
      response.destroy();
      return;
    }
    const status = statusOf(error);
    if (status === 500) onError?.(error);
    response
      .status(status)
      .type('json')
      .json({ error: error instanceof BadRequest ? error.message : STATUS_CODES[status] });
  };
}

/** Express and its body parser mark the client's faults with a status. */
function statusOf(error: unknown): number {
  if (error instanceof BadRequest || error instanceof URIError) return 400;
  const { status = 500 } = error as { status?: number };
  return status >= 400 && status < 500 ? status : 500;
}
