import { gunzipSync } from 'node:zlib';
import * as z from 'zod';
import { maskSecrets } from '../util/secrets.ts';
import type { Reply } from './reply.ts';
import type { Secrets } from './secrets.ts';

/** Most scanners refuse with 403. Harbor does with 412, and a legal block is a 451. */
export const REFUSALS = [403, 412, 451];

export const REFUSAL_BYTES = 64 * 1024;
/** Longer plain text is a page rather than a message. */
const LONGEST_TEXT = 1024;
/** Shorter values in a query are words or numbers rather than signatures. */
const SHORTEST_SIGNATURE = 16;

/** Where APIs put their message, the likeliest first. The last two are those of RFC 9457. */
const MESSAGE_KEYS = ['errors', 'message', 'error_description', 'error', 'detail', 'title'];
const DEEPEST_MESSAGE = 3;
const objectSchema = z.record(z.string(), z.unknown());

type Refusal = Pick<Reply, 'status' | 'url' | 'header' | 'bytes'>;

/** What a refusal says, on one line. It is redacted here, because a secret that is cut short is no longer found. */
export function reasonIn(reply: Refusal, secrets: Secrets): string | undefined {
  if (!REFUSALS.includes(reply.status)) return undefined;
  const said = maskSecrets(secrets.redact(messageOf(reply)));
  return withoutSignatures(said, reply.url).replace(/\s+/g, ' ').trim() || undefined;
}

function messageOf(reply: Refusal): string {
  const text = textOf(reply).trim();
  try {
    return messageIn(JSON.parse(text));
  } catch {
    const isPlain = /^text\/plain\b/i.test(reply.header('content-type') ?? 'text/plain');
    return isPlain && text.length <= LONGEST_TEXT && !/^[<{]|\0/.test(text) ? text : '';
  }
}

function textOf(reply: Refusal): string {
  if (reply.header('content-encoding') === undefined) return reply.bytes.toString();
  try {
    return gunzipSync(reply.bytes, { maxOutputLength: REFUSAL_BYTES }).toString();
  } catch {
    return '';
  }
}

function messageIn(value: unknown, depth = 0): string {
  if (typeof value === 'string') return value;
  if (depth >= DEEPEST_MESSAGE) return '';
  const inner = (it: unknown) => messageIn(it, depth + 1);
  if (Array.isArray(value)) return value.map(inner).filter(Boolean).join('; ');
  const fields = objectSchema.safeParse(value).data ?? {};
  return MESSAGE_KEYS.map((key) => inner(fields[key])).find(Boolean) ?? '';
}

/** A download is often redirected to a signed address, which the refusal may repeat. */
function withoutSignatures(text: string, { searchParams }: URL): string {
  return [...searchParams.values()]
    .filter((value) => value.length >= SHORTEST_SIGNATURE)
    .flatMap((value) => [value, encodeURIComponent(value)])
    .reduce((rest, value) => rest.replaceAll(value, '***'), text)
    .replace(/\?[-\w.%]+=[^\s"']*/g, '?***');
}
