import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { build, serve } from '../../src/index.ts';
import { entries } from '../support/entries.js';
import { folderWith, PROJECT, readFiles, readText, writeFiles } from '../support/files.js';
import { testHttpContract } from '../support/http-contract.js';
import { built } from '../support/registry.js';

describe.each(['/', '/plugin-registry/', '/plugins/', '/a.b+c/d/'])('built for %s', (base) => {
  let out, server;
  beforeAll(async () => {
    out = await built(readFiles(`${PROJECT}/registry`), { baseUrl: `https://example.com${base}` });
    server = await serve(out, { port: 0 });
  });
  afterAll(() => server.close());

  test('listens on loopback, under that path', () => {
    expect(new URL(server.url)).toMatchObject({ hostname: '127.0.0.1', pathname: base });
  });

  test('also answers a proxy that strips the path', async () => {
    expect((await fetch(new URL('/catalog/v1/index.json', server.url))).status).toBe(200);
  });

  test('gives the home page its final slash', async () => {
    expect((await fetch(server.url.slice(0, -1))).url).toBe(server.url);
  });

  testHttpContract(() => ({ url: server.url, out }));
});

describe('replies', () => {
  let out, server;
  const at = (path, options) => fetch(server.url + path, options);

  /** `fetch` would tidy the path before sending it. */
  async function rawGet(path) {
    const [reply] = await once(get(server.url, { path }), 'response');
    return reply.resume();
  }

  beforeAll(async () => {
    out = await built(entries('acme/tool/1'));
    writeFiles(out, { '../secret.txt': 'secret', 'large.vsix': Buffer.alloc(5_000_000, 'ab') });
    symlinkSync(join(out, '..'), join(out, 'link'), 'junction');
    server = await serve(out, { port: 0 });
  });
  afterAll(() => server.close());

  test.each(['index.html', 'large.vsix'])(
    '%s is not sent again while its ETag holds',
    async (path) => {
      const first = await at(path);
      expect(await first.text()).toBe(readText(out, path));
      const again = await at(path, { headers: { 'If-None-Match': first.headers.get('etag') } });
      expect([again.status, await again.text()]).toEqual([304, '']);
      expect(
        (await at(path, { method: 'HEAD', headers: { 'If-None-Match': '"other"' } })).status,
      ).toBe(200);
    },
  );

  test.each([
    ['index.html', 'gzip', 'gzip'],
    ['index.html', 'br', 'br'],
    ['index.html', 'identity', null],
    ['large.vsix', 'gzip', null],
  ])('%s, asked for as %s, is encoded as %s', async (path, accepted, encoding) => {
    const reply = await at(path, { headers: { 'Accept-Encoding': accepted } });
    expect(reply.headers.get('content-encoding')).toBe(encoding);
    expect(await reply.text()).toBe(readText(out, path));
  });

  test('hashed assets are cached for good', async () => {
    const [asset] = /assets\/[^"]+/.exec(readText(out, 'index.html'));
    expect((await at(asset)).headers.get('cache-control')).toContain('immutable');
  });

  test.each([
    ...[
      '/../secret.txt',
      '/%2e%2e/secret.txt',
      '/v3/..%2f..%2fsecret.txt',
      '/..%5csecret.txt',
      '/link/secret.txt',
    ].map((path) => [path, 404]),
    ...['/.htaccess', '/index.html%00', '/index.html/', `/${'a'.repeat(5000)}`].map((path) => [
      path,
      404,
    ]),
    ['/%zz', 400],
    ['//', 200],
    ['//browse', 301],
    ['/v3//plugins/acme/tool/1/meta.yaml', 200],
    ['/healthz', 200],
  ])('GET %s is %i', async (path, status) => expect((await rawGet(path)).statusCode).toBe(status));

  test('a redirect keeps the query', async () => {
    expect((await at('browse?q=a')).url).toBe(`${server.url}browse/?q=a`);
  });

  test('nothing can be written', async () => {
    expect((await at('index.html', { method: 'PUT', body: 'x' })).status).toBe(405);
  });
});

test('a new build shows without a restart, under a new ETag', async () => {
  const out = await built(entries('acme/tool/1'));
  const server = await serve(out, { port: 0 });
  onTestFinished(() => server.close());
  const index = `${server.url}catalog/v1/index.json`;
  const headers = { 'If-None-Match': (await fetch(index)).headers.get('etag') };
  await build(folderWith(entries('acme/tool/2')), { out });
  expect((await (await fetch(index, { headers })).json()).plugins[0].latest).toBe('2');
});

test('a folder that was never built is refused', async () => {
  await expect(serve(folderWith(), { port: 0 })).rejects.toThrow('Run "pegboard build" first.');
});
