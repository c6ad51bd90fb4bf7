import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { sha256 } from '../archives.js';

/**
 * A loopback server for one test. `answer` gets each request and gives `{ status, headers, body }` or
 * `{ json }`, nothing for a 404, or a function that writes the response itself.
 */
export async function startServer(answer, { tls } = {}) {
  const requests = [];
  const overrides = [];
  const server = tls ? createTlsServer(tls) : createServer();
  server.on('request', async (incoming, response) => {
    const { method, url, headers } = incoming;
    const { pathname: path, searchParams: query } = new URL(url, 'http://127.0.0.1');
    const sent = method === 'GET' ? undefined : await text(incoming);
    const request = { method, url, path, query, headers, body: sent };
    requests.push(request);
    const override = overrides.find((it) => it.times > 0 && it.pattern.test(url));
    if (override) override.times--;
    const reply = (override ? override.reply : await answer(request)) ?? {
      status: 404,
      json: { error: 'Not found' },
    };
    if (typeof reply === 'function') return reply(response, request);
    request.status = reply.status ?? 200;
    const body = Buffer.from(
      reply.json === undefined ? (reply.body ?? '') : JSON.stringify(reply.json),
    );
    response
      .writeHead(request.status, { 'content-length': body.length, ...reply.headers })
      .end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  onTestFinished(stop);
  const host = `127.0.0.1:${server.address().port}`;
  return {
    host,
    url: `${tls ? 'https' : 'http'}://${host}`,
    server,
    requests,
    stop,
    /** Gives this reply in place of the usual one, `times` times. The result undoes that. */
    override(pattern, reply, times = Infinity) {
      const override = { pattern, reply, times };
      overrides.push(override);
      return () => (override.times = 0);
    },
  };
}

export const redirect = (location, status = 302) => ({ status, headers: { location } });

/** The reply with an ETag, or a 304 if the request already has it. */
export function conditional(request, reply) {
  const etag = `W/"${sha256(reply.body ?? JSON.stringify(reply.json)).slice(0, 16)}"`;
  const headers = { ...reply.headers, etag };
  return request.headers['if-none-match'] === etag
    ? { status: 304, headers }
    : { ...reply, headers };
}

/** Serves the map `files` by path, with ETags. `downloads()` lists the paths that were sent whole. */
export async function startFileServer(initial = {}) {
  const files = new Map(Object.entries(initial));
  const server = await startServer((request) => {
    const body = files.get(decodeURIComponent(request.path.slice(1)));
    return (
      body &&
      conditional(request, { body, headers: { 'last-modified': 'Tue, 03 Mar 2026 04:05:06 GMT' } })
    );
  });
  const downloads = () =>
    server.requests.filter((it) => it.status === 200).map((it) => it.path.slice(1));
  return { ...server, files, downloads };
}
