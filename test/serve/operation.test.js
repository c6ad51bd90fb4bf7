import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { get, request } from 'node:http';
import { join } from 'node:path';
import { buffer, json } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { build } from '../../src/index.ts';
import { sha256 } from '../support/archives.js';
import { folderWith, writeFiles } from '../support/files.js';
import { built } from '../support/registry.js';
import { dropped, serving, servingFiles } from '../support/served.js';

const TOOL = dropped('acme.tool@1.0.0');
const DOWNLOAD = 'api/acme/tool/1.0.0/file/acme.tool-1.0.0.vsix';

describe('the address in links', () => {
  /** `fetch` would not send another Host. */
  async function addressFor({ built: baseUrl, served, path = '/', ...headers }) {
    const site = await serving(await built(TOOL, { baseUrl }), { baseUrl: served });
    const [reply] = await once(
      get(new URL(`${path}api/acme/tool`, site.url), {
        headers: { host: 'inner:8080', ...headers },
      }),
      'response',
    );
    return (
      (await json(reply)).url?.replace('api/acme/tool/universal/1.0.0', '') ?? reply.statusCode
    );
  }

  test.each([
    [{}, 'http://inner:8080/'],
    [{ path: '/openvsx/' }, 'http://inner:8080/openvsx/'],
    [
      {
        'x-forwarded-host': 'ide.example, other',
        'x-forwarded-proto': 'https',
        'x-forwarded-prefix': '/reg',
      },
      'https://ide.example/reg/',
    ],
    [
      {
        'x-forwarded-host': 'ide.example',
        'x-forwarded-proto': 'https',
        'x-forwarded-port': '8443',
      },
      'https://ide.example:8443/',
    ],
    [
      { forwarded: 'for=x;host="ide.example:81";proto=https, host=other' },
      'https://ide.example:81/',
    ],
    [{ built: 'https://ide.example/reg/', host: 'ide.example' }, 'https://ide.example/reg/'],
    [
      { built: 'https://ide.example/reg/', path: '/reg/openvsx/' },
      'http://inner:8080/reg/openvsx/',
    ],
    [{ built: 'https://ide.example/openvsx/', path: '/openvsx/' }, 'http://inner:8080/openvsx/'],
    [
      { served: 'https://fixed.example/a/', 'x-forwarded-host': 'ignored.example' },
      'https://fixed.example/a/',
    ],
    [{ 'x-forwarded-host': 'a.example/"><' }, 400],
    [{ 'x-forwarded-proto': 'javascript' }, 400],
  ])('for %j is %s', async (request, expected) => {
    expect(await addressFor(request)).toBe(expected);
  });
});

test.each(['x-forwarded-prefix', 'x-forwarded-host', 'x-forwarded-proto', 'forwarded'])(
  'no query with an empty or other %s changes the reply to the next',
  async (name) => {
    const own = await serving(
      await built(dropped('acme.tool@1.0.0'), { baseUrl: 'https://ide.example/reg/' }),
    );
    const url = new URL('/reg/vscode/gallery/extensionquery', own.url);
    const ask = async (headers) => {
      const body = JSON.stringify({ filters: [{}], flags: 0x280 });
      return (await fetch(url, { method: 'POST', body, headers })).text();
    };
    for (const value of ['', 'other']) await ask({ [name]: value });
    expect(await ask({})).toContain(`"assetUri":"${url.origin}/reg/vscode/asset/`);
  },
);

describe('ranges', () => {
  const files = dropped([
    'acme.tool@1.0.0',
    { level: 0, files: { noise: randomBytes(5_000_000) } },
  ]);
  const [whole] = Object.values(files);

  test.each([DOWNLOAD, 'v3/plugins/acme/tool/1.0.0/acme.tool-1.0.0.vsix'])(
    '%s can be resumed',
    async (path) => {
      const site = await servingFiles(files);
      const etag = (await site.get(path, { method: 'HEAD' })).headers.get('etag');
      const ask = async (range, more) => {
        const reply = await site.get(path, { headers: { range, ...more } });
        return [
          reply.status,
          reply.headers.get('content-range'),
          sha256(Buffer.from(await reply.arrayBuffer())),
        ];
      };
      const size = whole.length;
      expect(await ask('bytes=100-', { 'if-range': etag })).toEqual([
        206,
        `bytes 100-${size - 1}/${size}`,
        sha256(whole.subarray(100)),
      ]);
      expect(await ask('bytes=-22')).toEqual([
        206,
        `bytes ${size - 22}-${size - 1}/${size}`,
        sha256(whole.subarray(-22)),
      ]);
      for (const range of [`bytes=-${size + 1}`, `bytes=0-9, -${'9'.repeat(30)}`])
        expect(await ask(range)).toEqual([206, `bytes 0-${size - 1}/${size}`, sha256(whole)]);
      expect(await ask('bytes=-0')).toEqual([416, `bytes */${size}`, sha256('')]);
      expect(await ask(`bytes=${size}-`)).toEqual([416, `bytes */${size}`, sha256('')]);
      for (const args of [
        ['bytes=100-', { 'if-range': '"other"' }],
        ['bytes=0-1,9-10'],
        ['lines=1-2'],
      ]) {
        expect(await ask(...args)).toEqual([200, null, sha256(whole)]);
      }
    },
  );

  test("a zip reader's request for the end of a small or empty file gets all of it", async () => {
    const site = await servingFiles(TOOL);
    writeFiles(site.out, { 'empty.txt': '' });
    const headers = { range: 'bytes=-65557' };
    expect(await site.bytes(DOWNLOAD, { headers })).toEqual(Object.values(TOOL)[0]);
    expect((await site.get('empty.txt', { headers })).status).toBe(200);
  });

  test('part of a text is not compressed', async () => {
    const site = await servingFiles(TOOL);
    const [reply] = await once(
      get(`${site.url}index.html`, {
        headers: { range: 'bytes=0-1999', 'accept-encoding': 'gzip' },
      }),
      'response',
    );
    expect(await buffer(reply)).toEqual((await site.bytes('index.html')).subarray(0, 2000));
  });

  test('closing lets a download that has begun finish, and takes no new request', async () => {
    const site = await servingFiles(files);
    const [reply] = await once(get(site.url + DOWNLOAD), 'response');
    const closed = site.close();
    await expect(site.get('healthz')).rejects.toThrow();
    expect(sha256(await buffer(reply))).toBe(sha256(whole));
    await closed;
  });
});

test("a preflight allows an editor's own headers, and nothing but a query may be posted", async () => {
  const site = await servingFiles(TOOL);
  const asked = 'content-type,x-market-client-id,vscode-sessionid';
  const { status, headers } = await site.get('vscode/gallery/extensionquery', {
    method: 'OPTIONS',
    headers: { 'access-control-request-headers': asked },
  });
  expect([
    status,
    headers.get('access-control-allow-headers'),
    headers.get('access-control-allow-methods'),
  ]).toEqual([204, asked, expect.stringContaining('POST')]);
  expect((await site.get('api/-/publish', { method: 'POST' })).status).toBe(405);
  expect(
    (
      await site.get(
        'vscode/gallery/publishers/acme/extensions/tool/1.0.0/stats?statType=install',
        { method: 'POST' },
      )
    ).status,
  ).toBe(204);
});

test('requests are logged without their query, and healthy probes are not', async () => {
  const log = [];
  const site = await serving(await built(TOOL), { onRequest: (it) => log.push(it) });
  for (const path of ['healthz', 'api/-/search?query=secret', 'gone']) await site.bytes(path);
  await site.close();
  expect(log).toMatchObject([
    { method: 'GET', path: '/api/-/search', status: 200, isComplete: true },
    { path: '/gone', status: 404 },
  ]);
});

test('the gallery follows a new build, outlasts a damaged index, and health follows the output', async () => {
  const errors = [];
  const site = await serving(await built(TOOL), { onError: (error) => errors.push(error.message) });
  await build(folderWith(dropped('acme.other@1.0.0')), { out: site.out });
  expect([(await site.query([])).names, (await site.get(DOWNLOAD)).status]).toEqual([
    ['other'],
    404,
  ]);

  writeFiles(site.out, { 'vscode/extensions.json': '{"formatVersion":1,"exten' });
  for (let times = 0; times < 2; times++) expect((await site.query([])).names).toEqual(['other']);
  expect(errors).toEqual([expect.stringContaining('is damaged')]);

  rmSync(site.out, { recursive: true });
  expect((await site.get('healthz')).status).toBe(503);
});

test('an index that names a file outside the output does not get it served', async () => {
  const site = await servingFiles(TOOL);
  const index = await site.json('vscode/extensions.json');
  index.extensions[0].builds[0].path = '../secret.vsix';
  writeFiles(site.out, {
    '../secret.vsix': Object.values(TOOL)[0],
    [join('vscode', 'extensions.json')]: JSON.stringify(index),
  });
  for (const path of [DOWNLOAD, 'vscode/unpkg/acme/tool/1.0.0/extension/package.json'])
    expect((await site.get(path)).status).toBe(404);
});

test('a query may be gzipped, within the same limit, and one that is broken off is no failure', async () => {
  const [errors, log] = [[], []];
  const listeners = { onError: (it) => errors.push(it), onRequest: (it) => log.push(it) };
  const site = await serving(await built(TOOL), listeners);
  const url = new URL('vscode/gallery/extensionquery', site.url);
  for (const [padding, status] of [
    [0, 200],
    [300_000, 413],
  ]) {
    const body = gzipSync(`{"filters":[{}]}${' '.repeat(padding)}`);
    const reply = await fetch(url, {
      method: 'POST',
      body,
      headers: { 'content-encoding': 'gzip' },
    });
    expect(reply.status).toBe(status);
  }
  const unfinished = request(url, { method: 'POST', headers: { expect: '100-continue' } });
  await once(
    unfinished.on('error', () => undefined),
    'continue',
  );
  unfinished.destroy();
  await expect.poll(() => log).toHaveLength(3);
  await site.close();
  expect(errors).toEqual([]);
});
