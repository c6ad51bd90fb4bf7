import { expect, test } from 'vitest';
import { Proxies } from '../../src/net/proxies.ts';
import { Secrets } from '../../src/net/secrets.ts';

const proxyFor = (url, env) => new Proxies(env, new Secrets()).for(new URL(url));

test.each([
  ['10.0.0.0/8', ['10.0.0.0', '10.255.255.255:81'], ['11.0.0.0', '10.example.test']],
  ['10.9.9.9/23', ['10.9.8.1'], ['10.9.10.1']],
  ['0.0.0.0/0', ['192.0.2.1'], ['[::ffff:192.0.2.1]', 'example.test']],
  ['fd00::/9', ['[fd7f::1]'], ['[fd80::1]']],
  ['::/0', ['[::1]'], ['192.0.2.1']],
  ['0:0::1 [FD00::2] 192.0.2.1', ['[::1]', '[fd00::2]', '192.0.2.1'], ['[::2]', '192.0.2.10']],
  ['10.0.0.1/33,::1/129,10.0.0.1/x,0.0.1,.,/', [], ['10.0.0.1', '[::1]', 'example.test']],
  ...['example.test', '.example.test', '*.example.test', 'Example.TEST.'].map((list) => [
    list,
    ['example.test', 'a.b.EXAMPLE.test.:81'],
    ['anexample.test', 'example.test.test'],
  ]),
  [' a.test ,,b.test\tc.test ', ['a.test', 'b.test', 'c.test'], ['d.test']],
  [
    'a.test:443,[::1]:81,10.0.0.1:81',
    ['a.test', '[::1]:81', '10.0.0.1:81'],
    ['a.test:81', '[::1]', '10.0.0.1'],
  ],
  ['*', ['a.test', '10.0.0.1', '[::1]'], []],
  ['a.test,*', ['a.test'], ['b.test']],
])('NO_PROXY=%s exempts %j and not %j', (NO_PROXY, direct, proxied) => {
  const isDirect = (host) => !proxyFor(`https://${host}`, { HTTPS_PROXY: 'proxy', NO_PROXY });
  expect([...direct, ...proxied].filter(isDirect)).toEqual(direct);
});

test.each([
  [{ ALL_PROXY: 'a' }, 'a', 'a'],
  [{ all_proxy: 'a', ALL_PROXY: 'b' }, 'a', 'a'],
  [{ HTTP_PROXY: 'a' }, 'a', 'a'],
  [{ HTTP_PROXY: 'a', ALL_PROXY: 'socks5://b' }, 'a', 'a'],
  [{ HTTPS_PROXY: 'a', ALL_PROXY: 'b' }, 'b', 'a'],
  [{ https_proxy: '', HTTPS_PROXY: 'a' }, undefined, 'a'],
  [{ ALL_PROXY: 'a', no_proxy: '', NO_PROXY: '*' }, undefined, undefined],
  [{ ALL_PROXY: 'a', no_proxy: 'other.test', NO_PROXY: '*' }, 'a', 'a'],
])('with %j, http goes through %s and https through %s', (env, ...expected) => {
  const found = ['http', 'https'].map((scheme) => proxyFor(`${scheme}://a.test`, env)?.uri);
  expect(found).toEqual(expected.map((host) => host && `http://${host}`));
});

test.each([
  ['HTTPS://proxy:3128/path', { uri: 'https://proxy:3128' }],
  ['me:p%40ss%@proxy', { uri: 'http://proxy', auth: btoa('me:p@ss%') }],
  ['http://me@proxy', { uri: 'http://proxy', auth: btoa('me:') }],
])('the proxy %s is understood', (ALL_PROXY, expected) => {
  expect(proxyFor('https://a.test', { ALL_PROXY })).toEqual(expected);
});

test.each([
  ['socks5://me:hunter2@proxy', 'names a "socks5" proxy'],
  ['http://me:hunter2@proxy:port', 'is not an address'],
  ['http://me:12/hunter2@proxy', 'is not an address'],
  ['me:hunter2://x@proxy', 'is not an address'],
])('the proxy %s is refused without its password', (all_proxy, message) => {
  expect(() => proxyFor('https://a.test', { all_proxy })).toThrow(
    expect.objectContaining({
      message: expect.toSatisfy((it) => it.includes(`all_proxy ${message}`) && !/hunter/.test(it)),
      fix: expect.not.stringContaining('hunter'),
    }),
  );
});
