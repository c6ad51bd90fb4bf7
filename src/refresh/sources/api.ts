import * as z from 'zod';
import { describeBytes } from '../../archive/sniff.ts';
import { Fault } from '../../model/fault.ts';
import { statusFault } from '../../net/failures.ts';
import { nextLink, type Reply } from '../../net/reply.ts';
import { conditionalHeaders, validatorsOf, validatorsSchema } from '../../cache/download.ts';
import type { CacheTrust } from '../cache-trust.ts';
import type { SourceContext } from './source.ts';

interface ApiRequest<Schema> {
  /** Only the fields that we use, so that nothing else can break a refresh or reach the cache. */
  readonly schema: Schema;
  readonly headers?: Readonly<Record<string, string>>;
  readonly fixes?: Parameters<typeof statusFault>[1];
  /** If set, the reply is cached, and the next request for it is conditional. */
  readonly trust?: CacheTrust;
}

const rememberedSchema = z.object({
  validators: validatorsSchema,
  value: z.unknown(),
  next: z.string().optional(),
});

/** One page of a JSON API. */
export async function getJson<Schema extends z.ZodType>(
  { http, cache }: SourceContext,
  url: string,
  { schema, headers, fixes, trust }: ApiRequest<Schema>,
): Promise<{ value: z.output<Schema>; next?: string; hasMoved: boolean }> {
  const key = `reply ${url}`;
  const remembered = trust?.mayUseRecords ? cache.read(key, rememberedSchema) : undefined;
  const last = schema.safeParse(remembered?.value);
  const conditions = last.success ? conditionalHeaders(remembered?.validators) : {};
  const reply = await http.get(url, {
    headers: { accept: 'application/json', ...headers, ...conditions },
  });
  const { hasMoved } = reply;
  const next = nextLink(reply.header('link'), reply.url);
  if (reply.status === 304 && last.success && trust) {
    trust.hasUsedRecords = true;
    return { value: last.data, next: next ?? remembered?.next, hasMoved };
  }
  if (reply.status !== 200) throw statusFault(reply, fixes);

  const value = parseReply(reply, schema);
  const validators = validatorsOf(reply);
  if (trust && (validators.etag ?? validators.lastModified))
    cache.write(key, { validators, value, next });
  return { value, next, hasMoved };
}

export function parseReply<Schema extends z.ZodType>(
  { bytes, url }: Reply,
  schema: Schema,
  /** Keeps the reply's content out of the error message. */
  isSecret = false,
): z.output<Schema> {
  try {
    return schema.parse(JSON.parse(bytes.toString()));
  } catch {
    const found = isSecret
      ? 'something else'
      : describeBytes(bytes.subarray(0, 4096), bytes.length);
    throw new Fault({
      code: 'source-failed',
      message: `${url.host} did not answer as its API should, but with ${found}.`,
      fix: 'Check the address of the server, and that no login page or proxy answers in its place.',
    });
  }
}

/** The schema of a list that skips invalid items, so that one odd release does not fail a whole reply. */
export function lenientList<Item extends z.ZodType>(item: Item) {
  return z.array(z.unknown()).transform((items) =>
    items.flatMap((it): z.output<Item>[] => {
      const { success, data } = item.safeParse(it);
      return success ? [data] : [];
    }),
  );
}
