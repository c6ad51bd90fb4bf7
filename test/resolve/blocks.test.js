import { expect, test } from 'vitest';
import { codesOf, curated, following, messagesOf } from '../support/curated.js';
import { statesIn, withTool } from '../support/decided.js';
import { entries } from '../support/entries.js';
import { folderWith, readJson } from '../support/files.js';
import { built, checkFiles } from '../support/registry.js';
import { dropped } from '../support/served.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const VERSIONS = ['next', '10.2.0', '10.2.0-rc.1', '10.1.0', '1.10.1', '1.10', '1.2.0.1'];
const TOOL = entries(...VERSIONS.map((it) => `acme/tool/${it}`));
const blocking = (...items) => ({ 'pegboard.yaml': JSON.stringify({ block: items }) });

test.each([
  ['acme.tool@10.x', '10.2.0 10.2.0-rc.1 10.1.0'],
  ['acme.tool@10.2', '10.2.0 10.2.0-rc.1'],
  ['acme.tool@v10.2.0', '10.2.0'],
  ['acme.tool@=10.2.0', '10.2.0'],
  ['ACME/Tool/10.2.0', '10.2.0'],
  ['acme.tool @ >=1.10.1 <10.2.0-0', '10.1.0 1.10.1'],
  ['acme.tool@10.1.0 || 10.2.0', '10.2.0 10.1.0'],
  ['acme.tool@1.10', '1.10'],
  ['acme.tool@next', 'next'],
  ['acme.tool@*', VERSIONS.slice(1).join(' ')],
  ['acme.*', [...VERSIONS.slice(1), 'next'].join(' ')],
  [{ id: 'acme/*', reason: 'Gone' }, [...VERSIONS.slice(1), 'next'].join(' ')],
])('%j blocks %s', async (item, expected) => {
  const files = { ...TOOL, ...entries('acmeco/tool/10.2.0'), ...blocking(item) };
  const states = await statesIn(folderWith(files));
  expect(states['acme/tool'].match(/\S+(?= blocked)/g).join(' ')).toBe(expected);
  expect([states['acmeco/tool'], codesOf(await checkFiles(files))]).toEqual(['10.2.0', []]);
});

test.each([
  ['acme.tool@11.x', /matches no version.* 10\.2\.0, 10\.2\.0-rc\.1, .*next\./],
  ['acme.tool@1.2.0', /matches no version/],
  ['acme.tool@10..2', /matches no version/],
  ['acme.tool@latest', /matches no version/],
  ['acme.toll', /Editors are still told that it is malicious\. Did you mean "acme\.tool"/],
  ['acme.toll@1', /only keeps it from being added/],
  ['acne.*', /its extensions are malicious\. Did you mean "acme\.\*"/],
])('%s warns', async (item, text) => {
  const { problems } = await checkFiles({ ...TOOL, ...blocking(item) });
  expect(problems.map((it) => `${it.code} ${it.message} ${it.fix}`)).toEqual([
    expect.stringMatching(text),
  ]);
});

test.each([
  '*',
  'acme',
  'acme.*@1',
  'acme.tool@',
  { reason: 'Why' },
  { id: 'acme.tool', version: '1' },
])('%j is an error', async (item) =>
  expect((await checkFiles({ ...TOOL, ...blocking(item) })).catalog).toBeUndefined(),
);

test('blocked.json has each block with its reason, and editors are told of ids and publishers', async () => {
  const out = await built({
    ...dropped('Acme.Tool@1.0.0', 'Acme.Tool@2.0.0', 'Acme.Tool@2.1.0', 'evil.one@1.0.0'),
    ...blocking(
      { id: 'acme.tool@2', reason: 'Leaks <b>' },
      'acme.tool@2.0.0',
      'evil.*',
      'other.absent',
    ),
  });
  expect(readJson(out, 'catalog/v1/blocked.json').blocked).toEqual([
    { id: 'Acme/Tool', range: '2', reason: 'Leaks <b>', versions: ['2.1.0', '2.0.0'] },
    { id: 'Acme/Tool', version: '2.0.0', versions: ['2.0.0'] },
    { id: 'evil/*', versions: [] },
    { id: 'other/absent', versions: [] },
  ]);
  expect(readJson(out, 'vscode/control.json').malicious).toEqual([
    'evil',
    'evil.one',
    'other.absent',
  ]);
});

test('a block that a refresh has carried out does not warn, and a mistyped one does', async () => {
  const { registry, openvsx } = await withTool();
  registry.configure({ block: ['acme.tool@10.2', 'acme.tool@11', 'acme.tool@12'] });
  openvsx.publish('acme.tool@11.0.0');
  expect((await registry.refresh()).report).toContain('11.0.0 is blocked, so it is not locked');
  expect(await statesIn(registry.path)).toEqual({
    'acme/tool': '10.1.0; 11.0.0 blocked; 10.2.0 blocked',
  });
  expect(messagesOf(await registry.check())).toMatch(/^"acme.tool@12" matches no version[^\n]*$/);

  const locks = registry.locks();
  openvsx.publish('acme.tool@11.0.1');
  await registry.refresh();
  expect(registry.locks()).toEqual(locks);

  registry.configure({});
  await registry.refresh();
  expect(registry.lock('acme/tool').blocked).toBeUndefined();
});

test.each([
  ['one run', [{}]],
  ['--only', [{ only: ['acme.app'] }]],
  ['--prune', [{ prune: true }]],
])(
  'a dependency that only a blocked release needs is withheld with it, and stays locked in %s',
  async (_, runs) => {
    const openvsx = await startOpenVsx();
    openvsx.publish('acme.app@1.0.0', { extensionDependencies: ['acme.base'] });
    openvsx.publish('acme.app@2.0.0', { extensionDependencies: ['acme.base', 'evil.loader'] });
    openvsx.publish('evil.loader@1.0.0', { extensionPack: ['evil.payload', 'acme.base'] });
    for (const id of ['acme.base', 'evil.payload']) openvsx.publish(`${id}@1.0.0`);
    const registry = curated(following('acme.app'), { openvsx });
    await registry.refresh();
    registry.configure({ block: ['acme.app@2'] });

    const kept = { 'acme/app': '1.0.0; 2.0.0 blocked', 'acme/base': '1.0.0' };
    const gone = 'none; 1.0.0 blocked';
    const states = { ...kept, 'evil/loader': gone, 'evil/payload': gone };
    expect(await statesIn(registry.path)).toEqual(states);
    const locks = registry.locks();
    for (const options of runs) await registry.refresh(options);
    expect([await statesIn(registry.path), codesOf(await registry.check())]).toEqual([states, []]);
    expect(registry.locks()).toEqual(locks);
  },
);
