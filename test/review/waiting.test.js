import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { approve, list, outdated, review } from '../../src/index.ts';
import { vsix } from '../support/archives.js';
import { codesOf, curated, following, messagesOf, source } from '../support/curated.js';
import { statesIn } from '../support/decided.js';
import { entry } from '../support/entries.js';
import {
  folderWith,
  hashFiles,
  listFiles,
  readFiles,
  readText,
  writeFiles,
} from '../support/files.js';
import { ALARMING, ELF, PLAIN, running, SPAWNING, underReview } from '../support/reviewed.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { startFileServer } from '../support/stand-ins/server.js';

const keeping = (keep) => ({ files: source('acme/tool', { openvsx: 'acme.tool', keep }) });

test.each([
  ['an alarm', ALARMING, 'It has the alarm "download-to-shell".'],
  ['a capability', SPAWNING, 'Against 1.0.0, it gains the capability "process".'],
  [
    'a binary',
    running('', { files: { 'a.jar': 'PK' } }),
    'Against 1.0.0, it gains the binary "a.jar".',
  ],
  [
    'an unread file',
    running('require("./a")', { files: { 'a.js': '@' } }),
    'Against 1.0.0, it gains the unread file "a.js".',
  ],
  [
    'a dependency',
    { ...PLAIN, extensionPack: ['acme.more'] },
    'Against 1.0.0, it gains the dependency "acme.more".',
  ],
  [
    'another uploader',
    { ...PLAIN, uploader: 'other' },
    'Its uploader is "github/other", and was "github/acme-ci".',
  ],
])('an update with %s waits until it is approved', async (_, options, reason) => {
  const registry = await underReview();
  await registry.update('1.1.0', options);
  expect(await registry.state()).toBe('1.0.0; 1.1.0 review');
  expect(await registry.reasons()).toEqual([reason]);
  expect((await outdated(registry.path, registry)).plugins).toMatchObject([
    { newest: '1.1.0', reason: 'review' },
  ]);
  await registry.approve('acme.tool@1.1.0');
  expect(await registry.state()).toBe('1.1.0');
});

test('a dull update flows, and its new hosts and lost `verified` are shown', async () => {
  const registry = await underReview(SPAWNING);
  const { report } = await registry.update('1.1.0', {
    ...running('get("https://docs.example.com")'),
    verified: false,
  });
  expect(await registry.state()).toBe('1.1.0');
  expect(report).toContain('New hosts: `docs.example.com`.');
  expect(report).toContain('Its uploader is no longer verified.');
  const locks = registry.locks();
  expect((await registry.refresh()).downloads).toBe(0);
  expect(registry.locks()).toEqual(locks);
});

test('with no review nothing waits, and the report still tells what was gained', async () => {
  const registry = await underReview(PLAIN, { review: 'none' });
  const { report } = await registry.update('1.1.0', SPAWNING);
  expect(report).toContain('New capabilities: `process`.');
  registry.configure({ review: 'changes' });
  expect(await registry.state()).toBe('1.1.0');
});

test('a first import waits only for an alarm', async () => {
  const openvsx = await startOpenVsx();
  for (const [version, options] of Object.entries({
    '1.0.0': PLAIN,
    '1.1.0': SPAWNING,
    '1.2.0': ALARMING,
  }))
    openvsx.publish(`acme.tool@${version}`, options);
  const registry = curated(following('acme.tool'), { openvsx, review: 'changes' });
  await registry.refresh();
  expect(await statesIn(registry.path)).toEqual({ 'acme/tool': '1.1.0; 1.2.0 review' });
});

test('an older release that is locked later is compared with the nearest higher one', async () => {
  const registry = await underReview();
  await registry.update('0.9.0', SPAWNING);
  expect(await registry.reasons()).toEqual(['Against 1.0.0, it gains the capability "process".']);
});

describe('a later release with the same change', () => {
  async function withTwoWaiting(settings) {
    const registry = await underReview(PLAIN, settings);
    await registry.update('1.1.0', SPAWNING);
    await registry.update('1.2.0', SPAWNING);
    return registry;
  }

  test('waits too, until the first is approved', async () => {
    const registry = await withTwoWaiting();
    expect(await registry.state()).toBe('1.0.0; 1.2.0 review; 1.1.0 review');
    const locks = registry.locks();
    expect((await registry.approve('acme/tool@1.1.0')).released).toMatchObject([
      { version: '1.2.0' },
    ]);
    expect(await registry.state()).toBe('1.2.0');
    await registry.refresh();
    expect(registry.locks()).toEqual(locks);
  });

  test('stays published when the approved one is blocked', async () => {
    const registry = await withTwoWaiting();
    await registry.approve('acme.tool@1.1.0');
    registry.configure({ block: ['acme.tool@1.1.0'] });
    expect(await registry.state()).toBe('1.2.0; 1.1.0 blocked');
    await registry.refresh();
    expect(await registry.state()).toBe('1.2.0; 1.1.0 blocked');
  });

  test('waits again when the approval is taken back', async () => {
    const registry = await underReview();
    await registry.update('1.1.0', SPAWNING);
    await registry.approve('acme.tool@1.1.0');
    await registry.update('1.2.0', SPAWNING);
    expect(await registry.state()).toBe('1.2.0');
    rmSync(join(registry.path, 'reviews'), { recursive: true });
    expect(await registry.state()).toBe('1.0.0; 1.2.0 review; 1.1.0 review');
  });

  test('is not let out by a block of the baseline, nor does its approval let out the first', async () => {
    const registry = await withTwoWaiting();
    registry.configure({ block: ['acme.tool@1.0.0'] });
    await registry.update('1.3.0', SPAWNING);
    await registry.update('1.4.0', SPAWNING);
    await registry.approve('acme.tool@1.4.0');
    expect(await registry.state()).toBe(
      '1.4.0; 1.3.0 review; 1.2.0 review; 1.1.0 review; 1.0.0 blocked',
    );
  });

  test('waits even when every earlier release has left the lock', async () => {
    const registry = await withTwoWaiting();
    registry.configure({ block: ['acme.tool@<=1.2.0'] });
    await registry.refresh();
    await registry.update('1.3.0', SPAWNING);
    expect(await registry.reasons()).toEqual([
      'With no release left to compare with, it brings the capabilities "code", "process".',
    ]);
  });
});

test('--prune keeps what editors get while its update waits, and drops it after the approval', async () => {
  const registry = await underReview(PLAIN, keeping(1));
  const { report } = await registry.update('1.1.0', SPAWNING, { prune: true });
  expect(report).toContain('1.0.0 is not pruned yet');
  await registry.update('1.2.0', SPAWNING, { prune: true });
  expect(await registry.state()).toBe('1.0.0; 1.2.0 review');
  await registry.approve('acme.tool@1.2.0');
  await registry.update('1.3.0', SPAWNING, { prune: true });
  expect([registry.versions('acme/tool'), await registry.state()]).toEqual([['1.3.0'], '1.3.0']);
});

test('other bytes need another approval', async () => {
  const registry = await underReview();
  await registry.update('1.1.0', SPAWNING);
  await registry.approve('acme.tool@1.1.0');
  await registry.update(
    '1.1.0',
    { ...SPAWNING, description: 'Repacked.' },
    { accept: ['acme.tool@1.1.0'] },
  );
  expect(await registry.reasons()).toContain('Its approval is for other bytes.');
  await registry.approve('acme.tool@1.1.0');
  expect(await registry.state()).toBe('1.1.0');
});

describe('builds for platforms', () => {
  const on = (platform, options = PLAIN) => ({ ...options, platform });

  test('wait together if one of them gains something', async () => {
    const registry = await underReview();
    registry.openvsx.publish('acme.tool@1.1.0', on('linux-x64'));
    await registry.update('1.1.0', on('win32-x64', SPAWNING));
    expect(await registry.state()).toBe('1.0.0; 1.1.0 review');
    expect(await registry.reasons()).toEqual([
      'Against 1.0.0, it gains the capability "process" (win32-x64).',
    ]);
  });

  test('are each compared with their own platform', async () => {
    const having = (platform) =>
      on(platform, running('', { files: { [`${platform}/server`]: ELF } }));
    const openvsx = await startOpenVsx();
    const registry = curated(following('acme.tool'), { openvsx, review: 'changes' });
    for (const version of ['1.0.0', '1.1.0']) {
      for (const platform of ['linux-x64', 'linux-arm64'])
        openvsx.publish(`acme.tool@${version}`, having(platform));
      await registry.refresh();
    }
    expect(await statesIn(registry.path)).toEqual({ 'acme/tool': '1.1.0' });
  });

  test('one that comes late waits alone, with what only it needs', async () => {
    const registry = await underReview(on('linux-x64'));
    registry.openvsx.publish('acme.more@1.0.0');
    await registry.update('1.0.0', { ...SPAWNING, extensionDependencies: ['acme.more'] });
    const [more, tool] = (await list(registry.path)).plugins;
    expect(more.latest).toBe(null);
    expect(tool).toMatchObject({
      latest: '1.0.0',
      withheld: [{ reason: 'review', platforms: ['universal'] }],
    });
    const { out } = await registry.build();
    expect(readText(out, 'v3/plugins/acme/tool/1.0.0/meta.yaml')).toContain('@linux-x64.vsix');
    expect(Object.values(readFiles(out)).join()).not.toContain('acme.tool-1.0.0.vsix');
  });
});

describe('dependencies', () => {
  const needing = { ...PLAIN, extensionDependencies: ['acme.base'] };

  test('one that only a waiting release needs is not published', async () => {
    const registry = await underReview();
    registry.openvsx.publish('acme.base@1.0.0', SPAWNING);
    await registry.update('1.1.0', needing);
    expect(await registry.state('acme/base')).toBe('none; 1.0.0 review');
    await registry.approve('acme.tool@1.1.0');
    expect(await registry.state('acme/base')).toBe('1.0.0');
    registry.openvsx.publish('acme.base@1.1.0', running('fetch(a)'));
    await registry.refresh();
    expect(await registry.state('acme/base')).toBe('1.0.0; 1.1.0 review');
  });

  test('one that waits is named, with the command that ends that', async () => {
    const registry = await underReview();
    registry.openvsx.publish('acme.base@1.0.0', ALARMING);
    await registry.update('1.1.0', needing);
    await registry.approve('acme.tool@1.1.0');
    const { fix } = (await registry.check()).problems.find(
      (it) => it.code === 'missing-dependency',
    );
    await registry.approve(/pegboard approve ([^"]+)/.exec(fix)[1]);
    expect((await registry.check()).problems).toEqual([]);
  });
});

describe('dropped archives', () => {
  const dropped = (all) =>
    Object.fromEntries(
      Object.entries(all).map(([version, options]) => [
        `plugins/${version}.vsix`,
        vsix(`acme.tool@${version}`, options),
      ]),
    );

  test.each([
    [{ '1.0.0': SPAWNING, '1.1.0': SPAWNING }, {}, '1.1.0'],
    [{ '1.0.0': ALARMING, '1.1.0': PLAIN }, {}, '1.1.0; 1.0.0 review'],
    [{ '1.0.0': ALARMING, '1.1.0': SPAWNING }, {}, 'none; 1.1.0 review; 1.0.0 review'],
    [
      { '1.0.0': PLAIN, '1.1.0': SPAWNING, '1.2.0': SPAWNING },
      {},
      '1.0.0; 1.2.0 review; 1.1.0 review',
    ],
    [
      { '1.0.0': PLAIN, '1.1.0': SPAWNING },
      { block: ['acme.tool@1.0.0'] },
      'none; 1.1.0 review; 1.0.0 blocked',
    ],
    [{ '1.0.0': PLAIN, '1.1.0': SPAWNING }, { block: ['acme.tool@1.1.0'] }, '1.0.0; 1.1.0 blocked'],
    [{ '1.0.0': PLAIN }, { review: 'all' }, 'none; 1.0.0 review'],
  ])('case %#', async (all, settings, expected) => {
    const { path } = curated(dropped(all), { review: 'changes', ...settings });
    expect(await statesIn(path)).toEqual({ 'acme/tool': expected });
  });

  test('a rebuild follows a new setting and a new approval', async () => {
    const registry = curated(dropped({ '1.0.0': PLAIN, '1.1.0': SPAWNING }));
    const { out } = await registry.build();
    const isOut = async () =>
      (await registry.build({ out })) &&
      listFiles(out).some((it) => it.includes('1.1.0') && !it.startsWith('plugin/'));
    registry.configure({ review: 'changes' });
    expect(await isOut()).toBe(false);
    await approve(registry.path, ['acme.tool@1.1.0'], { by: 'The curator' });
    expect(await isOut()).toBe(true);
  });
});

test('an archive that an entry names is reviewed too, also under "latest"', async () => {
  const { url } = await startFileServer({
    'a.vsix': vsix('acme.tool@1.0.0', PLAIN),
    'b.vsix': vsix('acme.tool@1.1.0', SPAWNING),
  });
  const naming = (version, file) =>
    entry(`acme/tool/${version}`, { spec: { extensions: [`${url}/${file}`] } });
  const registry = curated(naming('1.0.0', 'a.vsix'), { review: 'changes' });
  await registry.refresh();
  registry.write({ ...naming('1.1.0', 'b.vsix'), ...naming('latest', 'b.vsix') });
  expect((await registry.refresh()).report).toContain('pegboard approve acme/tool@1.1.0');
  expect(await statesIn(registry.path)).toEqual({
    'acme/tool': '1.0.0; 1.1.0 review; latest review',
  });
  await approve(registry.path, ['acme.tool@1.1.0'], { by: 'The curator' });
  expect((await review(registry.path)).waiting).toEqual([]);
});

test('under "all" every release waits, and --all takes in what is there today', async () => {
  const files = entry('acme/box/1.0.0', {
    type: 'Che Plugin',
    spec: { containers: [{ name: 'box', image: 'localhost:1/box:1' }] },
  });
  const registry = await underReview(PLAIN, { review: 'all' });
  registry.write(files);
  expect(await statesIn(registry.path)).toEqual({
    'acme/box': 'none; 1.0.0 review',
    'acme/tool': 'none; 1.0.0 review',
  });
  await approve(registry.path, [], { all: true, by: 'The curator' });
  await registry.update('1.1.0', PLAIN, { only: ['acme.tool'] });
  expect(await statesIn(registry.path)).toEqual({
    'acme/box': '1.0.0',
    'acme/tool': '1.0.0; 1.1.0 review',
  });
});

test('a build with no cache and no network decides the same, and has nothing of what waits', async () => {
  const registry = await underReview();
  await registry.update('1.1.0', SPAWNING);
  const warm = await registry.build();
  const cold = await registry.build({ offline: true, env: { PEGBOARD_CACHE: folderWith() } });
  expect(cold.catalog.withheld).toEqual(warm.catalog.withheld);
  expect(codesOf(warm)).toEqual(['warning waiting']);
  const naming = Object.entries(readFiles(warm.out)).filter(
    ([path, bytes]) =>
      /1\.1\.0/.test(path + bytes) && !/schemas|pagefind|assets|pegboard-manifest/.test(path),
  );
  expect(naming.map(([path]) => path).sort()).toEqual([
    'plugin/acme/tool/1.1.0/index.html',
    'plugin/acme/tool/index.html',
    'waiting/index.html',
  ]);
  expect(hashFiles((await registry.build()).out)).toEqual(hashFiles(warm.out));
});

test('a release that was locked without the facts stays published, and gets them at the next refresh', async () => {
  const registry = await underReview(PLAIN, { review: 'none' });
  await registry.update('1.1.0', SPAWNING);
  const isNewer = (key) => ['inspection', 'uploader', 'verified'].includes(key);
  registry.write({
    'lock/acme/tool.json': JSON.stringify(registry.lock('acme/tool'), (key, value) =>
      isNewer(key) ? undefined : value,
    ),
  });
  registry.configure({ review: 'changes' });
  const before = await registry.check();
  expect(messagesOf(before)).toBe(
    'The review lets through archives whose files have not been read: those of acme/tool.',
  );
  await registry.update(
    '1.2.0',
    { ...SPAWNING, uploader: 'other' },
    { env: { PEGBOARD_CACHE: folderWith() } },
  );
  expect(await registry.state()).toBe('1.1.0; 1.2.0 review');
  expect(await registry.reasons()).toEqual([
    'Its uploader is "github/other", and was "github/acme-ci".',
  ]);
  expect(codesOf(await registry.check())).toEqual(['warning waiting']);
});

test('an edit of the cache cannot let a release through', async () => {
  const registry = await underReview();
  await registry.update('1.1.0', SPAWNING, { dryRun: true });
  const records = Object.entries(readFiles(registry.env.PEGBOARD_CACHE)).filter(([path]) =>
    path.endsWith('.json'),
  );
  writeFiles(
    registry.env.PEGBOARD_CACHE,
    Object.fromEntries(
      records.map(([path, bytes]) => [
        path,
        String(bytes).replace('"facts":{', '"facts":{"inspection":{"rules":1},'),
      ]),
    ),
  );
  await registry.refresh();
  expect(await registry.state()).toBe('1.0.0; 1.1.0 review');
});
