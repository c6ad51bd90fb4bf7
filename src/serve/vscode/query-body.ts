import type { IncomingMessage } from 'node:http';
import { CODECS, isEncoding } from '../encodings.ts';
import { BadRequest } from '../errors.ts';

/** Room for a look-up of several thousand ids. */
const MAX_BODY_KIB = 256;
const MAX_BYTES = MAX_BODY_KIB * 1024;

/** The body of the gallery's one POST, which is JSON whatever type it states. */
export async function readQuery(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  const encoding = request.headers['content-encoding']?.toLowerCase();
  try {
    // To its end, because a client that is still sending would not see the reply.
    for await (const chunk of request as AsyncIterable<Buffer>)
      if ((size += chunk.length) <= MAX_BYTES) chunks.push(chunk);
    const sent = Buffer.concat(chunks);
    const bytes = isEncoding(encoding)
      ? CODECS[encoding].unpack(sent, { maxOutputLength: MAX_BYTES })
      : sent;
    if (size <= MAX_BYTES) return JSON.parse(bytes.toString().replace(/^\ufeff/, ''));
  } catch (error) {
    if (size <= MAX_BYTES && !(error instanceof RangeError))
      throw new BadRequest('This is not a gallery query, because it is not JSON.');
  }
  throw new BadRequest(`The query is over the limit of ${MAX_BODY_KIB} KiB.`, 413);
}
