import { gunzipSync } from 'node:zlib';
import { Fault } from '../model/fault.ts';
import { LIMITS } from '../model/limits.ts';
import { formatLimit } from '../model/quantities.ts';
import { parseUrl } from '../model/urls.ts';

export interface ReplyHead {
  readonly status: number;
  /** Where the reply came from, after redirects. It may be signed, so it is never shown or stored. */
  readonly url: URL;
  /** Whether the address that was asked for answered that it has moved for good. */
  readonly hasMoved: boolean;
  /** What a refusal says, without secrets. */
  readonly reason?: string;
  header(name: string): string | undefined;
}

export interface StreamedReply extends ReplyHead {
  readonly body: AsyncIterable<Buffer> | Iterable<Buffer>;
}

export interface Reply extends ReplyHead {
  readonly bytes: Buffer;
}

export function tooLarge(limit: number): Fault {
  return new Fault({
    code: 'limit-exceeded',
    message: `The reply is over the limit of ${formatLimit(limit)}.`,
    fix: 'Check that the address is the right one.',
  });
}

/** Stops reading as soon as there are more than `limit` bytes. */
export async function readUpTo(body: StreamedReply['body'], limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > limit) break;
  }
  return Buffer.concat(chunks);
}

export async function readWhole(
  { body, ...head }: StreamedReply,
  limit: number = LIMITS.replyBytes,
): Promise<Reply> {
  const bytes = await readUpTo(body, limit);
  if (bytes.length > limit) throw tooLarge(limit);
  const isPacked = head.header('content-encoding') === 'gzip' && bytes.length > 0;
  return { ...head, bytes: isPacked ? unpack(bytes, limit) : bytes };
}

/** Some servers compress although no one asked them to. */
function unpack(bytes: Buffer, limit: number): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: limit });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(limit);
    return bytes;
  }
}

/** The target of `Link: <…>; rel="next"`. */
export function nextLink(link: string | undefined, from: URL | string): string | undefined {
  const target = /<([^<>]*)>[^<]*\brel="?next\b/.exec(link ?? '')?.[1];
  return target === undefined ? undefined : parseUrl(target, from)?.href;
}
