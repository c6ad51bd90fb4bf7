import { once } from 'node:events';
import { connect } from 'node:net';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';
import { DEFAULT_REFRESH_SETTINGS } from '../../src/model/refresh-settings.ts';
import { isListed, isPrivateAddress, publicLookup } from '../../src/net/guard.ts';
import { Http } from '../../src/net/http.ts';
import { fakeClock } from '../support/clock.js';
import { rateLimit } from '../support/stand-ins/rate-limit.js';
import { redirect, startServer } from '../support/stand-ins/server.js';

const OK = () => ({ body: 'ok' });

function client({ env = {}, signal, github = DEFAULT_REFRESH_SETTINGS.github, ...network } = {}) {
  const clock = fakeClock();
  const settings = {
    ...DEFAULT_REFRESH_SETTINGS,
    github,
    network: { ...DEFAULT_REFRESH_SETTINGS.network, allowPrivate: ['127.0.0.1'], ...network },
  };
  const http = new Http(settings, { env, clock, signal });
  onTestFinished(() => http.close());
  const waited = () => clock.sleeps.reduce((sum, it) => sum + it, 0);
  return { clock, waited, get: (url, limit) => http.get(url, {}, limit) };
}

describe('retries', () => {
  test('two 429s that advise no wait get real, growing waits, and then success', async () => {
    const server = await startServer(OK);
    server.override(/./, { status: 429, headers: { 'retry-after': '0' } }, 2);
    const { get, clock } = client();
    expect((await get(server.url)).status).toBe(200);
    expect(clock.sleeps.map((it) => Math.floor(it / 500))).toEqual([1, 2]);
  });

  test.each([
    [429, { 'retry-after': '20' }],
    [503, { 'retry-after': 'Mon, 15 Jun 2026 12:00:20 GMT' }],
    [403, { 'retry-after': '20' }],
    [429, { 'x-rate-limit-retry-after-seconds': '20' }],
    [429, { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '20' }],
  ])('a %i with %j waits that long', async (status, headers) => {
    const server = await startServer(OK);
    server.override(/./, { status, headers }, 1);
    const { get, waited } = client();
    expect((await get(server.url)).status).toBe(200);
    expect(Math.round(waited() / 1000)).toBe(20);
  });

  test.each([
    [500, 4],
    [429, 4],
    [404, 1],
    [403, 1],
  ])('a lasting %i is asked for %i times', async (status, tries) => {
    const server = await startServer(() => ({ status }));
    expect((await client().get(server.url)).status).toBe(status);
    expect(server.requests).toHaveLength(tries);
  });

  test('a long wait is not cut short, and spares the host every other request', async () => {
    const server = await startServer(() => ({ status: 429, headers: { 'retry-after': '7200' } }));
    const { get } = client();
    for (const path of ['/a', '/b'])
      await expect(get(server.url + path)).rejects.toThrow('until 2026-06-15T14:00:00Z');
    expect(server.requests).toHaveLength(1);
  });

  test('a host that is not there is waited for only once', async () => {
    const server = await startServer(OK);
    await server.stop();
    const { get, clock } = client({ retries: 1 });
    await expect(get(server.url)).rejects.toThrow('cannot be reached (ECONNREFUSED)');
    clock.sleeps.length = 0;
    await expect(get(server.url)).rejects.toThrow('cannot be reached');
    expect(clock.sleeps).toEqual([]);
  });
});

describe('a rate limit', () => {
  test.each([
    [15, 'greedy'],
    [15, 'interval'],
    [40, 'interval'],
  ])(
    'of %i a second (%s) slows the whole host, and no refusal counts as a try',
    async (perSecond, refill) => {
      const limit = rateLimit({ perSecond, refill, isReal: false });
      const server = await startServer(() => limit.refusal() ?? OK());
      const { get, clock, waited } = client({ retries: 1 });
      limit.follow(clock);
      const replies = await Promise.all(
        Array.from({ length: 20 * perSecond }, () => get(server.url)),
      );
      expect(new Set(replies.map((it) => it.status))).toEqual(new Set([200]));
      expect(server.requests.length).toBeLessThan(1.15 * replies.length);
      expect(waited()).toBeLessThan(30_000);
    },
  );

  test('on one address alone ends, while the others are answered', async () => {
    const server = await startServer(({ path }) =>
      path === '/a' ? redirect('/refused') : { status: 429 },
    );
    expect((await client().get(`${server.url}/a`)).status).toBe(429);
    expect(server.requests.length).toBeLessThan(60);
  });
});

describe('limits', () => {
  test.each([
    ['says nothing', () => undefined],
    ['stalls in its body', (response) => response.writeHead(200).write('a')],
  ])('a server that %s times out', async (_, reply) => {
    const server = await startServer(() => reply);
    await expect(client({ timeout: 25, retries: 0 }).get(server.url)).rejects.toThrow(
      'did not answer in time',
    );
  });

  test('one host gets no more requests at a time than allowed', async () => {
    const waiting = [];
    let [open, most] = [0, 0];
    const server = await startServer(() => (response) => {
      most = Math.max(most, ++open);
      if (waiting.push(response) < 3) return;
      for (const held of waiting.splice(0)) setImmediate(() => held.end(String(open--)));
    });
    const { get } = client({ connections: 3 });
    await Promise.all(Array.from({ length: 12 }, () => get(server.url)));
    expect(most).toBe(3);
  });

  test('a reply that is too large, and a circle of redirects, are refused', async () => {
    const server = await startServer(({ path }) =>
      path === '/big' ? { body: Buffer.alloc(2 ** 21) } : redirect('again'),
    );
    await expect(client().get(`${server.url}/big`, 2 ** 20)).rejects.toThrow(
      'over the limit of 1 MiB',
    );
    await expect(client().get(server.url)).rejects.toThrow('limit of 10 times');
  });

  test('a signal ends a request with its reason', async () => {
    const stop = new AbortController();
    const server = await startServer(() => () => stop.abort(new Error('stopped')));
    await expect(client({ signal: stop.signal }).get(server.url)).rejects.toThrow('stopped');
  });
});

test('a token goes to its own API, and to no other path or host after a redirect', async () => {
  const other = await startServer(OK);
  const api = await startServer(({ path }) => redirect(path === '/v3/a' ? '/v3/b' : other.url));
  const { get } = client({ github: `${api.url}/v3/`, env: { GITHUB_TOKEN: 'secret-token\n' } });
  await get(`${api.url}/v3/a`);
  await get(`${api.url}/elsewhere`);
  const sent = ({ requests }) => requests.map((it) => it.headers.authorization);
  expect(sent(api)).toEqual(['Bearer secret-token', 'Bearer secret-token', undefined]);
  expect(sent(other)).toEqual([undefined, undefined]);
});

describe('private addresses', () => {
  test.each(['127.0.0.1', 'localhost', '2130706433', '[::ffff:127.0.0.1]'])(
    '%s is not contacted',
    async (host) => {
      const server = await startServer(OK);
      const url = server.url.replace('127.0.0.1', host);
      await expect(client({ allowPrivate: [] }).get(url)).rejects.toMatchObject({
        code: 'private-address',
      });
      expect(server.requests).toEqual([]);
    },
  );

  test('an allowed host cannot redirect to one that is not', async () => {
    const other = await startServer(OK);
    const allowed = await startServer(() => redirect(other.url));
    await expect(client({ allowPrivate: [allowed.host] }).get(allowed.url)).rejects.toMatchObject({
      code: 'private-address',
    });
    expect([allowed.requests.length, other.requests.length]).toEqual([1, 0]);
  });

  test('a redirect off the web is refused', async () => {
    const server = await startServer(() => redirect('file:///nothing'));
    await expect(client().get(server.url)).rejects.toThrow('not on the web');
  });

  test('a name that resolves to one is refused', async () => {
    await expect(promisify(publicLookup)('localhost', {})).rejects.toMatchObject({
      code: 'private-address',
    });
  });

  test('the ranges, as a pure function', () => {
    const inside = [
      '10.1.2.3',
      '172.31.0.1',
      '192.168.0.1',
      '169.254.0.1',
      '100.64.0.1',
      '0.0.0.0',
      '::1',
      'fd00::1',
      'fe80::1',
      '::ffff:a00:1',
    ];
    const outside = ['172.32.0.1', '203.0.113.1', '2001:db8::1', 'example.com'];
    expect([...inside, ...outside].filter(isPrivateAddress)).toEqual(inside);
  });

  test('a wildcard allows names below its domain only', () => {
    const hosts = ['a.corp.test', 'evilcorp.test', 'corp.test.example'];
    expect(hosts.filter((host) => isListed(new URL(`https://${host}`), ['*.corp.test']))).toEqual([
      'a.corp.test',
    ]);
  });
});

describe('a proxy', () => {
  /** Tunnels to one server, whatever name it is asked for. */
  async function startProxy(target) {
    const proxy = await startServer(OK);
    const tunnels = [];
    proxy.server.on('connect', async ({ url, headers }, socket) => {
      tunnels.push([url, headers['proxy-authorization']]);
      const upstream = connect(new URL(target.url).port, '127.0.0.1');
      await once(upstream, 'connect');
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      for (const [from, to] of [
        [socket, upstream],
        [upstream, socket],
      ])
        from.on('error', () => to.destroy()).pipe(to);
    });
    return { host: proxy.host.replace('127.0.0.1', 'localhost'), tunnels };
  }

  test('is used with its login, though its own address is private', async () => {
    const { host, tunnels } = await startProxy(await startServer(OK));
    const { get } = client({ allowPrivate: [], env: { HTTP_PROXY: `me:pass@${host}` } });
    expect(String((await get('http://plugins.test/')).bytes)).toBe('ok');
    expect(tunnels).toEqual([['plugins.test:80', `Basic ${btoa('me:pass')}`]]);
  });

  test('is not used for the hosts in NO_PROXY', async () => {
    const server = await startServer(OK);
    const { host, tunnels } = await startProxy(server);
    await client({ env: { HTTP_PROXY: host, NO_PROXY: '127.0.0.1' } }).get(server.url);
    expect([tunnels.length, server.requests.length]).toEqual([0, 1]);
  });

  test.each([
    ['127.0.0.0/8', 0],
    ['127.0.0.2/31', 1],
  ])('in ALL_PROXY, with NO_PROXY=%s, gets %i requests', async (NO_PROXY, count) => {
    const server = await startServer(OK);
    const { host, tunnels } = await startProxy(server);
    await client({ env: { ALL_PROXY: host, no_proxy: '', NO_PROXY } }).get(server.url);
    expect([tunnels.length, server.requests.length]).toEqual([count, 1]);
  });

  test.each(['', '127.0.0.0/8', '*'])(
    'opens no private address (NO_PROXY=%s)',
    async (NO_PROXY) => {
      const server = await startServer(OK);
      const { host } = await startProxy(server);
      const { get } = client({ allowPrivate: [], env: { ALL_PROXY: host, NO_PROXY } });
      await expect(get(server.url)).rejects.toMatchObject({ code: 'private-address' });
      expect(server.requests).toEqual([]);
    },
  );

  test('that cannot be used fails only the requests that would go through it', async () => {
    const [direct, other] = [await startServer(OK), await startServer(OK)];
    const { get } = client({ env: { ALL_PROXY: 'socks4://127.0.0.1', NO_PROXY: direct.host } });
    expect((await get(direct.url)).status).toBe(200);
    await expect(get(other.url)).rejects.toThrow('ALL_PROXY names a "socks4" proxy');
    expect(other.requests).toEqual([]);
  });
});
