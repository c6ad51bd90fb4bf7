import { STATUS_CODES } from 'node:http';
import type { Exchange } from './exchange.ts';
import { sendJson } from './reply.ts';

/** A request that cannot be answered as it was sent. The client is told the message. */
export class BadRequest extends Error {
  override name = 'BadRequest';
  readonly status: number;

  constructor(message: string, status = 400) {
    super(message);
    this.status = status;
  }
}

/** What a reply may have got for the body that it was going to have. */
const OF_THE_BODY = ['Content-Encoding', 'Content-Range', 'Content-Disposition', 'Accept-Ranges'];

/** Answers with `{ error }`, as Open VSX does, and never with a stack or a path. */
export function sendError(
  exchange: Exchange,
  error: unknown,
  onError?: (error: unknown) => void,
): void {
  const { response } = exchange;
  if (response.headersSent || response.destroyed) {
    response.destroy();
    return;
  }
  for (const name of OF_THE_BODY) response.removeHeader(name);
  const status = error instanceof BadRequest ? error.status : error instanceof URIError ? 400 : 500;
  if (status === 500) onError?.(error);
  const message = error instanceof BadRequest ? error.message : STATUS_CODES[status];
  sendJson(exchange, { error: message }, status);
}
