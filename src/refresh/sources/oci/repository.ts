import * as z from 'zod';
import { attempt, Fault } from '../../../model/fault.ts';
import { NetworkFault, statusFault } from '../../../net/failures.ts';
import { isListed, isLoopback } from '../../../net/guard.ts';
import type { RequestOptions } from '../../../net/http.ts';
import { REFUSALS } from '../../../net/refusals.ts';
import { nextLink, type Reply } from '../../../net/reply.ts';
import { once } from '../../../util/once.ts';
import { parseReply } from '../api.ts';
import type { SourceContext } from '../source.ts';
import { answerChallenge, denied } from './auth.ts';
import type { DockerLogin } from './docker-config.ts';

/** The size that the OCI specification expects every client to handle. */
const MAX_BYTES = 4 * 2 ** 20;
const MAX_TAG_PAGES = 200;
const tagsSchema = z.object({ tags: z.array(z.string()).nullish() });
const LOOK_YOURSELF = 'look for newer tags yourself. The image itself is not affected.';
const TAG_FIXES = {
  gone: `Ask whoever runs the registry to list tags, or ${LOOK_YOURSELF}`,
  denied: `Put a login that may list tags in Docker's config.json, or ${LOOK_YOURSELF}`,
};

/** What the repositories of one registry share. */
export interface Quota {
  /** Set once it gives no more manifests. */
  usedUp?: Fault;
}

interface RepositoryAddress {
  readonly host: string;
  readonly name: string;
  readonly login: () => Promise<DockerLogin>;
  readonly quota: Quota;
}

/** One repository of a registry, with the login that it has granted so far. */
export class Repository {
  readonly #context: SourceContext;
  readonly #name: string;
  readonly #login: () => Promise<DockerLogin>;
  readonly #quota: Quota;
  #base: URL;
  /** By the host that asked for it. */
  readonly #authorizations = new Map<string, Promise<string | undefined>>();

  constructor(context: SourceContext, { host, name, login, quota }: RepositoryAddress) {
    this.#quota = quota;
    this.#context = context;
    this.#name = name;
    this.#login = login;
    this.#base = new URL(`https://${host}/v2/${name}/`);
    const plain = new URL(`http://${host}/v2/${name}/`);
    if (isListed(plain, context.settings.network.plainHttp)) this.#base = plain;
  }

  /** A reply of any status but "not allowed". */
  async get(path: string, options: RequestOptions = {}): Promise<Reply> {
    const reply = await this.#ask(path, options);
    if (options.method === 'HEAD' && REFUSALS.includes(reply.status)) {
      // Only the reply to a GET has a body, which may say why.
      const whole = await this.get(path, { ...options, method: 'GET', isMetered: true });
      if (whole.status === reply.status) return whole;
    }
    if (reply.status === 401 || reply.status === 403) throw denied(reply, await this.#login());
    return reply;
  }

  /** The GET of a manifest, which Docker Hub counts as a pull. */
  async pull(reference: string, options: RequestOptions): Promise<Reply> {
    if (this.#quota.usedUp) throw this.#quota.usedUp;
    const reply = await this.get(`manifests/${reference}`, { ...options, isMetered: true });
    if (reply.status !== 429) return reply;
    this.#quota.usedUp = new Fault({
      code: 'source-failed',
      message: `${reply.url.host} allows no more pulls for now.`,
      fix: "Refresh again in some hours, or raise the quota with a login in Docker's config.json.",
    });
    throw this.#quota.usedUp;
  }

  /** As many as the registry will tell. They only feed a hint, so a fault is given and not thrown. */
  readonly tags = once(async (): Promise<{ tags: string[]; fault?: Fault }> => {
    const tags: string[] = [];
    const fault = await attempt(async () => {
      let path: string | undefined = 'tags/list?n=1000';
      for (let pages = 0; path !== undefined; pages++) {
        if (pages === MAX_TAG_PAGES) throw tooManyTags();
        const reply = await this.#ask(path);
        if (reply.status !== 200) throw statusFault(reply, TAG_FIXES);
        for (const tag of parseReply(reply, tagsSchema).tags ?? []) tags.push(tag);
        path = nextLink(reply.header('link'), reply.url);
      }
      return undefined;
    });
    return { tags, fault };
  });

  /** A reply of any status, after answering the challenges on the way. */
  async #ask(path: string, options: RequestOptions = {}): Promise<Reply> {
    const tried = this.#authorizations.get(this.#base.host);
    let reply = await this.#send(path, options, await tried);
    if (reply.status === 401 && reply.url.origin === this.#base.origin) {
      const renewed = await this.#authorize(reply, tried);
      if (renewed) reply = await this.#send(path, options, renewed);
    }
    // As registry.k8s.io does, which sends each client on to a mirror.
    if (reply.status === 401 && reply.url.origin !== this.#base.origin) {
      const { href, host } = reply.url;
      const again = (authorization = '') =>
        this.#context.http.get(href, { ...options, authorization }, MAX_BYTES);
      const known = this.#authorizations.get(host);
      if (known) reply = await again(await known);
      if (reply.status === 401) reply = await again(await this.#authorize(reply, known));
    }
    return reply;
  }

  /** Requests that were refused together share one new token. `tried` is the one that was refused. */
  #authorize(refusal: Reply, tried: Promise<string | undefined> | undefined) {
    const { host, origin, pathname } = refusal.url;
    const { http } = this.#context;
    if (this.#authorizations.get(host) === tried) {
      // A login is never given to a host that the registry only redirected to.
      const isOwn = origin === this.#base.origin;
      const login = isOwn ? this.#login() : Promise.resolve({ isElsewhere: false });
      const name = /^\/v2\/(.+)\/(?:manifests|blobs|tags)\//.exec(pathname)?.[1] ?? this.#name;
      this.#authorizations.set(
        host,
        login.then((it) => answerChallenge(http, refusal, name, it)),
      );
    }
    return this.#authorizations.get(host);
  }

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

function tooManyTags(): Fault {
  return new Fault({
    code: 'limit-exceeded',
    message: `The list is over the limit of ${MAX_TAG_PAGES} pages.`,
    fix: `Delete old tags from the registry, or ${LOOK_YOURSELF}`,
  });
}
