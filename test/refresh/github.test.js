import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { DOCUMENTED, sha256, vsix } from '../support/archives.js';
import { codesOf, curated, messagesOf, source } from '../support/curated.js';
import { readFiles } from '../support/files.js';
import { startGitHub } from '../support/stand-ins/github.js';
import { redirect } from '../support/stand-ins/server.js';

const TOKEN = 'ghp_secret0123456789';
const files = (version, options) => ({
  [`tool-${version}.vsix`]: vsix(`acme.tool@${version}`, options),
});

async function withGitHub(options = {}, wish = {}) {
  const github = await startGitHub(options);
  const env = { GITHUB_TOKEN: options.token };
  return {
    github,
    registry: curated(source('acme/tool', { github: 'acme/tool', ...wish }), { github, env }),
  };
}

test('releases are read from every page and sorted by version, without drafts and pre-releases', async () => {
  const { github, registry } = await withGitHub({ pageSize: 2 }, { keep: 2 });
  for (const version of ['2.0.0', '1.10.0', '1.8.0', '1.9.1'])
    github.release(`v${version}`, files(version));
  github.release('v3.0.0', files('3.0.0'), { draft: true });
  github.release('v2.1.0', files('2.1.0'), { prerelease: true });
  github.release('v4.0.0', { 'source.zip': Buffer.from('x') });
  expect(codesOf(await registry.refresh())).toEqual([]);
  expect(registry.versions('acme/tool')).toEqual(['2.0.0', '1.10.0']);
  expect(registry.lock('acme/tool').releases[0].archives[0].published).toBe('2026-02-03T04:05:06Z');
});

test.each([true, false])(
  'a second run gets 304s and downloads nothing (digests: %s)',
  async (digests) => {
    const { github, registry } = await withGitHub({ pageSize: 1, digests });
    for (const version of ['1.0.0', '1.1.0']) github.release(`v${version}`, files(version));
    await registry.refresh();
    const before = registry.locks();
    expect((await registry.refresh()).downloads).toBe(0);
    expect(github.requests.map((it) => it.status)).toEqual([200, 200, 304, 304]);
    expect(registry.locks()).toEqual(before);
  },
);

test('the archive, not the tag, tells the version and the platform', async () => {
  const { github, registry } = await withGitHub();
  github.release('spring', {
    'a.vsix': vsix('acme.tool@1.2.0', { platform: 'win32-x64' }),
    'b.vsix': vsix('acme.tool@1.2.0', { platform: 'linux-x64' }),
  });
  await registry.refresh();
  expect(registry.lock('acme/tool').releases).toMatchObject([
    {
      version: '1.2.0',
      archives: [
        { extension: { platform: 'linux-x64' } },
        { extension: { platform: 'win32-x64' } },
      ],
    },
  ]);
});

test('several extensions in one release need "asset"', async () => {
  const { github, registry } = await withGitHub();
  github.release('v1.0.0', {
    'client.vsix': vsix('other.client@1.0.0'),
    'server.vsix': vsix('other.server@1.0.0'),
  });
  expect(messagesOf(await registry.refresh())).toContain(
    'several extensions: other.client, other.server',
  );
  registry.write(source('acme/tool', { github: 'acme/tool', asset: 'serv*' }));
  await registry.refresh();
  expect(registry.lock('acme/tool').releases[0].archives).toMatchObject([
    { extension: { id: 'other.server' } },
  ]);
});

test('a digest, or a checksum file beside the asset, must match', async () => {
  const { github, registry } = await withGitHub({ digests: false });
  github.release('v1.0.0', {
    ...files('1.0.0'),
    'tool-1.0.0.vsix.sha256': `${sha256('other')}  tool-1.0.0.vsix\n`,
  });
  github.release('v1.1.0', files('1.1.0')).assets[0].digest = `sha256:${sha256('other')}`;
  expect(codesOf(await registry.refresh())).toEqual(['error bad-download', 'error bad-download']);
});

test('an asset that is replaced under its address raises the alarm', async () => {
  const { github, registry } = await withGitHub({ digests: false });
  github.release('v1.0.0', files('1.0.0'));
  await registry.refresh();
  github.release('v1.0.0', files('1.0.0', { main: 'new.js' }));
  expect(codesOf(await registry.refresh())).toEqual(['error changed-bytes']);
});

test('a private repository is read with the token, which reaches nothing else', async () => {
  const { github, registry } = await withGitHub({ token: TOKEN });
  github.release('v1.0.0', files('1.0.0', DOCUMENTED));
  const result = await registry.refresh();
  const cached = readFiles(registry.env.PEGBOARD_CACHE);
  rmSync(registry.env.PEGBOARD_CACHE, { recursive: true });
  const { out, problems } = await registry.build();
  expect([codesOf(result), codesOf({ problems })]).toEqual([
    ['warning needs-login'],
    ['warning needs-login'],
  ]);
  expect(github.storage.downloads()).toHaveLength(2);

  const elsewhere = [...github.site.requests, ...github.storage.requests].map((it) =>
    JSON.stringify(it.headers),
  );
  const written = [cached, readFiles(out), registry.locks()].flatMap(Object.values);
  expect([result.report, ...elsewhere, ...written].filter((text) => text.includes(TOKEN))).toEqual(
    [],
  );
});

test('a token that a server repeats is neither shown nor locked', async () => {
  const { github, registry } = await withGitHub({ token: TOKEN });
  github.override(/releases/, { body: `Bad credentials: ${TOKEN}` }, 1);
  expect(messagesOf(await registry.refresh())).toContain('Bad credentials: ***');
  github.release('v1.0.0', files('1.0.0')).assets[0].url += `?token=${TOKEN}`;
  expect((await registry.refresh()).report).not.toContain(TOKEN);
  expect(registry.locks()).toEqual({});
});

test('a rate limit that ends soon is waited for, and a long one is left for the next run', async () => {
  const { github, registry } = await withGitHub();
  github.release('v1.0.0', files('1.0.0'));
  const start = registry.clock.now();
  const limited = (seconds) => ({
    status: 403,
    headers: { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': start / 1000 + seconds },
  });
  github.override(/releases/, limited(40), 1);
  expect(codesOf(await registry.refresh())).toEqual([]);
  expect(registry.clock.now() - start).toBeGreaterThanOrEqual(40_000);

  github.override(/releases/, limited(3600));
  expect(messagesOf(await registry.refresh())).toContain(
    'no more requests until 2026-06-15T13:00:00Z',
  );
  expect(github.requests).toHaveLength(3);
});

test('a repository that has moved is followed, with a warning', async () => {
  const { github, registry } = await withGitHub({ token: TOKEN });
  github.release('v1.0.0', files('1.0.0'));
  github.override(/^\/repos\/acme\/tool\/releases\?/, redirect('/repositories/7/releases', 301));
  expect(codesOf(await registry.refresh())).toEqual([
    'warning invalid-source',
    'warning needs-login',
  ]);
  expect(registry.versions('acme/tool')).toEqual(['1.0.0']);
});

test('what only a token can download is for a mirror, until the repository is public', async () => {
  const { github, registry } = await withGitHub({ token: TOKEN });
  github.release('v1.0.0', files('1.0.0'));
  expect(messagesOf(await registry.refresh())).toContain('Editors cannot download');
  registry.configure({ mirror: true });
  expect([codesOf(await registry.refresh()), codesOf(await registry.build())]).toEqual([[], []]);

  registry.configure();
  github.makePublic();
  expect([codesOf(await registry.refresh()), codesOf(await registry.check())]).toEqual([[], []]);
});

describe.each([
  ['private', { token: TOKEN, digests: false }],
  ['private, with digests', { token: TOKEN }],
  ['public, with digests', {}],
])('the checksum file of a release that is %s', (_, options) => {
  const bytes = vsix('acme.tool@1.0.0');
  test.each([
    ['tool.vsix.sha256', (hash) => hash],
    ['tool.sha256', (hash) => Buffer.from(`\uFEFF${hash.toUpperCase()}\r\n`, 'utf16le')],
    ['SHA256SUMS', (hash) => `${sha256('x')}  my-tool.vsix\n${hash} *dist/tool.vsix\n`],
    ['checksums.txt', (hash) => `SHA256 (tool.vsix) = ${hash}\n`],
  ])('must match: %s', async (name, textOf) => {
    const { github, registry } = await withGitHub(options);
    registry.configure({ mirror: true });
    github.release('v1.0.0', { 'tool.vsix': bytes, [name]: textOf(sha256('other')) });
    expect([codesOf(await registry.refresh()), registry.locks()]).toEqual([
      ['error bad-download'],
      {},
    ]);
    github.release('v1.0.0', { 'tool.vsix': bytes, [name]: textOf(sha256(bytes)) });
    expect(codesOf(await registry.refresh())).toEqual([]);
  });
});

test('a checksum file that is listed but gone lets nothing pass', async () => {
  const { github, registry } = await withGitHub({ digests: false });
  github.release('v1.0.0', { ...files('1.0.0'), 'tool-1.0.0.vsix.sha256': 'x' });
  github.site.override(/sha256/, { status: 404 });
  expect([codesOf(await registry.refresh()), registry.locks()]).toEqual([
    ['error bad-download'],
    {},
  ]);
});

describe('a tag is only a hint', () => {
  /** Each release is `tag version`, oldest first, with a file whose name says nothing. */
  async function withTags(releases, wish, settings) {
    const { github, registry } = await withGitHub({}, wish);
    for (const [day, release] of releases.entries()) {
      const [tag, version, prerelease] = release.split(' ');
      const fields = { published_at: `2026-03-${10 + day}T00:00:00Z`, prerelease: !!prerelease };
      github.release(tag, { 'tool.vsix': vsix(`acme.tool@${version}`) }, fields);
    }
    registry.configure(settings);
    return { github, registry };
  }

  test.each([
    [['v1.2.21-vscode 1.2.21', 'v1.2.22-vscode 1.2.22'], { keep: 1 }, ['1.2.22']],
    [['v1.0.0 1.0.0', 'v2.0.0+7 2.0.0'], { keep: 1 }, ['2.0.0']],
    [['v1.0.0 1.0.0', 'v1.1.0 1.1.0', '2026-03-02 2.0.0'], { keep: 2 }, ['2.0.0', '1.1.0']],
    [['2026-03-02 2.0.0', 'v1.0.1 1.0.1'], { keep: 1 }, ['2.0.0']],
    [
      ['2026.03.01 1.0.0', '2026.03.02 1.1.0', '2026.03.03 2.0.0'],
      { keep: 1, versions: '^1' },
      ['1.1.0'],
    ],
    [['v8.0.0 1.0.0', 'v9.0.0 1.1.0'], { versions: '^1' }, ['1.1.0', '1.0.0']],
    [['v1.0.0 1.0.0', 'v2.0.0-rc.1 2.0.0'], { keep: 1 }, ['2.0.0']],
    [['v1.0.0 1.0.0', 'v2.0.0 2.0.0 flagged', 'v3.0.0 3.0.0-beta.1'], {}, ['1.0.0']],
    [
      ['a 1.0.0', 'b 1.1.0', 'c 2.0.0'],
      { keep: 1, versions: '1.0.0 || 2.0.0' },
      ['2.0.0', '1.0.0'],
    ],
  ])('%j with %j gives %j', async (releases, wish, expected) => {
    const { registry } = await withTags(releases, wish);
    expect(codesOf(await registry.refresh())).toEqual([]);
    expect(registry.versions('acme/tool')).toEqual(expected);
    expect((await registry.check()).catalog.plugins[0].latest.version).toBe(expected[0]);
    expect(await registry.refresh()).toMatchObject({
      downloads: 0,
      outcomes: [{ isChanged: false }],
    });
  });

  test('but one that an archive has borne out spares the downloads of its like', async () => {
    const releases = ['1.0.0', '2.0.0', '2.1.0', '2.2.0'].map((it) => `v${it}-vscode ${it}`);
    const { registry } = await withTags(releases, { keep: 1, versions: '^1' });
    expect((await registry.refresh()).downloads).toBe(2);
    expect(registry.versions('acme/tool')).toEqual(['1.0.0']);
  });

  test('and a broken release outside the range fails nothing', async () => {
    const { github, registry } = await withTags(['v1.0.0 1.0.0'], { versions: '^1' });
    github.release(
      'v2.0.0',
      { 'tool.vsix': Buffer.from('x') },
      { published_at: '2026-04-01T00:00:00Z' },
    );
    expect([codesOf(await registry.refresh()), registry.versions('acme/tool')]).toEqual([
      [],
      ['1.0.0'],
    ]);
  });
});

test('a dead or unfinished file costs only its own platform, and "platforms" spares the download', async () => {
  const { github, registry } = await withGitHub();
  const platforms = ['darwin-arm64', 'linux-arm64', 'linux-x64', 'win32-x64'];
  const { assets } = github.release(
    'v1.0.0',
    Object.fromEntries(
      platforms.map((platform) => [
        `tool-${platform}-1.0.0.vsix`,
        vsix('acme.tool@1.0.0', { platform }),
      ]),
    ),
  );
  assets[1].state = 'starter';
  github.site.override(/win32/, { status: 404 });
  registry.configure({ platforms: platforms.slice(1) });
  const result = await registry.refresh();
  expect([codesOf(result), result.downloads]).toEqual([
    ['warning dead-link', 'warning dead-link'],
    1,
  ]);
  expect(messagesOf(result)).toMatch(/for linux-arm64 .*not finished[^]*for win32-x64 at "http/);
  expect(registry.platforms('acme/tool')).toEqual([['linux-x64']]);
});

test('a newest release without an archive is mentioned', async () => {
  const { github, registry } = await withGitHub();
  github.release('v1.0.0', files('1.0.0'));
  github.release('v2.0.0', { 'tool.zip': Buffer.from('x') });
  expect((await registry.refresh()).report).toContain('The newest release, `v2.0.0`, has no file');
});
