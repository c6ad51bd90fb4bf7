// Editors send this request far more often than any other, so it is answered before Express sees it.
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { gzipSync } from 'node:zlib';
import { ENDPOINTS } from '../../formats/gallery.ts';
import { COMMON_HEADERS, mediaTypeOf } from '../../model/media-types.ts';
import { FORWARDING_HEADERS } from '../address.ts';
import { BadRequest, describeError } from '../errors.ts';
import type { Extensions } from '../extensions/extensions.ts';
import type { Service } from '../extensions/route.ts';
import type { Listeners } from '../listeners.ts';
import { answerQuery } from './query.ts';

/** Room for a look-up of several thousand ids. */
const MAX_BODY_BYTES = 256 * 1024;
const REMEMBERED_BYTES = 32 * 2 ** 20;
/** What a remembered reply costs beside its body and its request. */
const ENTRY_BYTES = 500;
/** Nearly as small as the default, in half the time. */
const GZIP = { level: 3 };

const HEADERS = {
  ...COMMON_HEADERS,
  'Content-Type': mediaTypeOf('.json'),
  'Cache-Control': 'no-cache',
  Vary: ['Accept-Encoding', ...FORWARDING_HEADERS].join(', '),
};

interface Reply {
  readonly headers: OutgoingHttpHeaders;
  readonly body: Buffer;
}

/** The handler tells whether the request was a query. */
export function queryRoute(
  { index, addressOf }: Service,
  basePath: string,
  { onError }: Listeners,
) {
  const mounts = new Map(
    ['', basePath.slice(0, -1)]
      .flatMap((base) => [base, `${base}/${ENDPOINTS.alias}`])
      .map((mount) => [`${mount}/${ENDPOINTS.gallery}/extensionquery`, mount]),
  );
  /** For one build. The same few searches are most of what a company's editors ask. */
  let recent: { of?: Extensions; replies: Map<string, Reply>; bytes: number } = {
    replies: new Map(),
    bytes: 0,
  };

  async function replyTo(request: IncomingMessage, baseUrl: string): Promise<Reply> {
    const { headers } = request;
    const text = await readBody(request);
    const extensions = await index.current();
    if (recent.of !== extensions || recent.bytes > REMEMBERED_BYTES)
      recent = { of: extensions, replies: new Map(), bytes: 0 };
    const takesGzip = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(
      headers['accept-encoding'] ?? '',
    );
    const { api } = addressOf({ headers, baseUrl });
    const key = [api, takesGzip, text].join('\n');
    const known = recent.replies.get(key);
    if (known) return known;

    const reply = toReply(answerQuery(parse(text), extensions, api), takesGzip);
    recent.replies.set(key, reply);
    recent.bytes += ENTRY_BYTES + 2 * key.length + reply.body.length;
    return reply;
  }

  return (request: IncomingMessage, response: ServerResponse): boolean => {
    const mount =
      request.method === 'POST'
        ? mounts.get(request.url?.replace(/\/?(\?.*)?$/, '') ?? '')
        : undefined;
    if (mount === undefined) return false;
    replyTo(request, mount).then(
      ({ headers, body }) => response.writeHead(200, headers).end(body),
      (error: unknown) => {
        const { status, message } = describeError(error, onError);
        const { headers, body } = toReply({ error: message }, false);
        response.writeHead(status, headers).end(body);
      },
    );
    return true;
  };
}

function toReply(value: unknown, isPacked: boolean): Reply {
  const text = JSON.stringify(value);
  // A copy, because what zlib returns holds on to its whole buffer.
  const body = Buffer.from(isPacked ? gzipSync(text, GZIP) : text);
  return {
    headers: {
      ...HEADERS,
      'Content-Length': body.length,
      ...(isPacked && { 'Content-Encoding': 'gzip' }),
    },
    body,
  };
}

/** What is past the limit is read and dropped, so that the client gets to see its error. */
function readBody(request: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;
    request.on('data', (chunk: Buffer) => {
      length += chunk.length;
      if (length <= MAX_BODY_BYTES) chunks.push(chunk);
      else
        reject(new BadRequest(`The query is over the limit of ${MAX_BODY_BYTES / 1024} KiB.`, 413));
    });
    request.on('error', () => {
      reject(new BadRequest('The query was cut short.'));
    });
    request.on('end', () => {
      resolve(Buffer.concat(chunks).toString());
    });
  });
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new BadRequest('This is not a gallery query, because it is not JSON.');
  }
}
