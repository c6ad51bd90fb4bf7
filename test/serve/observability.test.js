import { expect, test } from 'vitest';
import { startPegboard } from '../support/command.js';
import { built } from '../support/registry.js';
import { dropped, serving, VSIX_ASSET } from '../support/served.js';

const TOOL = dropped('Acme.Tool@1.0.0');
const ARCHIVE = `vscode/asset/acme/tool/1.0.0/${VSIX_ASSET}`;

async function samplesAt({ metricsUrl }) {
  const lines = (await (await fetch(metricsUrl)).text()).match(/^\w.*/gm);
  return Object.fromEntries(lines.map((it) => [it.split(' ')[0], Number(it.split(' ')[1])]));
}

test('metrics count requests, downloads by every route, and searches that found nothing', async () => {
  const site = await serving(await built(TOOL), { metricsPort: 0 });
  const [{ builds }] = (await site.json('vscode/extensions.json')).extensions;
  for (const path of [ARCHIVE, builds[0].path, 'api/acme/tool/1.0.0/file/acme.tool-1.0.0.vsix'])
    await site.bytes(path);
  await site.bytes(ARCHIVE, { method: 'HEAD' });
  for (const range of ['bytes=0-9', 'bytes=10-']) await site.bytes(ARCHIVE, { headers: { range } });
  for (const criteria of [[[10, 'tool']], [[10, 'cobol']], [[7, 'acme.absent']], []])
    await site.query(criteria);
  await site.json('api/-/search?query=cobol');

  await expect
    .poll(() => samplesAt(site))
    .toMatchObject({
      'pegboard_downloads_total{extension="acme.tool",version="1.0.0"}': 4,
      'pegboard_searches_total{result="found"}': 1,
      'pegboard_searches_total{result="empty"}': 2,
      'pegboard_http_requests_total{route="gallery-query",status="200"}': 4,
      'pegboard_http_request_duration_seconds_count{route="gallery-asset"}': 4,
      pegboard_build_age_seconds: expect.toSatisfy((age) => age > 0 && age < 600),
    });
  expect((await site.get('metrics')).status).toBe(404);
  expect((await fetch(new URL('/index.html', site.metricsUrl))).status).toBe(404);
});

test('nothing that clients send becomes a label', async () => {
  const site = await serving(await built(TOOL), { metricsPort: 0 });
  for (const path of [
    'made-up',
    'api/made-up/x',
    ARCHIVE.replace('1.0.0', 'made-up'),
    'made-up%zz',
  ])
    await site.bytes(path, { headers: { 'user-agent': 'made-up' } });
  await site.bytes('index.html', { method: 'PROPFIND' });
  await site.query([[10, 'made-up']]);
  const names = Object.keys(await samplesAt(site));
  expect(names).toContain('pegboard_http_requests_total{route="none",status="404"}');
  expect(names.join()).not.toMatch(/made-up|PROPFIND/i);
});

test('a port that is taken leaves the other one closed', async () => {
  const site = await serving(await built(TOOL));
  const server = startPegboard([
    'serve',
    site.out,
    '--port',
    new URL(site.url).port,
    '--metrics-port',
    '0',
  ]);
  expect((await server.exited)[0]).toBe(1);
  expect(server.output.stderr).toContain('EADDRINUSE');
});

test.each([
  [false, { 'x-forwarded-for': '192.0.2.1' }, '127.0.0.1'],
  [true, { 'x-forwarded-for': '198.51.100.9, 192.0.2.1' }, '192.0.2.1'],
  [true, { 'x-forwarded-for': '192.0.2.1:4711', forwarded: 'for=198.51.100.9' }, '192.0.2.1'],
  [true, { forwarded: 'for=198.51.100.9, proto=https;for="[2001:db8::1]:80"' }, '2001:db8::1'],
  [true, { 'x-forwarded-for': 'GET /forged 200' }, '127.0.0.1'],
])('with trustProxy %s and %j, the client is %s', async (trustProxy, headers, client) => {
  const log = [];
  const site = await serving(await built(TOOL), { trustProxy, onRequest: (it) => log.push(it) });
  await site.bytes('', { headers });
  await site.close();
  expect(log).toMatchObject([{ client }]);
});

test('--log json writes one object a line', async () => {
  const server = startPegboard([
    'serve',
    await built(TOOL),
    '--port',
    '0',
    '--log',
    'json',
    '--trust-proxy',
  ]);
  await server.printed(/connect/);
  const headers = { 'user-agent': 'Code "1.100" \\', 'x-forwarded-for': '192.0.2.1' };
  await fetch(`${/http:\S+/.exec(server.output.stdout)[0]}${ARCHIVE}?token=secret`, { headers });
  await expect.poll(() => server.output.stderr).toMatch(/\n$/);
  expect(JSON.parse(server.output.stderr)).toEqual({
    time: expect.stringMatching(/^20.*Z$/),
    level: 'info',
    client: '192.0.2.1',
    userAgent: headers['user-agent'],
    method: 'GET',
    path: `/${ARCHIVE}`,
    route: 'gallery-asset',
    status: 200,
    milliseconds: expect.any(Number),
    isComplete: true,
  });
});
