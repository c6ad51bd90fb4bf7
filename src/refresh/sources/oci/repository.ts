import * as z from 'zod';
import { attempt, Fault } from '../../../model/fault.ts';
import { NetworkFault } from '../../../net/failures.ts';
import { isListed, isLoopback } from '../../../net/guard.ts';
import type { RequestOptions } from '../../../net/http.ts';
import { nextLink, type Reply } from '../../../net/reply.ts';
import { parseReply } from '../api.ts';
import { once, type SourceContext } from '../source.ts';
import { answerChallenge, denied } from './auth.ts';
import type { Login } from './docker-config.ts';

/** The size that the OCI specification expects every client to handle. */
const MAX_BYTES = 4 * 2 ** 20;
const MAX_TAG_PAGES = 200;
const tagsSchema = z.object({ tags: z.array(z.string()).nullish() });

/** One repository of a registry, with the login that it has granted so far. */
export class Repository {
  readonly #context: SourceContext;
  readonly #name: string;
  readonly #login: () => Promise<Login>;
  #base: URL;
  #authorization: Promise<string | undefined> | undefined;

  constructor(context: SourceContext, host: string, name: string, login: () => Promise<Login>) {
    this.#context = context;
    this.#name = name;
    this.#login = login;
    this.#base = new URL(`https://${host}/v2/${name}/`);
    const plain = new URL(`http://${host}/v2/${name}/`);
    if (isListed(plain, context.settings.network.plainHttp)) this.#base = plain;
  }

  /** A reply of any status but "not allowed". */
  async get(path: string, options: RequestOptions = {}): Promise<Reply> {
    const tried = this.#authorization;
    let reply = await this.#send(path, options, await tried);
    // A login is never given to a host that the registry only redirected to.
    if (reply.status === 401 && reply.url.origin === this.#base.origin) {
      const refusal = reply;
      if (this.#authorization === tried) {
        this.#authorization = this.#login().then((login) =>
          answerChallenge(this.#context.http, refusal, this.#name, login),
        );
      }
      const renewed = await this.#authorization;
      if (renewed) reply = await this.#send(path, options, renewed);
    }
    if (reply.status === 401 || reply.status === 403) throw denied(reply, await this.#login());
    return reply;
  }

  /** As many as the registry will tell. They only feed a hint, so a refusal is no failure. */
  readonly tags = once(async () => {
    const tags: string[] = [];
    let path: string | undefined = 'tags/list?n=1000';
    for (let pages = 0; path !== undefined && pages < MAX_TAG_PAGES; pages++) {
      const current: string = path;
      const next = await attempt(async () => {
        const reply = await this.get(current);
        for (const tag of parseReply(reply, tagsSchema).tags ?? []) tags.push(tag);
        return nextLink(reply.header('link'), reply.url);
      });
      path = next instanceof Fault ? undefined : next;
    }
    return tags;
  });

  async #send(path: string, options: RequestOptions, authorization = ''): Promise<Reply> {
    const url = new URL(path, this.#base);
    const own = {
      ...options,
      authorization: url.origin === this.#base.origin ? authorization : '',
    };
    try {
      return await this.#context.http.get(url.href, own, MAX_BYTES);
    } catch (error) {
      // As with Docker, a registry on this machine needs no TLS.
      if (!(error instanceof NetworkFault && error.kind === 'no-tls' && isLoopback(url)))
        throw error;
      if (url.protocol !== 'https:' || url.host !== this.#base.host) throw error;
      this.#base = new URL(this.#base.href.replace(/^https/, 'http'));
      return this.#send(url.pathname + url.search, options, authorization);
    }
  }
}
