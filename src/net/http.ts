import { setMaxListeners } from 'node:events';
import type { Dispatcher } from 'undici';
import { systemClock, type Clock } from '../util/clock.ts';
import { attempt, Fault } from '../model/fault.ts';
import { LIMITS } from '../model/limits.ts';
import type { RefreshSettings } from '../model/refresh-settings.ts';
import type { RunOptions } from '../util/run-options.ts';
import { parseUrl } from '../model/urls.ts';
import { NetworkFault, networkFault, rateLimitFault } from './failures.ts';
import { Host } from './host.ts';
import { Logins } from './logins.ts';
import { reasonIn } from './refusals.ts';
import { readUpTo, readWhole, type Reply, type ReplyHead, type StreamedReply } from './reply.ts';
import { askedWait, backoff, isOutOfQuota, isTransient, isRateLimited } from './retry.ts';
import { Secrets } from './secrets.ts';
import { Transport, type OutgoingRequest } from './transport.ts';

export interface RequestOptions {
  readonly method?: OutgoingRequest['method'];
  /** Set if the request creates something. It is then not sent again after a failure, which may have come after the work. */
  readonly creates?: boolean;
  readonly body?: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** Sent to the address's own origin only. Empty means none. Default: the login for that address. */
  readonly authorization?: string;
  /** Set if it has a quota of its own. Once that is used up, the host's other requests go on. */
  readonly isMetered?: boolean;
  /** A download may take longer as a whole than a look-up. */
  readonly isLarge?: boolean;
}

type ReplyReader<Result> = (reply: StreamedReply) => Promise<Result>;
type Attempt<Result> = { result: Result } | { moved: ReplyHead } | { failed: Reply };

const REDIRECTS = [301, 302, 303, 307, 308];
/** After this many, it is the address that is refused rather than our pace. */
const MOST_REFUSALS = 20;
/** For a refusal that advises no wait. */
const SHORTEST_PAUSE = 50;
const ERROR_BYTES = 64 * 1024;
/** As multiples of the timeout, which only measures silence and so never stops a trickle. */
const DEADLINES = { small: 4, large: 120 };

/** The one HTTP client: redirects, retries, rate limits and logins. It fails only with a Fault. */
export class Http {
  readonly secrets = new Secrets();
  readonly logins: Logins;
  readonly #settings: RefreshSettings;
  readonly #clock: Clock;
  readonly #signal: AbortSignal | undefined;
  readonly #transport: Transport;
  readonly #hosts = new Map<string, Host>();

  constructor(settings: RefreshSettings, { env = process.env, clock, signal }: RunOptions = {}) {
    const { openvsx, github, network } = settings;
    const trusted = [openvsx, github].map((url) => new URL(url).hostname);
    this.#settings = settings;
    this.#clock = clock ?? systemClock;
    this.#signal = signal;
    if (signal) setMaxListeners(0, signal);
    this.logins = new Logins(settings, env, this.secrets);
    const allowPrivate = [...network.allowPrivate, ...trusted];
    this.#transport = new Transport({ ...network, allowPrivate }, env, this.secrets);
  }

  /** A reply of any status, with its body in memory. */
  get(address: string, options: RequestOptions = {}, limit?: number): Promise<Reply> {
    return this.request(address, options, (reply) => readWhole(reply, limit));
  }

  /** `read` gets a reply of any status, and runs again if the body breaks off. */
  async request<Result>(
    address: string,
    options: RequestOptions,
    read: ReplyReader<Result>,
  ): Promise<Result> {
    const url = parseAddress(address);
    const refusals = { count: 0, answered: 0 };
    for (let tries = 1; ;) {
      const isLast = tries > this.#settings.network.retries;
      const step = await attempt(() => this.#follow(url, options, read, isLast));
      if (step instanceof Fault) {
        const mayPass = step instanceof NetworkFault && /interrupted|unreachable/.test(step.kind);
        if (isLast || options.creates || !mayPass || this.#hosts.get(url.origin)?.isDown)
          throw step;
      } else if ('result' in step) return step.result;
      else {
        const { failed } = step;
        const host = this.#host(failed.url);
        const giveUp = () => read({ ...failed, body: [failed.bytes] });
        if (this.#isOutOfQuota(failed, options)) return giveUp();
        const wait = askedWait(failed, tries, this.#clock.now());
        const isRefused = isRateLimited(failed);
        if (isRefused || wait) host.pause(Math.max(wait ?? 0, SHORTEST_PAUSE));
        // While the host answers others, a refusal only means that we are too fast.
        if (isRefused && host.answered > refusals.answered && refusals.count++ < MOST_REFUSALS) {
          refusals.answered = host.answered;
          continue;
        }
        if (wait && isLast) throw rateLimitFault(failed.url.host, this.#clock.now() + wait);
        const mayPass = isTransient(failed.status) && !options.creates;
        if (isLast || (wait === undefined && !mayPass)) return giveUp();
      }
      await this.#clock.sleep(backoff(tries++), this.#signal);
    }
  }

  close(): Promise<void> {
    return this.#transport.close();
  }

  async #follow<Result>(
    first: URL,
    options: RequestOptions,
    read: ReplyReader<Result>,
    isLast: boolean,
  ) {
    let url = first;
    let hasMoved = false;
    const isRefused = (step: Attempt<Result>) =>
      'failed' in step && isRateLimited(step.failed) && !this.#isOutOfQuota(step.failed, options);
    for (let hops = 0; hops <= LIMITS.redirects; hops++) {
      const host = this.#host(url);
      const hop = {
        ...options,
        headers: { ...options.headers, ...this.#login(url, first, options) },
      };
      const step = await attempt(() =>
        host.run(() => this.#send(url, hop, hasMoved, read), isRefused, this.#signal),
      );
      if (step instanceof Fault) {
        if (isLast && step instanceof NetworkFault && step.kind === 'unreachable')
          host.giveUp(step);
        throw step;
      }
      if (!('moved' in step)) return step;
      hasMoved ||= hops === 0 && [301, 308].includes(step.moved.status);
      url = redirectTarget(step.moved);
    }
    throw new Fault({
      code: 'limit-exceeded',
      message: `${first.host} redirects more than the limit of ${LIMITS.redirects} times.`,
      fix: 'Use the address that the file is really at.',
    });
  }

  async #send<Result>(
    url: URL,
    { method = 'GET', body: sent, headers, isLarge }: RequestOptions,
    hasMoved: boolean,
    read: ReplyReader<Result>,
  ): Promise<Attempt<Result>> {
    const deadline = this.#settings.network.timeout * DEADLINES[isLarge ? 'large' : 'small'];
    const controller = new AbortController();
    const stop = () => {
      controller.abort(new DOMException('', 'TimeoutError'));
    };
    const timer = setTimeout(stop, Math.min(deadline, 2 ** 31 - 1));
    this.#signal?.addEventListener('abort', stop);
    const explain = (error: unknown): unknown =>
      this.#signal?.aborted ? this.#signal.reason : networkFault(error, url);

    let response: Dispatcher.ResponseData | undefined;
    try {
      try {
        response = await this.#transport.send(url, {
          method,
          body: sent,
          headers: { 'user-agent': 'pegboard', ...headers },
          signal: controller.signal,
        });
      } catch (error) {
        throw explain(error);
      }
      const { statusCode: status, headers: received } = response;
      const head = { status, url, hasMoved, header: (name: string) => [received[name]].flat()[0] };
      const body = explained(response.body, explain);
      if (REDIRECTS.includes(status) && received.location) return { moved: head };
      if (status >= 400) {
        const failed = { ...head, bytes: await readUpTo(body, ERROR_BYTES) };
        return { failed: { ...failed, reason: reasonIn(failed, this.secrets) } };
      }
      return { result: await read({ ...head, body }) };
    } finally {
      // An unread body would hold its connection.
      await response?.body.dump().catch(() => undefined);
      clearTimeout(timer);
      this.#signal?.removeEventListener('abort', stop);
    }
  }

  #host({ host, origin }: URL): Host {
    const known =
      this.#hosts.get(origin) ?? new Host(host, this.#settings.network.connections, this.#clock);
    this.#hosts.set(origin, known);
    return known;
  }

  #login(url: URL, first: URL, { authorization }: RequestOptions) {
    if (authorization === undefined) return this.logins.for(url, first)?.headers;
    return authorization && url.origin === first.origin ? { authorization } : undefined;
  }

  #isOutOfQuota(reply: Reply, { isMetered = false }: RequestOptions): boolean {
    return isMetered && isOutOfQuota(reply, this.#clock.now());
  }
}

/** Tells the network's errors from those of whoever reads the body, such as a full disk. */
async function* explained(body: AsyncIterable<Buffer>, explain: (error: unknown) => unknown) {
  try {
    yield* body;
  } catch (error) {
    throw explain(error);
  }
}

function refuse(message: string, fix: string): never {
  throw new Fault({ code: 'source-failed', message, fix });
}

function parseAddress(address: string): URL {
  const url = parseUrl(address);
  if (!url || !/^https?:$/.test(url.protocol)) {
    refuse('The address is not an http or https one.', 'Correct the address.');
  }
  if (url.username || url.password) {
    refuse(
      'A user or password in an address is never sent.',
      'Take it out, and put it in .netrc: entries are public.',
    );
  }
  return url;
}

function redirectTarget(reply: ReplyHead): URL {
  const { url } = reply;
  const location = reply.header('location') ?? '';
  const target = parseUrl(location, url);
  if (target && [url.protocol, 'https:'].includes(target.protocol)) return target;
  refuse(
    `${url.host} redirects to an address that is ${target?.protocol === 'http:' ? 'not encrypted' : 'not on the web'}.`,
    'Use the address that the file is really at.',
  );
}
