import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { DOCUMENTED } from '../support/archives.js';
import { codesOf, curated, following, messagesOf, source } from '../support/curated.js';
import { entry } from '../support/entries.js';
import { readJson, readText, readYaml } from '../support/files.js';
import { brokenLinks } from '../support/links.js';
import { serving } from '../support/served.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const PLATFORMS = ['darwin-arm64', 'linux-x64', 'win32-x64'];
const forgetCache = ({ env }) => rmSync(env.PEGBOARD_CACHE, { recursive: true });

async function withTool(wish = {}, { server, ...settings } = {}) {
  const openvsx = await startOpenVsx(server);
  const files = source('acme/tool', { openvsx: 'acme.tool', ...wish });
  const publish = (version, options) => openvsx.publish(`acme.tool@${version}`, options);
  return { openvsx, publish, registry: curated(files, { openvsx, ...settings }) };
}

test('60 extensions lock under the rate limit, and a cold build has every README', async () => {
  const openvsx = await startOpenVsx({ limit: { isReal: false } });
  const ids = Array.from({ length: 60 }, (_, index) => `acme.p${index}`);
  for (const id of ids)
    for (const version of ['1.0.0', '1.1.0']) openvsx.publish(`${id}@${version}`, DOCUMENTED);
  const registry = curated(following(...ids), { openvsx });
  expect(await registry.refresh()).toMatchObject({ problems: [], downloads: 120 });
  const refused = openvsx.requests.filter(({ status }) => status === 429);
  expect(refused.length).toBeGreaterThan(0);
  expect(refused.length).toBeLessThan(openvsx.requests.length / 10);
  forgetCache(registry);
  expect((await registry.build()).problems).toEqual([]);
});

test('an unchanged extension with three archives costs five requests, with or without a cache', async () => {
  const { openvsx, publish, registry } = await withTool();
  for (const version of ['1.0.0', '1.1.0', '1.2.0']) publish(version);
  await registry.refresh();
  for (const prepare of [() => undefined, forgetCache]) {
    prepare(registry);
    openvsx.requests.length = 0;
    expect((await registry.refresh()).outcomes).toMatchObject([{ isChanged: false }]);
    expect(openvsx.requests.filter(({ status }) => status !== 429)).toHaveLength(5);
  }
});

test('nightly builds above the releases are asked about only once', async () => {
  const { openvsx, publish, registry } = await withTool();
  publish('1.0.0');
  for (let day = 0; day < 20; day++) publish(`2026.1.${day}`, { preRelease: true });
  await registry.refresh();
  openvsx.requests.length = 0;
  await registry.refresh();
  expect(openvsx.requests.filter(({ status }) => status !== 429)).toHaveLength(3);
});

test('the token goes to the API in both headers, and not to storage', async () => {
  const { openvsx, publish, registry } = await withTool(
    {},
    { env: { OPENVSX_TOKEN: 'tier-token' } },
  );
  publish('1.0.0');
  expect(codesOf(await registry.refresh())).toEqual([]);
  const sent = ({ requests }) =>
    new Set(
      requests.map(({ headers }) => `${headers.authorization} ${headers['x-ratelimit-token']}`),
    );
  expect(sent(openvsx)).toEqual(new Set(['Bearer tier-token tier-token']));
  expect(sent(openvsx.storage)).toEqual(new Set(['undefined undefined']));
});

describe.each([
  ['Open VSX', {}],
  ['a server that proxies it', { isProxy: true }],
])('at %s', (_, server) => {
  test('releases, pre-releases and platforms are told apart, and an unknown id is absent', async () => {
    const { publish, registry } = await withTool({ keep: 2 }, { server });
    registry.write({
      ...following('acme.gone'),
      ...entry('acme/old/1.0.0', { spec: { extensions: ['vscode:extension/acme.tool'] } }),
    });
    for (const version of ['1.0.0', '1.1.0']) publish(version);
    for (const platform of PLATFORMS) publish('1.2.0', { platform });
    publish('1.3.0', { preRelease: true });
    expect((await registry.refresh()).problems).toMatchObject([
      { code: 'dead-link', file: 'plugins/acme/gone/source.yaml' },
    ]);
    expect(registry.platforms('acme/tool')).toEqual([PLATFORMS, ['universal']]);
    expect(registry.lock('acme/old').archives).toMatchObject([{ extension: { version: '1.0.0' } }]);
    const locks = registry.locks();
    expect([(await registry.refresh()).downloads, registry.locks()]).toEqual([0, locks]);
  });

  test.each(['metadata', 'files', 'download'])(
    'a version that lacks its %s is passed over, and a block ends the warning',
    async (lacks) => {
      const { publish, registry } = await withTool({ keep: 1 }, { server });
      publish('1.0.0');
      publish('2.0.0', { lacks });
      expect((await registry.refresh()).problems).toMatchObject([
        {
          severity: 'warning',
          message: expect.stringContaining('2.0.0'),
          fix: expect.stringContaining('acme/tool@2.0.0 under "block"'),
        },
      ]);
      expect(registry.versions('acme/tool')).toEqual(['1.0.0']);
      registry.configure({ block: ['acme/tool@2.0.0'] });
      expect([codesOf(await registry.refresh()), codesOf(await registry.check())]).toEqual([
        [],
        [],
      ]);
    },
  );

  test.each(PLATFORMS)('a dead %s build is named, and locked once it is back', async (dead) => {
    const { publish, registry } = await withTool({}, { server });
    for (const platform of PLATFORMS)
      publish('1.0.0', { platform, lacks: platform === dead && 'download' });
    const result = await registry.refresh();
    expect(codesOf(result)).toEqual(['warning dead-link']);
    expect(messagesOf(result)).toMatch(new RegExp(`1.0.0 for ${dead} at "http.*@${dead}.vsix"`));
    const others = PLATFORMS.filter((it) => it !== dead);
    expect(registry.platforms('acme/tool')).toEqual([others]);

    registry.configure({ platforms: others });
    expect(codesOf(await registry.refresh())).toEqual([]);
    registry.configure();
    publish('1.0.0', { platform: dead });
    expect([codesOf(await registry.refresh()), registry.platforms('acme/tool')]).toEqual([
      [],
      [PLATFORMS],
    ]);
  });
});

describe('one bad build', () => {
  test.each([
    [
      'is damaged',
      ({ publish }) => publish('2.0.0', { platform: 'darwin-arm64', bytes: Buffer.from('PK') }),
    ],
    [
      'has a failing download',
      ({ openvsx }) => openvsx.storage.override(/2\.0\.0@darwin/, { status: 500 }),
    ],
    [
      'has failing metadata',
      ({ openvsx }) => openvsx.override(/darwin-arm64\/2\.0\.0$/, { status: 500 }),
    ],
  ])('that %s is an error, and costs no other build', async (_, spoil) => {
    const world = await withTool();
    for (const version of ['1.0.0', '2.0.0'])
      for (const platform of PLATFORMS) world.publish(version, { platform });
    spoil(world);
    expect((await world.registry.refresh()).problems).toMatchObject([
      { severity: 'error', message: expect.stringContaining('2.0.0 for darwin-arm64') },
    ]);
    expect(world.registry.platforms('acme/tool')).toEqual([PLATFORMS.slice(1), PLATFORMS]);
  });

  test.each([{ bytes: Buffer.from('PK') }, { checksum: 'a'.repeat(64) }])(
    'does not use up "keep": %#',
    async (flaw) => {
      const { publish, registry } = await withTool({ keep: 1 });
      publish('1.0.0');
      publish('2.0.0', flaw);
      expect([codesOf(await registry.refresh()), registry.versions('acme/tool')]).toEqual([
        ['error bad-download'],
        ['1.0.0'],
      ]);
    },
  );

  test('of a release that would not be taken is no problem', async () => {
    const { publish, registry } = await withTool({ keep: 1, versions: '<4' }, { cooldown: '3d' });
    publish('0.9.0', { lacks: 'metadata' });
    publish('1.0.0');
    publish('2.0.0', { platform: 'darwin-arm64', lacks: 'metadata' });
    publish('2.0.0', { platform: 'linux-x64', preRelease: true });
    publish('3.0.0', { lacks: 'download', timestamp: '2026-06-15T11:00:00Z' });
    publish('3.1.0', { lacks: 'files', preRelease: true });
    publish('4.0.0', { lacks: 'metadata' });
    expect([codesOf(await registry.refresh()), registry.versions('acme/tool')]).toEqual([
      [],
      ['1.0.0'],
    ]);
  });

  test.each([
    ['1.0.0', 'warning'],
    ['2.0.0', 'error'],
  ])(
    'that is locked and then withdrawn stays: %s is a %s until it is blocked',
    async (version, severity) => {
      const { openvsx, publish, registry } = await withTool({ keep: 1 });
      for (const it of ['1.0.0', '2.0.0']) {
        publish(it);
        await registry.refresh();
      }
      openvsx.withdraw(`acme.tool@${version}`);
      expect(codesOf(await registry.refresh())).toEqual([`${severity} dead-link`]);
      expect(registry.versions('acme/tool')).toEqual(['2.0.0', '1.0.0']);
      registry.configure({ block: [`acme.tool@${version}`] });
      expect(codesOf(await registry.refresh())).toEqual([]);
    },
  );
});

test.each([
  [{ preRelease: true }, {}, {}, 'preReleases: true', { preReleases: true }, {}],
  [{}, { versions: '^2' }, {}, 'takes in 1.0.0', { versions: '1.0.0' }, {}],
  [
    { platform: 'web' },
    {},
    { platforms: ['linux-x64'] },
    '"platforms"',
    {},
    { platforms: ['web'] },
  ],
  [{}, {}, { block: ['acme.tool@1.0.0'] }, 'out of "block"', {}, { block: [] }],
])(
  'a source with nothing to take names the key that helps: %j %j %j',
  async (options, wish, settings, fix, newWish, newSettings) => {
    const { publish, registry } = await withTool(wish, settings);
    publish('1.0.0', options);
    expect((await registry.refresh()).problems).toMatchObject([
      { code: 'no-release', fix: expect.stringContaining(fix) },
    ]);
    registry.write(source('acme/tool', { openvsx: 'acme.tool', ...newWish }));
    registry.configure(newSettings);
    expect([codesOf(await registry.refresh()), registry.versions('acme/tool')]).toEqual([
      [],
      ['1.0.0'],
    ]);
  },
);

describe('platforms', () => {
  test('limits what is newly locked, and only --prune takes a locked build away', async () => {
    const { openvsx, publish, registry } = await withTool({ keep: 2 });
    for (const platform of PLATFORMS) publish('1.0.0', { platform });
    await registry.refresh();
    registry.configure({ platforms: ['linux-x64'] });
    for (const platform of [undefined, ...PLATFORMS]) publish('2.0.0', { platform });
    publish('3.0.0', { platform: 'win32-x64' });
    openvsx.requests.length = 0;
    const { report, problems } = await registry.refresh();
    expect([problems, registry.platforms('acme/tool')]).toEqual([
      [],
      [['universal', 'linux-x64'], PLATFORMS],
    ]);
    expect(report).toContain('3.0.0 is passed over, because it is built only for win32-x64');
    expect(openvsx.requests.filter(({ path }) => /(darwin|win32).*\/[23]\.0/.test(path))).toEqual(
      [],
    );

    expect((await registry.refresh({ prune: true })).report).toContain(
      'Removed the win32-x64 build of 1.0.0',
    );
    expect(registry.platforms('acme/tool')).toEqual([['universal', 'linux-x64'], ['linux-x64']]);
  });

  test('warns of a target that it leaves out, and refuses a misspelt one', async () => {
    const { registry } = await withTool(
      {},
      { platforms: ['linux-x64', 'windows'], targets: { platforms: ['web'] } },
    );
    expect(codesOf(await registry.check())).toEqual([
      'error invalid-value',
      'warning invalid-value',
      'warning not-locked',
    ]);
  });

  test('a cold build fetches one archive a release, and every build has its assets', async () => {
    const { openvsx, publish, registry } = await withTool();
    for (const platform of PLATFORMS) {
      publish('1.0.0', { ...DOCUMENTED, platform });
      publish('2.0.0', {
        ...DOCUMENTED,
        platform,
        engine: platform === 'win32-x64' ? '^1.70.0' : undefined,
      });
    }
    await registry.refresh();
    forgetCache(registry);
    openvsx.storage.requests.length = 0;
    const { out, problems } = await registry.build({ baseUrl: 'https://example.com/' });
    expect([problems, brokenLinks(out)]).toEqual([[], []]);
    expect(openvsx.storage.downloads().sort()).toEqual([
      'acme.tool-1.0.0@linux-x64.vsix',
      'acme.tool-2.0.0@linux-x64.vsix',
    ]);

    const own = await serving(out);
    const { versions } = (await own.query([[7, 'acme.tool']], { flags: 0x93 })).extensions[0];
    expect(versions.map(({ files }) => files.length)).toEqual(Array(6).fill(6));
    for (const { source: url } of versions.flatMap(({ files }) => files))
      expect([200, 302]).toContain((await own.get(url, { redirect: 'manual' })).status);
    expect(
      await own.json('vscode/asset/acme/tool/win32-x64/2.0.0/Microsoft.VisualStudio.Code.Manifest'),
    ).toMatchObject({ engines: { vscode: '^1.70.0' } });

    forgetCache(registry);
    openvsx.storage.override(/linux-x64/, { status: 404 });
    expect(readText((await registry.build()).out, 'plugin/acme/tool/index.html')).toContain(
      'It tidies files.',
    );
  });
});

test('a version with a commit after its dash is as stable as its source says', async () => {
  const { publish, registry } = await withTool({ keep: 2 });
  for (const version of ['2.23.15', '2.120.6-g0123abc', '2.121.0-next.1']) publish(version);
  publish('2.122.0-g4567def', { preRelease: true });
  await registry.refresh();
  expect(registry.versions('acme/tool')).toEqual(['2.120.6-g0123abc', '2.23.15']);
  const { out } = await registry.build();
  expect(readJson(out, 'catalog/v1/plugins/acme/tool.json')).toMatchObject({
    latest: '2.120.6-g0123abc',
    versions: [{ stability: 'stable' }, {}],
  });
  expect(
    readJson(out, 'vscode/extensions.json').extensions[0].builds[0].preRelease,
  ).toBeUndefined();

  registry.write(entry('acme/tool/3.0.0-g0123abc'));
  expect((await registry.check()).catalog.plugins[0].latest.version).toBe('2.120.6-g0123abc');
});

describe('what Open VSX calls deprecated', () => {
  async function deprecated(replacement, others = []) {
    const { openvsx, publish, registry } = await withTool();
    publish('1.0.0');
    openvsx.publish('acme.next@1.0.0', { displayName: 'Next' });
    registry.write(following(...others));
    await registry.refresh();
    const undo = openvsx.deprecate('acme.tool', replacement);
    const { report } = await registry.refresh();
    const { out, problems } = await registry.build();
    expect(problems).toEqual([]);
    const control = readJson(out, 'vscode/control.json').deprecated['acme.tool'];
    return {
      openvsx,
      registry,
      undo,
      report,
      out,
      control,
      page: readText(out, 'plugin/acme/tool/index.html'),
    };
  }

  test('is so in the report, on the site and for editors, until it no longer is', async () => {
    const { registry, undo, report, page, control } = await deprecated();
    expect(report).toMatch(/## To review[^]*Its source calls it deprecated/);
    expect([page.includes('is deprecated'), control]).toEqual([true, true]);
    undo();
    expect((await registry.refresh()).report).toContain('no longer deprecated');
    expect(registry.lock('acme/tool').deprecated).toBeUndefined();
  });

  test('leads to its replacement if the registry has that', async () => {
    const { report, page, control, out } = await deprecated('acme.next', ['acme.next']);
    expect(report).toContain('Its replacement is `acme.next`');
    expect(page).toContain('plugin/acme/next/">acme/next</a>');
    expect(control).toEqual({ extension: { id: 'acme.next', displayName: 'Next' } });
    expect(readYaml(out, 'v3/plugins/acme/tool/latest/meta.yaml').deprecate).toEqual({
      migrateTo: 'acme/next/latest',
    });
  });

  test.each([
    ['with a replacement', { replacement: 'acme.next' }, {}, { extension: { id: 'acme.next' } }],
    ['that is not deprecated', { deprecated: false }, {}, {}],
    ['that the curator has deprecated too', {}, { deprecate: { automigrate: false } }, {}],
  ])(
    'editors offer no Install for one %s, while it is not downloadable',
    async (_, upstream, own, advice) => {
      const { openvsx, registry } = await deprecated(undefined, ['acme.next']);
      registry.write(source('acme/tool', { openvsx: 'acme.tool', ...own }));
      const told = async () => {
        const { report } = await registry.refresh();
        const { out } = await registry.build({ baseUrl: 'https://ide.example.com/' });
        const { downloadable } = readJson(out, 'api/acme/tool/index.json');
        return {
          report,
          downloadable,
          control: readJson(out, 'vscode/control.json').deprecated['acme.tool'],
        };
      };
      openvsx.deprecate('acme.tool', undefined, { ...upstream, downloadable: false });
      expect(await told()).toMatchObject({
        report: expect.stringContaining('not to offer Install'),
        downloadable: false,
        control: { ...advice, disallowInstall: true },
      });
      openvsx.deprecate('acme.tool');
      expect(await told()).toMatchObject({ downloadable: true, control: true });
    },
  );

  test('names its replacement if not', async () => {
    const { page, control, registry } = await deprecated('acme.next');
    expect(page).toContain('<code>acme.next</code>, which is not in this registry');
    expect(control).toEqual({ additionalInfo: expect.stringContaining('acme.next') });
    expect(registry.lock('acme/next')).toBeUndefined();
  });
});
