import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { verify } from '../../src/index.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../../src/model/refresh-settings.ts';
import { Logins } from '../../src/net/logins.ts';
import { Secrets } from '../../src/net/secrets.ts';
import { DOCUMENTED, vsix } from '../support/archives.js';
import { codesOf, curated, messagesOf, source } from '../support/curated.js';
import { entries } from '../support/entries.js';
import { folderWith, readFiles, writeFiles } from '../support/files.js';
import { built } from '../support/registry.js';
import { startGitHub } from '../support/stand-ins/github.js';
import { redirect, startFileServer, startServer } from '../support/stand-ins/server.js';

const SECRET = 'secret-0123456789';
const BASIC = `Basic ${btoa(`ci:${SECRET}`)}`;
const netrcWith = (text) => ({ NETRC: join(folderWith({ netrc: text }), 'netrc') });

describe.each([
  ['Artifactory', { status: 401 }],
  ["GitLab's API", { status: 404 }],
  ["GitLab's site", { body: '<html><title>Sign in</title>' }],
])('an archive behind a login, as on %s', (_, refusal) => {
  test.each([
    [
      BASIC,
      (fix) =>
        netrcWith(/"(machine .*?)"/.exec(fix)[1].replace('USER', 'ci').replace('SECRET', SECRET)),
    ],
    [`Bearer ${SECRET}`, (fix) => ({ [/PEGBOARD_TOKEN_\w+/.exec(fix)[0]]: SECRET })],
  ])(
    'is locked and mirrored with the login that the fix asks for: %#',
    async (expected, follow) => {
      const storage = await startFileServer({ blob: vsix('acme.tool@1.0.0', DOCUMENTED) });
      const server = await startServer(({ headers }) =>
        headers.authorization === expected ? redirect(`${storage.url}/blob`) : refusal,
      );
      const registry = curated(source('acme/tool', { url: `${server.url}/tool.vsix` }));
      const { problems } = await registry.refresh();
      expect(problems).toMatchObject([{ severity: 'error' }]);

      Object.assign(registry.env, follow(problems[0].fix));
      const result = await registry.refresh();
      expect([codesOf(result), codesOf(await registry.check())]).toEqual([
        ['warning needs-login'],
        ['warning needs-login'],
      ]);
      const cached = readFiles(registry.env.PEGBOARD_CACHE);
      rmSync(registry.env.PEGBOARD_CACHE, { recursive: true });
      const build = await registry.build({ mirror: true });
      expect(build.problems).toEqual([]);

      const written = [cached, readFiles(build.out), registry.locks()].flatMap(Object.values);
      const leaks = (text) => text.includes(SECRET) || text.includes(BASIC.slice(6));
      expect([JSON.stringify([result, storage.requests]), ...written].filter(leaks)).toEqual([]);
    },
  );
});

test('a login that is not needed gives no warning, and one that a server repeats is not shown', async () => {
  const server = await startFileServer({ a: vsix('acme.tool@1.0.0') });
  const env = netrcWith(`machine 127.0.0.1 login ci password ${SECRET}`);
  const registry = curated(source('acme/tool', { url: `${server.url}/a` }), { env });
  expect(codesOf(await registry.refresh())).toEqual([]);
  server.override(/a/, { body: `No: ${BASIC}` });
  expect(messagesOf(await registry.refresh())).toContain('No: Basic ***');
});

test('verify logs in to a private registry', async () => {
  const files = readFiles(await built(entries('acme/tool/1.0.0')));
  const server = await startServer(({ path, headers }) =>
    headers.authorization === BASIC ? { body: files[path.slice(1)] } : { status: 401 },
  );
  const HOME = folderWith();
  const refused = await verify(server.url, { env: { HOME } });
  expect(refused.problems).toMatchObject([{ fix: expect.stringContaining(join(HOME, '.netrc')) }]);
  writeFiles(HOME, { '.netrc': `machine 127.0.0.1\n  login ci\n  password ${SECRET}\n` });
  const { checked, problems } = await verify(server.url, { env: { HOME } });
  expect(checked.files).toBeGreaterThan(50);
  expect(problems.filter(({ code }) => /file|source/.test(code))).toEqual([]);
});

describe('which login goes where', () => {
  const loginsOf = (env) =>
    new Logins(DEFAULT_REFRESH_SETTINGS, { HOME: folderWith(), ...env }, new Secrets());
  const sent = (env, url, first = url) =>
    loginsOf(env).for(new URL(url), new URL(first))?.headers.authorization;

  test.each([
    ['PEGBOARD_TOKEN_art__1_example_com', 'https://Art-1.example.com/a', true],
    ['PEGBOARD_TOKEN_ART__1_EXAMPLE_COM', 'https://art-1.example.com/a', true],
    ['PEGBOARD_TOKEN_example_com_8443', 'https://example.com:8443/a', true],
    ['PEGBOARD_TOKEN_example_com_443', 'https://example.com/a', true],
    ['PEGBOARD_TOKEN_localhost_81', 'http://localhost:81/a', true],
    ['PEGBOARD_TOKEN_example_com', 'https://example.com:8443/a', false],
    ['PEGBOARD_TOKEN_example_com', 'http://example.com/a', false],
    ['PEGBOARD_TOKEN_example_com', 'https://a.example.com/', false],
    ['PEGBOARD_TOKEN_a_example_com', 'https://a-example.com/', false],
  ])('%s to %s: %s', (name, url, isSent) => {
    expect(sent({ [name]: SECRET }, url)).toBe(isSent ? `Bearer ${SECRET}` : undefined);
  });

  test.each([
    ['PEGBOARD_TOKEN_a_example_com', 'https://a_example.com/'],
    ['PEGBOARD_TOKEN_a__b_com', 'https://a..b.com/'],
    ['PEGBOARD_TOKEN_a___b_com', 'https://a-.b.com/'],
    ['PEGBOARD_TOKEN_example_com__8443', 'https://example.com.:8443/'],
  ])('%s is refused for %s, which could be read two ways', (name, url) => {
    expect(() => sent({ [name]: SECRET }, url)).toThrow('or of another host');
  });

  test.each([
    ['default login a password b', undefined],
    ['machine other.test login a password b\ndefault login c password d', undefined],
    ['machine example.com\ndefault login c password d', undefined],
    ['\uFEFF# ours\r\nmachine Example.com\r\n\tlogin a # me\r\n\tpassword #b\r\n', 'a:#b'],
    [Buffer.from('\uFEFFmachine example.com login a password b', 'utf16le'), 'a:b'],
    ['machine example.com login default account x password "b \\"c\\""', 'default:b "c"'],
    [
      'macdef init\nmachine example.com login x password y\n\nmachine example.com login a password b',
      'a:b',
    ],
    ['machine example.com login x password y\nmachine example.com:443 login a password b', 'a:b'],
  ])('a .netrc of %j gives %s', (text, pair) => {
    expect(sent(netrcWith(text), 'https://example.com/a')).toBe(pair && `Basic ${btoa(pair)}`);
  });

  test('after a redirect, a host gets its own login or none, and no API token', () => {
    const env = { ...netrcWith('machine a.test login a password b'), GITHUB_TOKEN: SECRET };
    expect([
      sent(env, 'https://a.test/2', 'https://a.test/1'),
      sent(env, 'https://a.test/', 'http://a.test/'),
      sent(env, 'https://a.test/', 'https://b.test/'),
    ]).toEqual(Array(3).fill(`Basic ${btoa('a:b')}`));
    expect([
      sent(env, 'https://b.test/', 'https://a.test/'),
      sent(env, 'https://a.test:444/', 'https://a.test/'),
      sent(env, 'https://api.github.com/repos/a/b', 'https://b.test/'),
    ]).toEqual(Array(3).fill(undefined));
  });

  test.each([
    [netrcWith('machine a.test login a password b'), 'http://a.test/', /use an https address/],
    [netrcWith('\nmachine a.test login a'), 'https://a.test/', /netrc:2 a "password"/],
    [netrcWith('machine a.test login a password b'), 'https://a.test/', /login from .*netrc:1 may/],
    [{ NETRC: '/no/such/file' }, 'https://a.test/', /make \/no\/such\/file readable \(ENOENT\)/],
  ])('the advice says why none was sent, or which was: %#', (env, url, advice) => {
    expect(loginsOf(env).advice(new URL(url))).toMatch(advice);
  });
});

test.each([
  [
    'an Enterprise Server',
    { GITHUB_API_URL: 'https://ghe.example.com/api/v3', GITHUB_TOKEN: 'of-the-job' },
    undefined,
  ],
  [
    'github.com',
    { GITHUB_API_URL: 'https://api.github.com', GITHUB_TOKEN: 'ghs_of-the-job' },
    undefined,
  ],
  [
    "github.com, with a person's token",
    { GITHUB_API_URL: 'https://api.github.com', GITHUB_TOKEN: 'personal' },
    'Bearer personal',
  ],
  [
    'any server, with PEGBOARD_GITHUB_TOKEN',
    {
      GITHUB_API_URL: 'https://ghe.example.com/api/v3',
      GITHUB_TOKEN: 'of-the-job',
      PEGBOARD_GITHUB_TOKEN: 'meant',
    },
    'Bearer meant',
  ],
])("in a job on %s, another GitHub never gets the job's own token", async (_, env, expected) => {
  const github = await startGitHub();
  await curated(source('acme/tool', { github: 'acme/tool' }), { github, env }).refresh();
  expect(github.requests[0].headers.authorization).toBe(expected);
});
