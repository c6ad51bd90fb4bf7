import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { add } from '../../src/index.ts';
import { vsix } from '../support/archives.js';
import { codesOf, curated, following, messagesOf, source } from '../support/curated.js';
import { folderWith, readJson, readYaml } from '../support/files.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { startFileServer } from '../support/stand-ins/server.js';

async function withApp(manifest, files = following('acme.app'), settings = {}) {
  const openvsx = await startOpenVsx();
  openvsx.publish('acme.app@1.0.0', manifest);
  openvsx.publish('Acme.Base@1.0.0');
  openvsx.publish('Acme.Base@2.0.0', { extensionPack: ['acme.app', 'acme.deep'] });
  openvsx.publish('acme.deep@1.0.0');
  return { openvsx, registry: curated(files, { openvsx, ...settings }) };
}

const NEEDS_BASE = { extensionDependencies: ['acme.base', 'vscode.git', 'ms-vscode.js-debug'] };

test('dependencies and packs are followed through circles, and built-ins are not', async () => {
  const { registry } = await withApp(NEEDS_BASE);
  const result = await registry.refresh();
  expect(codesOf(result)).toEqual([]);
  expect(Object.keys(registry.locks())).toEqual([
    'acme/app.json',
    'acme/base.json',
    'acme/deep.json',
  ]);
  expect(registry.lock('acme/base')).toMatchObject({
    id: 'Acme/Base',
    releases: [{ version: '2.0.0' }],
  });
  expect(result.report).toContain('No entry lists it. `acme.app` depends on it.');

  const { out, problems } = await registry.build();
  expect(problems).toEqual([]);
  expect(readYaml(out, 'v3/plugins/acme/app/latest/meta.yaml').spec.extensions).toHaveLength(3);
});

test.each([
  [{ extensionDependencies: ['acme.gone'] }, 'error missing-dependency'],
  [{ extensionPack: ['acme.gone'] }, 'warning missing-dependency'],
])('what no source has is reported with both names: %j', async (manifest, problem) => {
  const { registry } = await withApp(manifest);
  const result = await registry.refresh();
  expect(codesOf(result)).toEqual([problem]);
  expect(result.problems[0]).toMatchObject({
    file: 'plugins/acme/app/source.yaml',
    message: expect.stringMatching(/acme\.app.*acme\.gone/),
  });
  expect(registry.versions('acme/app')).toEqual(['1.0.0']);
});

test('a blocked dependency is not taken', async () => {
  const { registry } = await withApp(NEEDS_BASE, undefined, { block: ['acme.base'] });
  expect(messagesOf(await registry.refresh())).toBe(
    'acme.app 1.0.0 depends on acme.base, which is blocked.',
  );
  expect(Object.keys(registry.locks())).toEqual(['acme/app.json']);
});

test('what a dropped archive needs is taken', async () => {
  const { registry } = await withApp(
    {},
    { 'plugins/own.vsix': vsix('acme.own@1.0.0', { extensionDependencies: ['acme.deep'] }) },
  );
  await registry.refresh();
  expect(Object.keys(registry.locks())).toEqual(['acme/deep.json']);
});

test('an extension that the curator supplies is never looked up under its id', async () => {
  const server = await startFileServer({ 'base.vsix': vsix('acme.base@0.1.0') });
  const own = source('acme/base', { url: `${server.url}/base.vsix` });
  const { registry, openvsx } = await withApp(NEEDS_BASE, { ...following('acme.app'), ...own });
  await registry.refresh();
  rmSync(join(registry.path, 'plugins/acme/base'), { recursive: true });
  await registry.refresh();
  expect(registry.versions('acme/base')).toEqual(['0.1.0']);
  expect(openvsx.requests.filter(({ path }) => /base/i.test(path))).toEqual([]);
});

test('what nothing needs any more stays published, with a warning, until --prune', async () => {
  const { registry } = await withApp(NEEDS_BASE);
  await registry.refresh();
  rmSync(join(registry.path, 'plugins/acme/app'), { recursive: true });
  expect(codesOf(await registry.refresh())).toEqual([]);
  expect(codesOf(await registry.check())).toEqual(Array(3).fill('warning unused-lock'));
  await registry.refresh({ prune: true });
  expect(registry.locks()).toEqual({});
});

describe.each([
  ['extensionDependencies', 'error'],
  ['extensionPack', 'warning'],
])('one of %s that cannot be taken', (key, severity) => {
  const addFile = async ({ registry }) => {
    const folder = folderWith({ 'x.vsix': vsix('acme.hard@1.0.0') });
    await add(registry.path, join(folder, 'x.vsix'), registry);
  };
  /** Each has how it is published, the settings, and the other way out that the fix names. */
  const CASES = {
    'is absent': [undefined, {}, /"pegboard add" with its file/, addFile],
    'is listed but gone': [{ lacks: 'download' }, {}, /"pegboard add" with its file/, addFile],
    'is damaged': [{ bytes: Buffer.from('PK') }, {}, /"pegboard add" with its file/, addFile],
    'has only pre-releases': [
      { preRelease: true },
      {},
      /"pegboard add acme\.hard@prerelease"/,
      ({ registry }) => add(registry.path, 'acme.hard@prerelease', registry),
    ],
    'is built for another platform': [
      { platform: 'darwin-arm64' },
      { platforms: ['linux-x64'] },
      /to "platforms"/,
      ({ registry }) => registry.configure({ platforms: ['linux-x64', 'darwin-arm64'] }),
    ],
    'has only blocked versions': [
      {},
      { block: ['acme.hard@1.0.0'] },
      /1\.0\.0 out of "block"/,
      ({ registry }) => registry.configure({ block: [] }),
    ],
  };

  describe.each(Object.keys(CASES))('because it %s', (name) => {
    const [options, settings, advice, follow] = CASES[name];
    const goWithout = ({ registry }) => registry.configure({ without: ['Acme/Hard'] });
    test.each([
      ['going without it', /list acme\.hard under "without"/, goWithout],
      ['the other way', advice, follow],
    ])('is one problem, which %s ends', async (_, fix, apply) => {
      const world = await withApp({ [key]: ['acme.hard'] }, undefined, settings);
      const { openvsx, registry } = world;
      if (options) openvsx.publish('acme.hard@1.0.0', options);
      expect((await registry.refresh()).problems).toMatchObject([
        { severity, code: 'missing-dependency', fix: expect.stringMatching(fix) },
      ]);
      expect((await registry.check()).problems).toMatchObject([
        { fix: expect.not.stringContaining('refresh') },
      ]);
      await apply(world);
      expect([codesOf(await registry.refresh()), codesOf(await registry.check())]).toEqual([
        [],
        [],
      ]);
    });
  });
});

test('going without a blocked need ends its warning, and calls nothing else malicious', async () => {
  const { registry } = await withApp({ extensionPack: ['acme.base', 'acme.gone'] }, undefined, {
    block: ['acme.base'],
    without: ['acme.base', 'acme.gone'],
  });
  expect(codesOf(await registry.refresh())).toEqual([]);
  const { out, problems } = await registry.build();
  expect([problems, readJson(out, 'vscode/control.json').malicious]).toEqual([[], ['acme.base']]);
});

test('a locked need that Open VSX has lost stays, until the curator goes without it', async () => {
  const { registry, openvsx } = await withApp({ extensionDependencies: ['acme.deep'] });
  await registry.refresh();
  openvsx.withdraw('acme.deep');
  expect((await registry.refresh()).problems).toMatchObject([
    { fix: expect.stringMatching(/"without".*--prune/) },
  ]);
  expect(registry.versions('acme/deep')).toEqual(['1.0.0']);
  registry.configure({ without: ['acme.deep'] });
  expect([
    codesOf(await registry.refresh({ prune: true })),
    codesOf(await registry.check()),
  ]).toEqual([[], []]);
});

test('an absence is reported once, however many want it', async () => {
  const pack = { extensionPack: ['acme.gone', 'acme.listed'] };
  const { registry, openvsx } = await withApp(
    pack,
    following('acme.app', 'acme.other', 'acme.listed'),
  );
  openvsx.publish('acme.other@1.0.0', pack);
  expect(codesOf(await registry.refresh())).toEqual([
    'warning missing-dependency',
    'error dead-link',
  ]);
  expect(codesOf(await registry.check())).toEqual([
    'warning missing-dependency',
    'warning not-locked',
  ]);
});
