import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler } from 'express';

/** A request that cannot be answered as it was sent. The client is told the message. */
export class BadRequest extends Error {
  override name = 'BadRequest';
  readonly status: number;

  constructor(message: string, status = 400) {
    super(message);
    this.status = status;
  }
}

/** Answers with `{ error }`, as Open VSX does, and never with a stack or a path. */
export function jsonErrors(onError?: (error: unknown) => void): ErrorRequestHandler {
  // Express knows an error handler by its four parameters.
  return (error, _request, response, _next) => {
    if (response.headersSent) {
      response.destroy();
      return;
    }
    const { status, message } = describeError(error, onError);
    response.status(status).type('json').json({ error: message });
  };
}

/** Express marks the client's faults with a status too. */
function describeError(error: unknown, onError?: (error: unknown) => void) {
  const { status: marked = 500 } =
    error instanceof URIError ? { status: 400 } : (error as { status?: number });
  const status = marked >= 400 && marked < 500 ? marked : 500;
  if (status === 500) onError?.(error);
  return { status, message: error instanceof BadRequest ? error.message : STATUS_CODES[status] };
}
