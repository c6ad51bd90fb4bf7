import { hash } from 'node:crypto';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import encodeUrl from 'encodeurl';
import { mediaTypeOf } from '../model/media-types.ts';
import { CODECS, negotiate, type Encoding } from './encodings.ts';
import { isRead, type Exchange } from './exchange.ts';

/** Bytes, with their compressed forms as far as those have been asked for. */
export interface Body extends Partial<Record<Encoding, Buffer>> {
  readonly bytes: Buffer;
}

export function sendBody(exchange: Exchange, type: string, body: Body): true {
  const encoding = negotiate(exchange, type, body.bytes.length);
  // A copy, because zlib gives a part of a 16 kB block, all of which would stay with the body.
  const bytes = encoding
    ? (body[encoding] ??= Buffer.from(CODECS[encoding].pack(body.bytes)))
    : body.bytes;
  exchange.response.setHeader('Content-Type', type).setHeader('Content-Length', bytes.length);
  exchange.response.end(bytes);
  return true;
}

export async function sendStream(
  exchange: Exchange,
  { type, size }: { type: string; size: number },
  open: () => Readable | AsyncIterable<Uint8Array>,
): Promise<true> {
  const { request, response } = exchange;
  const encoding = negotiate(exchange, type, size);
  response.setHeader('Content-Type', type);
  if (!encoding) response.setHeader('Content-Length', size);
  if (request.method === 'HEAD') response.end();
  else if (encoding) await pipeline(open(), CODECS[encoding].packing(), response);
  else await pipeline(open(), response);
  return true;
}

export function sendText(exchange: Exchange, text: string, type = mediaTypeOf('.txt')): true {
  const bytes = Buffer.from(text);
  const tag = `"${hash('sha1', bytes, 'base64url')}"`;
  exchange.response.setHeader('ETag', `W/${tag}`);
  return exchange.response.statusCode === 200 && isUnchanged(exchange, tag)
    ? sendStatus(exchange, 304)
    : sendBody(exchange, type, { bytes });
}

export function sendJson(exchange: Exchange, value: unknown, status = 200): true {
  exchange.response.statusCode = status;
  return sendText(exchange, JSON.stringify(value), mediaTypeOf('.json'));
}

export function sendStatus({ response }: Exchange, status: number): true {
  response.statusCode = status;
  response.end();
  return true;
}

export function redirect(exchange: Exchange, status: 301 | 302, address: string): true {
  exchange.response.setHeader('Location', encodeUrl(address));
  return sendStatus(exchange, status);
}

/** Also for clients that send "Cache-Control: no-cache" with it, as `fetch` does. */
export function isUnchanged(exchange: Exchange, tag: string): boolean {
  const known = exchange.request.headers['if-none-match'] ?? '';
  return isRead(exchange) && (known === '*' || known.includes(tag));
}
