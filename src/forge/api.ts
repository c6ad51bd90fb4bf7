import * as z from 'zod';
import { attempt, Fault } from '../model/fault.ts';
import { NetworkFault } from '../net/failures.ts';
import { Http } from '../net/http.ts';
import { nextLink, type Reply } from '../net/reply.ts';
import { quote, quoteAddress, shorten, visible } from '../util/text.ts';

type Method = 'POST' | 'PUT' | 'PATCH';

/** A server that pages for ever must not hold a run for ever. */
const MOST_PAGES = 200;
/** The statuses by which the three forges say that the rules, a conflict or a newer commit forbid a merge. */
const MERGE_REFUSALS = [405, 406, 409, 422];

/** The JSON API of one repository. The token goes only to the server of `base`. */
export class ForgeApi {
  readonly #http: Http;
  readonly #base: string;
  readonly #token: string;
  readonly #denied: string;

  /** `denied` says which rights the token needs. */
  constructor(http: Http, base: string, token: string, denied: string) {
    this.#http = http;
    this.#base = base;
    this.#token = token;
    this.#denied = denied;
  }

  async get<Value>(path: string, schema: z.ZodType<Value>): Promise<Value> {
    return this.#parse(await this.#request(path), schema);
  }

  /** The items of all pages, as far as they are read. */
  async *list<Item>(path: string, item: z.ZodType<Item>): AsyncGenerator<Item> {
    for (let page = 1; page <= MOST_PAGES; page++) {
      // Not the address in the Link header, which may name another host than ours.
      const reply = await this.#request(`${path}&page=${page}`);
      yield* this.#parse(reply, z.array(item));
      if (!nextLink(reply.header('link'), reply.url) && !reply.header('x-next-page')) return;
    }
  }

  async send<Value>(
    method: Method,
    path: string,
    body: object,
    schema: z.ZodType<Value>,
  ): Promise<Value> {
    return this.#parse(await this.#request(path, method, body), schema);
  }

  /** Gives the forge's message if it refuses. */
  async merge(method: Method, path: string, body: object): Promise<string | undefined> {
    const reply = await this.#request(path, method, body);
    if (MERGE_REFUSALS.includes(reply.status)) return messageOf(reply) || String(reply.status);
    this.#check(reply);
    return undefined;
  }

  async #request(path: string, method?: Method, body?: object): Promise<Reply> {
    const reply = await attempt(() =>
      this.#http.get(this.#base + path, {
        method,
        body: body && JSON.stringify(body),
        creates: method === 'POST',
        authorization: `Bearer ${this.#token}`,
        headers: {
          accept: 'application/json',
          ...(body && { 'content-type': 'application/json' }),
        },
      }),
    );
    if (!(reply instanceof Fault)) return reply;
    const isLasting = reply instanceof NetworkFault && /lasting|no-tls/.test(reply.kind);
    throw failure(reply.message, isLasting ? reply.fix : LATER);
  }

  #check(reply: Reply): void {
    const { status, url } = reply;
    if (status < 300) return;
    const said = messageOf(reply);
    throw failure(
      `${url.host} answered ${status} for ${quote(url.pathname)}${said ? `: ${quoteAddress(said)}` : '.'}`,
      // A repository that the token may not see is said not to exist.
      status === 401 ? RENEW : [403, 404, 410].includes(status) ? this.#denied : LATER,
    );
  }

  #parse<Value>(reply: Reply, schema: z.ZodType<Value>): Value {
    this.#check(reply);
    const { success, data } = schema.safeParse(jsonOf(reply));
    if (success) return data;
    throw failure(
      `${reply.url.host} did not answer as its API should.`,
      'Check --forge, and that no login page or proxy answers in its place.',
    );
  }
}

const RENEW = 'The token is wrong, revoked or expired. Make a new one, and store it in its place.';
const LATER = 'Run this again later. The next run completes the work.';

function failure(message: string, fix: string): Fault {
  return new Fault({ code: 'forge-failed', message, fix });
}

function jsonOf({ bytes }: Reply): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}

function messageOf(reply: Reply): string {
  const { message, error, errors } = (jsonOf(reply) ?? {}) as Partial<Record<string, unknown>>;
  const texts = [message ?? error, errors]
    .filter(Boolean)
    .map((it) => (typeof it === 'string' ? it : JSON.stringify(it)));
  return visible(shorten(texts.join(' '), 300));
}
