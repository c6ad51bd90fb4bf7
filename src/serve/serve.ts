import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { parseManifest } from '../formats/output-manifest.ts';
import { paths } from '../model/paths.ts';
import { UsageError } from '../model/problem.ts';
import { basePathOf, requireBaseUrl } from '../model/urls.ts';
import { addressFinder } from './address.ts';
import { createApp } from './app.ts';
import { LiveIndex } from './extensions/live-index.ts';
import type { Listeners } from './listeners.ts';

export interface ServeOptions extends Listeners {
  /** Default: 8080. With 0 the system picks a free one. */
  readonly port?: number;
  /** Default: 127.0.0.1. */
  readonly host?: string;
  /** The address that clients use. Default: each request's own, and the path that was built for. */
  readonly baseUrl?: string;
}

export interface RunningServer {
  /** Where the home page is, ending in a slash. */
  readonly url: string;
  /** Stops listening, and gives open requests some time to finish. */
  close(): Promise<void>;
}

/** Within the 30 seconds that Kubernetes allows. */
const SHUTDOWN_GRACE_MS = 20_000;

/** Longer than a load balancer's 60 seconds, so that it never reuses a connection being closed. */
const KEEP_ALIVE_MS = 65_000;

/** Serves a built registry. It follows what is in the folder, so a new build needs no restart. */
export async function serve(out: string, options: ServeOptions = {}): Promise<RunningServer> {
  const { port = 8080, host = '127.0.0.1' } = options;
  const builtFor = await readBuiltBaseUrl(out);
  const fixed = options.baseUrl ? requireBaseUrl(options.baseUrl) : undefined;
  const basePath = basePathOf(fixed ?? builtFor);
  const index = new LiveIndex(out, (error) => options.onError?.(error));
  await index.current();

  const app = createApp(
    { out, index, addressOf: addressFinder(fixed, builtFor) },
    basePath,
    options,
  );
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, app).listen(port, host);
  await once(server, 'listening');
  const shownHost = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.replace(/.*:.*/, '[$&]');
  let closing: Promise<void> | undefined;
  return {
    url: `http://${shownHost}:${(server.address() as AddressInfo).port}${basePath}`,
    close: () => (closing ??= drain(server)),
  };
}

/** Each connection is closed as soon as its reply is complete. */
async function drain(server: Server): Promise<void> {
  const deadline = performance.now() + SHUTDOWN_GRACE_MS;
  const sweep = setInterval(() => {
    if (performance.now() < deadline) server.closeIdleConnections();
    else server.closeAllConnections();
  }, 50);
  await once(server.close(), 'close');
  clearInterval(sweep);
}

async function readBuiltBaseUrl(out: string): Promise<string | undefined> {
  const text = await readFile(join(out, paths.manifest), 'utf8').catch(() => {
    throw new UsageError(`"${out}" holds no built registry. Run "pegboard build" first.`);
  });
  return parseManifest(text)?.baseUrl;
}
