import { readFileSync } from 'node:fs';
import { rootCertificates } from 'node:tls';
import { EnvHttpProxyAgent, request, type Dispatcher } from 'undici';
import { UsageError } from '../model/problem.ts';
import type { NetworkSettings } from '../model/refresh-settings.ts';
import type { Environment } from '../util/run-options.ts';
import { parseUrl } from '../model/urls.ts';
import { isListed, publicLookup, refusePrivateUrl } from './guard.ts';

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

  constructor({ allowPrivate, ca, timeout }: NetworkSettings, env: Environment) {
    // A list of authorities replaces the usual ones, so they are named again.
    const tls = {
      timeout: Math.min(timeout, LONGEST_CONNECT),
      ...(ca === undefined ? {} : { ca: [...rootCertificates, ...extraRoots(env), ca] }),
    };
    const options = {
      httpProxy: proxyFrom(env, 'http_proxy'),
      httpsProxy: proxyFrom(env, 'https_proxy'),
      noProxy: env.no_proxy ?? env.NO_PROXY ?? '',
      requestTls: tls,
      proxyTls: tls,
      headersTimeout: timeout,
      bodyTimeout: timeout,
    };
    this.#allowPrivate = allowPrivate;
    this.#trusting = new EnvHttpProxyAgent({ ...options, connect: tls });
    this.#guarded = new EnvHttpProxyAgent({
      ...options,
      connect: { ...tls, lookup: publicLookup },
    });
  }

  send(url: URL, exchange: OutgoingRequest): Promise<Dispatcher.ResponseData> {
    const isTrusted = isListed(url, this.#allowPrivate);
    if (!isTrusted) refusePrivateUrl(url);
    return request(url, { ...exchange, dispatcher: isTrusted ? this.#trusting : this.#guarded });
  }

  async close(): Promise<void> {
    await Promise.all([this.#trusting.destroy(), this.#guarded.destroy()]);
  }
}

/** Like curl, this takes `proxy:3128` for an http address. */
function proxyFrom(env: Environment, name: string): string {
  const written = (env[name] ?? env[name.toUpperCase()] ?? '').trim();
  const url = written === '' || written.includes('://') ? written : `http://${written}`;
  if (url === '' || parseUrl(url)) return url;
  // Without its value, which may hold a password.
  throw new UsageError(`${name.toUpperCase()} is not an address such as http://proxy:3128.`);
}

function extraRoots({ NODE_EXTRA_CA_CERTS: path }: Environment): string[] {
  try {
    return path ? [readFileSync(path, 'utf8')] : [];
  } catch {
    // Node has warned of it at its start.
    return [];
  }
}
