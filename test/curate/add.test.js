import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { add, UsageError } from '../../src/index.ts';
import { vsix } from '../support/archives.js';
import { pegboard } from '../support/command.js';
import { codesOf, curated, following } from '../support/curated.js';
import { entries } from '../support/entries.js';
import { folderWith, listFiles, readText } from '../support/files.js';
import { startGitHub } from '../support/stand-ins/github.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { startFileServer } from '../support/stand-ins/server.js';

const NEEDS_BASE = { extensionDependencies: ['acme.base'] };
const SOURCE = 'plugins/acme/tool/source.yaml';

async function setUp(files = {}, settings = {}) {
  const [openvsx, github] = [await startOpenVsx(), await startGitHub()];
  for (const version of ['1.0.0', '2.0.0']) openvsx.publish(`acme.tool@${version}`, NEEDS_BASE);
  openvsx.publish('acme.base@1.0.0');
  const registry = curated(files, { openvsx, github, ...settings });
  const { path, env, clock } = registry;
  return {
    ...registry,
    openvsx,
    github,
    add: (target, options) => add(path, target, { env, clock, ...options }),
  };
}

describe('the smallest entry is written, and locked with its dependency', () => {
  test.each([
    ['acme.tool', ''],
    ['acme/tool@^1', 'versions: ^1\n'],
    ['https://open-vsx.org/extension/acme/tool', ''],
    ['https://open-vsx.org/extension/acme/tool/reviews', ''],
    ['https://open-vsx.org/extension/acme/tool/1.0.0', 'versions: 1.0.0\n'],
    ['https://marketplace.visualstudio.com/items?itemName=acme.tool&ssr=false#overview', ''],
    [
      'https://marketplace.visualstudio.com/_apis/public/gallery/publishers/acme/vsextensions/tool/2.0.0/vspackage',
      '',
    ],
  ])('for %s', async (target, more) => {
    const registry = await setUp();
    expect(await registry.add(target)).toMatchObject({
      entry: { outcome: 'written' },
      problems: [],
    });
    expect(readText(registry.path, SOURCE)).toBe(`openvsx: acme.tool\n${more}`);
    expect(registry.versions('acme/tool')).toEqual(more ? ['1.0.0'] : ['2.0.0', '1.0.0']);
    expect(registry.versions('acme/base')).toEqual(['1.0.0']);
  });

  test.each([
    'https://github.com/acme/tool',
    'https://github.com/acme/tool/releases',
    'github.com/acme/tool.git',
  ])('for %s', async (target) => {
    const registry = await setUp();
    registry.github.release('v3.0.0', { 'a.vsix': vsix('vendor.thing@3.0.0', NEEDS_BASE) });
    await registry.add(target);
    expect(readText(registry.path, 'plugins/vendor/thing/source.yaml')).toBe('github: acme/tool\n');
    expect(Object.keys(registry.locks())).toEqual(['acme/base.json', 'vendor/thing.json']);
  });

  test('for an address, which is downloaded once', async () => {
    const files = await startFileServer({ 'x.vsix': vsix('acme.tool@3.0.0', NEEDS_BASE) });
    const registry = await setUp();
    await registry.add(`${files.url}/x.vsix?raw=true`);
    expect(readText(registry.path, SOURCE)).toBe(`url: ${files.url}/x.vsix?raw=true\n`);
    expect([Object.keys(registry.locks()), files.downloads()]).toEqual([
      ['acme/base.json', 'acme/tool.json'],
      ['x.vsix'],
    ]);
  });

  test('for a file, once for each platform', async () => {
    const registry = await setUp();
    const outcomes = [];
    for (const platform of ['linux-x64', 'darwin-arm64', 'linux-x64']) {
      const folder = folderWith({ download: vsix('acme.own@1.0.0', { ...NEEDS_BASE, platform }) });
      outcomes.push((await registry.add(join(folder, 'download'))).entry.outcome);
    }
    expect(outcomes).toEqual(['written', 'written', 'kept']);
    expect(listFiles(join(registry.path, 'plugins'))).toEqual([
      'acme/own/acme.own-1.0.0-darwin-arm64.vsix',
      'acme/own/acme.own-1.0.0-linux-x64.vsix',
    ]);
    expect(await registry.check()).toMatchObject({
      problems: [],
      catalog: { plugins: [{ name: 'base' }, { name: 'own' }] },
    });
  });
});

test('a release with several extensions needs an asset', async () => {
  const registry = await setUp();
  registry.github.release('v1.0.0', {
    'a.vsix': vsix('acme.a@1.0.0'),
    'b.vsix': vsix('acme.b@1.0.0'),
  });
  const page = 'https://github.com/acme/tool';
  expect((await registry.add(page)).problems).toMatchObject([
    { fix: expect.stringContaining('--asset') },
  ]);
  expect((await registry.add(page, { asset: 'b*' })).entry.id).toBe('acme/b');
});

test.each([
  ['acme.toll', 'error dead-link'],
  ['acme.tool@9', 'error no-release'],
  ['https://github.com/acme/tool', 'error no-release'],
])('%s gives nothing, and leaves nothing behind', async (target, problem) => {
  const registry = await setUp();
  const result = await registry.add(target);
  expect([result.entry, codesOf(result), listFiles(registry.path)]).toEqual([
    undefined,
    [problem],
    ['pegboard.yaml'],
  ]);
});

test.each([
  '../x.y',
  'acme',
  'acme.tool@what',
  'absent.vsix',
  'https://marketplace.visualstudio.com/',
  'https://a:b@example.com/a.vsix',
])('%s is wrong usage', async (target) =>
  expect((await setUp()).add(target)).rejects.toThrow(UsageError),
);

test.each([
  ['kept', { 'plugins/Acme.Tool/Source.yml': 'openvsx: acme.tool # Ours' }, {}],
  ['kept', { 'plugins/own.vsix': vsix('acme.tool@0.1.0') }, {}],
  ['unchanged', following('acme.tool'), {}],
  ['blocked', entries('acme/other/1'), { block: ['acme.tool'] }],
])('what the registry has or blocks is %s', async (outcome, files, settings) => {
  const registry = await setUp(files, settings);
  expect((await registry.add('acme.tool')).entry.outcome).toBe(outcome);
  expect(listFiles(registry.path).filter((file) => file.startsWith('plugins'))).toEqual(
    Object.keys(files),
  );
});

test.each([
  ['sidecar', 'Che Plugin'],
  ['editor', 'Che Editor'],
])('a started %s passes check as it is', async (start, type) => {
  const registry = await setUp();
  await registry.add('acme/my_tool@1.10', { start, image: 'quay.io/acme/tool:1' });
  const { problems, catalog } = await registry.check();
  expect(problems).toEqual([]);
  expect(catalog.plugins[0].latest).toMatchObject({
    type,
    version: '1.10',
    containers: [{ image: 'quay.io/acme/tool:1' }],
  });
});

test('the command says what it did', async () => {
  const { path: cwd, env } = await setUp();
  const { code, stdout } = await pegboard(['add', 'acme.tool@2'], { cwd, env });
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /^Wrote plugins.acme.tool.source\.yaml\.\nacme\/base: .*1\.0\.0.*\nacme\/tool: .*2\.0\.0/s,
  );
});
