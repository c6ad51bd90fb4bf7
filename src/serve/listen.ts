import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { inTurn } from './in-turn.ts';

export interface Listening {
  /** Without a final slash. */
  readonly origin: string;
  /** Stops listening, and gives open requests some time to finish. */
  close(): Promise<void>;
}

/** Within the 30 seconds that Kubernetes allows. */
const SHUTDOWN_GRACE_MS = 20_000;

/** Longer than a load balancer's 60 seconds, so that it never reuses a connection being closed. */
const KEEP_ALIVE_MS = 65_000;

export async function listen(
  listener: RequestListener,
  port: number,
  host = '127.0.0.1',
): Promise<Listening> {
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, inTurn(listener)).listen(
    port,
    host,
  );
  await once(server, 'listening');
  const shownHost = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.replace(/.*:.*/, '[$&]');
  let closing: Promise<void> | undefined;
  return {
    origin: `http://${shownHost}:${(server.address() as AddressInfo).port}`,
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
