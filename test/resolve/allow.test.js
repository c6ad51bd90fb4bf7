import { join } from 'node:path';
import { expect, test } from 'vitest';
import { allowListsOf } from '../../src/emit/gallery/allow-lists.ts';
import { galleryExtensionsOf } from '../../src/emit/gallery/extensions.ts';
import { audit, install, list } from '../../src/index.ts';
import { codesOf, curated, following, messagesOf } from '../support/curated.js';
import { fakeEditor } from '../support/desktops.js';
import { folderWith } from '../support/files.js';
import { dropped } from '../support/served.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const listsOf = ({ catalog }) => allowListsOf(galleryExtensionsOf(catalog).listed, catalog);
const osv = (id, name, versions) => ({
  id,
  affected: [{ package: { ecosystem: 'VSCode', name }, versions }],
});

test.each([
  [['MS/Pylance', 'any.*'], [], { any: true, 'ms.pylance': true }, []],
  [['any.*'], ['any.bad'], { any: true, 'any.bad': false }, []],
  [['any.*'], ['any.bad@1.x'], { any: true, 'any.bad': false }, ['warning denied-whole']],
  [['any.one'], ['any.one@1.0.0'], { 'any.one': false }, ['warning denied-whole']],
  [['any.one'], ['any.*'], { any: false, 'any.one': false }, ['warning unused-allow']],
  [
    ['microsoft.*'],
    ['ms.one@1.0.0'],
    { microsoft: true, 'ms.one': false },
    ['warning unused-block'],
  ],
])('allow %j with block %j', async (allow, block, rules, codes) => {
  const result = await curated({}, { allow, block }).check();
  expect(codesOf(result)).toEqual(codes);
  for (const list of Object.values(listsOf(result))) expect(list).toEqual({ ...rules, '*': false });
});

test('the registry decides the versions of what it hosts, whatever is allowed', async () => {
  const files = dropped('any.one@1.0.0', 'any.one@1.1.0', 'any.two@1.0.0');
  const result = await curated(files, {
    allow: ['any.*', 'any.two'],
    block: ['any.one@1.1.0'],
  }).check();
  expect(codesOf(result)).toEqual(['warning unused-allow']);
  expect(listsOf(result)['allowed-versions']).toEqual({
    any: true,
    'any.one': ['1.0.0'],
    'any.two': ['1.0.0'],
    '*': false,
  });
});

test('an advisory wins over allow, for an id, a version and a publisher, unless it is ignored', async () => {
  const from = ['osv.json', 'control.json'];
  const registry = curated(
    {
      'osv.json': JSON.stringify([
        osv('MAL-1', 'any.some', ['1.0.0']),
        osv('MAL-2', 'other.one', ['1.0.0']),
      ]),
      'control.json': JSON.stringify({ malicious: ['ms.pylance', 'taken', 'any.whole'] }),
    },
    { allow: ['any.*', 'ms.pylance', 'taken.*'], advisories: { from } },
  );
  await registry.refresh();
  const result = await registry.check();
  expect(listsOf(result)['allowed-extensions']).toEqual({
    any: true,
    'any.some': false,
    'any.whole': false,
    'ms.pylance': false,
    taken: false,
    '*': false,
  });
  expect((await list(registry.path)).allowed).toEqual(['any/*']);
  expect(messagesOf(result)).toMatch(/deny every version of any\.some/);
  expect(codesOf(result).filter((it) => it === 'warning advisory')).toHaveLength(4);

  registry.configure({
    advisories: { from, ignore: ['MAL-1', 'ms.pylance', 'any.whole', 'taken.*'] },
  });
  expect(listsOf(await registry.check())['allowed-extensions']).toEqual({
    any: true,
    'ms.pylance': true,
    taken: true,
    '*': false,
  });
});

test('an allowed dependency is not fetched or missed, and one that is hosted already stays', async () => {
  const openvsx = await startOpenVsx();
  for (const release of ['ms.base@1.0.0', 'ms.pylance@1.0.0']) openvsx.publish(release);
  openvsx.publish('acme.app@1.0.0', { extensionDependencies: ['ms.base'] });
  const registry = curated(following('acme.app'), { openvsx });
  await registry.refresh();
  registry.configure({ allow: ['ms.*'], block: ['ms.bad@1.0.0'] });
  openvsx.publish('acme.app@1.1.0', { extensionDependencies: ['ms.base', 'ms.pylance'] });
  expect(codesOf(await registry.refresh({ prune: true }))).toEqual([]);
  expect(Object.keys(registry.locks())).toEqual(['acme/app.json', 'ms/base.json']);

  const { out, ...built } = await registry.build();
  expect(codesOf(built)).toEqual(['warning denied-whole']);
  const options = { from: out, editor: fakeEditor().command };
  const installed = await install(['acme.app'], options);
  expect(installed.extensions.map((it) => `${it.id} ${it.outcome}`)).toEqual([
    'ms/base installed',
    'acme/app installed',
  ]);
  expect(codesOf(installed)).toEqual(['warning hosted-elsewhere']);
  expect(codesOf(await install(['ms.bad'], options))).toEqual(['error not-installable']);

  const list = [
    'ms.pylance@9.0.0',
    'ms.bad@1.0.0',
    'ms.bad@2.0.0',
    'ms.base@9.0.0',
    'other.one@1.0.0',
  ];
  const { findings } = await audit([join(folderWith({ 'a.txt': list.join('\n') }), 'a.txt')], {
    from: out,
  });
  expect(findings.map((it) => `${it.id} ${it.version} ${it.status}`)).toEqual([
    'ms/bad 1.0.0 blocked',
    'ms/bad 2.0.0 blocked',
    'ms/base 9.0.0 unknown',
    'other/one 1.0.0 unknown',
  ]);
});
