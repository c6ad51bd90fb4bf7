import { readFileSync } from 'node:fs';
import { rootCertificates } from 'node:tls';
import { Agent, ProxyAgent, request, type Dispatcher } from 'undici';
import type { NetworkSettings } from '../model/refresh-settings.ts';
import type { Environment } from '../util/run-options.ts';
import { isListed, publicLookup, refusePrivateUrl } from './guard.ts';
import { Proxies, type ProxyServer } from './proxies.ts';
import type { Secrets } from './secrets.ts';
import { Tunnels } from './tunnels.ts';

export interface OutgoingRequest {
  readonly method: 'GET' | 'HEAD' | 'OPTIONS' | 'POST' | 'PUT' | 'PATCH';
  readonly body?: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly signal: AbortSignal;
}

const LONGEST_CONNECT = 10_000;

/** Sends single requests, through the proxy if there is one, and to no private address unasked. */
export class Transport {
  readonly #allowPrivate: readonly string[];
  readonly #trusting: Dispatcher;
  readonly #guarded: Dispatcher;
  readonly #proxies: Proxies;
  readonly #proxyOptions: Omit<ProxyAgent.Options, 'uri'>;
  readonly #proxyAgents = new Map<string, Dispatcher>();

  constructor({ allowPrivate, ca, timeout }: NetworkSettings, env: Environment, secrets: Secrets) {
    // A list of authorities replaces the usual ones, so they are named again.
    const tls = {
      timeout: Math.min(timeout, LONGEST_CONNECT),
      ...(ca === undefined ? {} : { ca: [...rootCertificates, ...extraRoots(env), ca] }),
    };
    const timeouts = { headersTimeout: timeout, bodyTimeout: timeout };
    this.#allowPrivate = allowPrivate;
    this.#trusting = new Agent({ ...timeouts, connect: tls });
    this.#guarded = new Agent({ ...timeouts, connect: { ...tls, lookup: publicLookup } });
    this.#proxies = new Proxies(env, secrets);
    this.#proxyOptions = {
      ...timeouts,
      requestTls: tls,
      proxyTls: tls,
      clientFactory: (proxy, options) => new Tunnels(proxy, options, secrets),
    };
  }

  send(url: URL, exchange: OutgoingRequest): Promise<Dispatcher.ResponseData> {
    const isTrusted = isListed(url, this.#allowPrivate);
    if (!isTrusted) refusePrivateUrl(url);
    const proxy = this.#proxies.for(url);
    const direct = isTrusted ? this.#trusting : this.#guarded;
    return request(url, { ...exchange, dispatcher: proxy ? this.#agentFor(proxy) : direct });
  }

  async close(): Promise<void> {
    const agents = [this.#trusting, this.#guarded, ...this.#proxyAgents.values()];
    await Promise.all(agents.map((agent) => agent.destroy()));
  }

  #agentFor(proxy: ProxyServer): Dispatcher {
    const key = JSON.stringify(proxy);
    const agent = this.#proxyAgents.get(key) ?? new ProxyAgent({ ...this.#proxyOptions, ...proxy });
    this.#proxyAgents.set(key, agent);
    return agent;
  }
}

function extraRoots({ NODE_EXTRA_CA_CERTS: path }: Environment): string[] {
  try {
    return path ? [readFileSync(path, 'utf8')] : [];
  } catch {
    // Node has warned of it at its start.
    return [];
  }
}
