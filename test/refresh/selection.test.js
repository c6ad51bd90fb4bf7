import { expect, test } from 'vitest';
import { DAY } from '../support/clock.js';
import { codesOf, curated, following, messagesOf, source } from '../support/curated.js';
import { readJson, readYaml } from '../support/files.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

/** acme.tool with these releases, each a version or `[version, options]`. */
async function withReleases(releases, wish = {}, settings = {}) {
  const openvsx = await startOpenVsx();
  for (const [version, options] of releases.map((it) => [it].flat()))
    openvsx.publish(`acme.tool@${version}`, options);
  const registry = curated(source('acme/tool', { openvsx: 'acme.tool', ...wish }), {
    openvsx,
    ...settings,
  });
  return { openvsx, registry, result: await registry.refresh() };
}

const latestIn = async (registry) => (await registry.check()).catalog.plugins[0].latest.version;
const FLAGGED = ['1.5.0', { preRelease: true }];
const engine = (version, range) => [version, { engine: range }];
const built = (version, platform) => [version, { platform }];

test.each([
  [
    'the three newest by default',
    ['1.2.0', '1.10.0', '1.9.0', '1.1.0'],
    {},
    {},
    ['1.10.0', '1.9.0', '1.2.0'],
  ],
  ['those in a range', ['1.0.0', '1.1.0', '2.0.0'], { versions: '^1', keep: 1 }, {}, ['1.1.0']],
  ['no pre-release, by flag or by name', ['1.4.0', FLAGGED, '2.0.0-rc.1'], {}, {}, ['1.4.0']],
  [
    'pre-releases on request, beside the stable ones',
    ['1.3.0', '1.4.0', FLAGGED],
    { preReleases: true, keep: 1 },
    {},
    ['1.5.0', '1.4.0'],
  ],
  [
    'the next in place of a blocked one',
    ['1.0.0', '2.0.0'],
    { keep: 1 },
    { block: ['ACME.tool@2.0.0'] },
    ['1.0.0'],
  ],
  [
    'one for a target editor',
    [engine('1.8.0', '^1.80.0'), engine('1.9.0', '^1.85.0'), engine('2.0.0', '^1.91.0')],
    { keep: 1 },
    { targets: { editors: ['1.90.0'] } },
    ['2.0.0', '1.9.0'],
  ],
  [
    "one by the editor's rule for 0.x engines",
    [engine('1.0.0', '^0.10.1'), engine('2.0.0', '^1.91.0')],
    { keep: 1 },
    { targets: { editors: ['1.86.2'] } },
    ['2.0.0', '1.0.0'],
  ],
  [
    'one for a target platform',
    ['1.0.0', '1.7.1', built('1.20.0', 'linux-x64')],
    { keep: 1 },
    { targets: { platforms: ['linux-x64', 'alpine-x64'] } },
    ['1.20.0', '1.7.1'],
  ],
])('refresh takes %s', async (_, releases, wish, settings, expected) => {
  const { registry, result, openvsx } = await withReleases(releases, wish, settings);
  expect(codesOf(result)).toEqual([]);
  expect(registry.versions('acme/tool')).toEqual(expected);
  expect(openvsx.storage.downloads()).toHaveLength(expected.length);
});

test('one line gives a lock, and the lock a Che entry', async () => {
  const { registry, openvsx } = await withReleases([
    ['1.0.0', { displayName: 'Tidy', license: 'MIT' }],
  ]);
  const url = `${openvsx.url}/api/acme/tool/universal/1.0.0/file/acme.tool-1.0.0.vsix`;
  expect(registry.lock('acme/tool')).toMatchObject({
    formatVersion: 1,
    source: 'openvsx:acme.tool',
    releases: [
      {
        archives: [
          {
            url,
            published: '2026-01-02T03:04:05Z',
            extension: { engine: '^1.60.0', license: 'MIT' },
          },
        ],
      },
    ],
  });
  const { out, problems } = await registry.build();
  expect(problems).toEqual([]);
  expect(readYaml(out, 'v3/plugins/acme/tool/latest/meta.yaml')).toMatchObject({
    displayName: 'Tidy',
    spec: { extensions: [url] },
  });
});

test('a requested pre-release does not become latest', async () => {
  const { registry } = await withReleases(['1.4.0', FLAGGED], { preReleases: true });
  const { out } = await registry.build();
  expect(readJson(out, 'catalog/v1/plugins/acme/tool.json')).toMatchObject({
    latest: '1.4.0',
    versions: [{ stability: 'pre-release' }, { stability: 'stable' }],
  });
});

test('a target is met however many pages back, with the builds of a version kept together', async () => {
  const platforms = ['linux-x64', 'darwin-arm64', 'win32-x64'];
  const releases = Array.from({ length: 90 }, (_, minor) =>
    platforms.map((platform) => [
      `1.${minor}.0`,
      { platform, engine: minor > 23 ? '^1.99.0' : '^1.50.0' },
    ]),
  ).flat();
  const { registry, openvsx } = await withReleases(
    releases,
    { keep: 1 },
    { targets: { editors: ['1.60.0'] } },
  );
  expect(registry.lock('acme/tool').releases.map((it) => [it.version, it.archives.length])).toEqual(
    [
      ['1.89.0', 3],
      ['1.23.0', 3],
    ],
  );
  expect(openvsx.storage.downloads()).toHaveLength(6);
});

test('only the first page is read when it is enough', async () => {
  const { openvsx } = await withReleases(Array.from({ length: 250 }, (_, patch) => `1.0.${patch}`));
  expect(openvsx.requests.filter(({ path }) => path.endsWith('version-references'))).toHaveLength(
    1,
  );
});

test('what cannot be had is said', async () => {
  const target = await withReleases(
    [engine('2.0.0', '^1.91.0')],
    {},
    { targets: { editors: ['1.80.0'] } },
  );
  expect([codesOf(target.result), messagesOf(target.result)]).toEqual([
    ['warning no-release'],
    expect.stringContaining('editor 1.80.0'),
  ]);
  expect(codesOf((await withReleases(['1.0.0'], { versions: '^2' })).result)).toEqual([
    'error no-release',
  ]);
});

test('a young release waits for its cooldown, and the report says so', async () => {
  const releases = ['1.0.0', ['1.0.1', { timestamp: '2026-06-15T11:00:00Z' }]];
  const { registry, result, openvsx } = await withReleases(releases, {}, { cooldown: '3d' });
  expect(await latestIn(registry)).toBe('1.0.0');
  expect(result.report).toContain('1.0.1 is waiting for its cooldown, until 2026-06-18T11:00:00Z');
  expect(openvsx.storage.downloads()).toEqual(['acme.tool-1.0.0.vsix']);

  registry.clock.advance(3 * DAY);
  await registry.refresh();
  expect(await latestIn(registry)).toBe('1.0.1');
  expect(
    await latestIn((await withReleases(releases, { cooldown: '0d' }, { cooldown: '3d' })).registry),
  ).toBe('1.0.1');
});

test('a locked release leaves only by --prune, and not while it is blocked', async () => {
  const { registry, openvsx } = await withReleases(['1.0.0', '2.0.0'], { keep: 2 });
  openvsx.publish('acme.tool@3.0.0');
  openvsx.publish('acme.tool@4.0.0');
  await registry.refresh();
  expect(registry.versions('acme/tool')).toEqual(['4.0.0', '3.0.0', '2.0.0', '1.0.0']);

  registry.configure({ block: ['acme.tool@2.0.0'] });
  const locks = registry.locks();
  await registry.refresh();
  expect(registry.locks()).toEqual(locks);

  const { report } = await registry.refresh({ prune: true });
  expect(registry.versions('acme/tool')).toEqual(['4.0.0', '3.0.0', '2.0.0']);
  expect(report).toMatch(/Removed 1\.0\.0.*\n.*no longer starts/);
});

test('the version in latest.txt is taken however old, and survives --prune', async () => {
  const { registry } = await withReleases(['1.0.0', '2.0.0', '3.0.0'], { keep: 1 });
  registry.write({ 'plugins/acme/tool/latest.txt': '1.0.0\n' });
  expect(codesOf(await registry.check())).toEqual(['error not-locked']);
  await registry.refresh({ prune: true });
  expect(registry.versions('acme/tool')).toEqual(['3.0.0', '1.0.0']);
  expect(await latestIn(registry)).toBe('1.0.0');
});

test('an id is found in any letter case', async () => {
  const openvsx = await startOpenVsx();
  openvsx.publish('Acme.Tool@1.0.0');
  const registry = curated(following('acme.tool'), { openvsx });
  expect(codesOf(await registry.refresh())).toEqual([]);
  expect(registry.lock('acme/tool').releases[0].archives[0].extension.id).toBe('Acme.Tool');
});
