import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { table } from '../../src/cli/report/columns.ts';
import { paintFor } from '../../src/cli/report/paint.ts';
import { vsix } from '../support/archives.js';
import { pegboard } from '../support/command.js';
import { pinTo, withTool } from '../support/decided.js';
import { entries } from '../support/entries.js';
import { folderWith, listFiles } from '../support/files.js';
import { dropped } from '../support/served.js';

test('list prints an aligned table, and JSON for scripts', async () => {
  const { registry } = await withTool();
  registry.write({
    ...pinTo('10.1.0'),
    ...entries('a/b/1'),
    ...dropped(['our.pack@1.0.0', { extensionPack: ['acme.tool'] }]),
  });
  registry.configure({ block: ['a.b', 'acme.tool@10.0'] });
  expect((await pegboard(['list', registry.path])).stdout.split('\n')).toEqual([
    'Plug-in    Latest  Source   Needed by  Withheld',
    'a/b        none    entry               all (blocked)',
    'acme/tool  10.1.0  openvsx  our/pack   10.2.0 (pin); 10.0.0 (blocked)',
    'our/pack   1.0.0   archive',
    '',
    '3 plug-ins.',
    '',
  ]);
  const { stdout } = await pegboard(['list', registry.path, '--format', 'json']);
  expect(JSON.parse(stdout).plugins[1]).toEqual({
    id: 'acme/tool',
    latest: '10.1.0',
    source: 'openvsx:acme.tool',
    neededBy: ['our/pack'],
    versions: ['10.1.0'],
    withheld: [
      { version: '10.2.0', reason: 'pin' },
      { version: '10.0.0', reason: 'blocked' },
    ],
    blocked: false,
  });
});

test('a table has colour only on a terminal, stays aligned, and shows no control character of a cell', () => {
  const rows = [[{ text: 'a\x1b[2J', style: 'red' }, 'b']];
  const lines = (stream, env) => table(['One', 'Two'], rows, paintFor(stream, env));
  const plain = ['One    Two', 'a\uFFFD[2J  b'];
  expect([lines({}, {}), lines({ isTTY: true }, { NO_COLOR: '1' })]).toEqual([plain, plain]);
  expect(lines({ isTTY: true }, {})[1]).toContain('\x1b[31m');
  expect(lines({ isTTY: true }, {}).map(stripVTControlCharacters)).toEqual(plain);
});

test.each([
  [['list'], 1, 'yaml-syntax'],
  [['outdated', '--format', 'json'], 1, 'yaml-syntax'],
  [['remove', 'acme.toll'], 2, 'Did you mean "acme.tool"?'],
  [['block', 'acme'], 2, 'publisher.*'],
  [['refresh', 'redhat.java'], 2, 'pegboard refresh --only redhat.java'],
])('%j exits with %i', async (args, code, text) => {
  const cwd = folderWith({ ...entries('acme/tool/1'), 'plugins/acme/broken/1/meta.yaml': '[' });
  expect(await pegboard(args, { cwd })).toEqual({
    code,
    stdout: '',
    stderr: expect.stringContaining(text),
  });
});

test('--help groups the commands by task', async () => {
  const { stdout } = await pegboard(['--help']);
  expect(stdout).toMatch(
    /\nDecide what is in it:\n {2}list.*outdated.*add.*remove.*block.*\nKeep it current:/s,
  );
  expect(stdout).not.toContain('Commands:');
});

test('add refuses other bytes under a version that is there, and says when a pin holds one back', async () => {
  const { registry, bytes } = await withTool(['1.0.0'], {
    files: { ...dropped('acme.own@1.0.0'), ...pinTo('1.0.0') },
  });
  const add = (content) =>
    pegboard(
      ['add', join(folderWith({ 'a.vsix': content }), 'a.vsix'), '--registry', registry.path],
      { env: registry.env },
    );
  const before = listFiles(registry.path);
  for (const id of ['acme.own', 'acme.tool'])
    expect(await add(vsix(`${id}@1.0.0`, { description: 'Other' }))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Raise the version'),
    });
  expect([(await add(vsix('acme.own@1.0.0'))).code, listFiles(registry.path)]).toEqual([0, before]);
  expect((await add(bytes['1.0.0'])).code).toBe(0);
  expect(await add(vsix('acme.tool@2.0.0'))).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('[held-back]'),
  });
});
