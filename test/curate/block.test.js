import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { block, check, init, UsageError } from '../../src/index.ts';
import { COMMAND, run } from '../support/command.js';
import { codesOf } from '../support/curated.js';
import { statesIn } from '../support/decided.js';
import { entries } from '../support/entries.js';
import { folderWith, PROJECT, readText } from '../support/files.js';

const TOOL = entries('a/b/1.0.0', 'a/b/2.0.0');

async function blocked(before, options) {
  const path = folderWith({ ...TOOL, 'pegboard.yaml': before });
  const result = await block(path, 'a.b@2.x', options);
  expect(result.outcome, JSON.stringify(result.problems)).toBe('written');
  expect(await statesIn(path)).toEqual({ 'a/b': '1.0.0; 2.0.0 blocked' });
  return readFileSync(join(path, 'pegboard.yaml'));
}

const EDITS = [
  ['', 'block:\n  - a.b@2.x\n'],
  ['# Ours', '# Ours\nblock:\n  - a.b@2.x'],
  [
    'title:   Ours  # why\n\n# block: [x.y]\n',
    'title:   Ours  # why\n\n# block: [x.y]\nblock:\n  - a.b@2.x\n',
  ],
  ['---\n  title: Ours\n...\n', '---\n  title: Ours\n  block:\n    - a.b@2.x\n...\n'],
  ['description: |\n  Two\n  lines\n', 'description: |\n  Two\n  lines\nblock:\n  - a.b@2.x\n'],
  ['block: # none yet\ntitle: Ours\n', 'block: # none yet\n  - a.b@2.x\ntitle: Ours\n'],
  ['block: ~\n', 'block: [a.b@2.x]\n'],
  ['block: x.y # one\n', 'block: [x.y, a.b@2.x] # one\n'],
  ['block: [] # none\n', 'block: [a.b@2.x] # none\n'],
  ["block: [ 'x.y', ]\n", "block: [ 'x.y', a.b@2.x, ]\n"],
  [
    'block: [ # bad\n    x.y # first\n  ]\n',
    'block: [ # bad\n    a.b@2.x,\n    x.y # first\n  ]\n',
  ],
  [
    'block:\n-   x.y  # first\n\n# Name\ntitle: Café\n',
    'block:\n-   x.y  # first\n-   a.b@2.x\n\n# Name\ntitle: Café\n',
  ],
  ['block:\n\t- x.y\n', 'block:\n\t- x.y\n\t- a.b@2.x\n'],
  [
    'block:\n    - id: x.y\n      reason: >\n        Long\n\nmirror: no\n',
    'block:\n    - id: x.y\n      reason: >\n        Long\n    - a.b@2.x\n\nmirror: no\n',
  ],
  ['{\n  "title": "Ours"\n}\n', '{\n  "block": ["a.b@2.x"],\n  "title": "Ours"\n}\n'],
  ['{"block": ["x.y"]}', '{"block": ["x.y", "a.b@2.x"]}'],
];

test.each(EDITS)('%j becomes %j', async (before, after) => {
  expect(String(await blocked(before))).toBe(after);
});

test.each([
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['CR', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
  ['a byte-order mark', (text) => Buffer.from(`\uFEFF${text}`)],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
  ['UTF-16LE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
])('every edit keeps %s', async (_, encode) => {
  for (const [before, after] of EDITS.filter(([text]) => text.includes('\n')))
    expect(await blocked(encode(before)), before).toEqual(encode(after));
});

test.each(['a: b # c', 'Two\nlines, "quoted" }', 'null', '1.10', 'Ünï\u2028😀'])(
  'the reason %j stays that text, also in a file that is not Unicode',
  async (reason) => {
    for (const before of ['block: [x.y]\n', Buffer.from('title: Café\n', 'latin1')]) {
      const path = folderWith({ ...TOOL, 'pegboard.yaml': await blocked(before, { reason }) });
      expect((await check(path)).catalog.blocked.records.at(-1).reason).toBe(reason);
    }
  },
);

test('a block that is there is not doubled, but gets its reason', async () => {
  const path = folderWith({ ...TOOL, 'pegboard.yaml': 'block:\n  - A/B@2.x # urgent\n' });
  expect((await block(path, 'a.b@2.x')).outcome).toBe('unchanged');
  for (const reason of ['Leaks', 'Crashes']) await block(path, 'a.b@2.x', { reason });
  expect(readText(path, 'pegboard.yaml')).toBe(
    'block:\n  - { id: a.b@2.x, reason: Crashes } # urgent\n',
  );
});

test.each([
  ['block: &list [x.y]\nwithout: *list\n', 'invalid-value'],
  ['block: [x.y\n', 'yaml-syntax'],
])('%j is left as it is, with an error', async (text, code) => {
  const path = folderWith({ ...TOOL, 'pegboard.yaml': text });
  const result = await block(path, 'a.b');
  expect([result.outcome, codesOf(result), readText(path, 'pegboard.yaml')]).toEqual([
    undefined,
    [`error ${code}`],
    text,
  ]);
});

test('it says what it withdraws, what matches nothing, and what stops the build', async () => {
  const path = folderWith({ ...TOOL, 'plugins/a/broken/1/meta.yaml': '[' });
  init(path, { ci: 'none' });
  const result = await block(path, 'a.b@>1');
  expect(result.affected).toMatchObject([{ id: 'a/b', lost: ['2.0.0'], latest: '1.0.0' }]);
  expect(codesOf(result)).toEqual(['error yaml-syntax']);
  expect((await block(path, 'a.b@3')).problems[0].message).toContain(
    'The versions are 2.0.0, 1.0.0',
  );
  await expect(block(path, 'a.b@1\ntitle: x')).rejects.toThrow(UsageError);
  await expect(block(folderWith({ 'notes.txt': '' }), 'a.b')).rejects.toThrow('--registry');
});

test('a linked file stays a link, with its permissions, and blocks at the same time all arrive', async () => {
  const path = folderWith({ ...TOOL, 'config/real.yaml': 'title: Ours\n' });
  symlinkSync('config/real.yaml', join(path, 'pegboard.yml'));
  chmodSync(join(path, 'config/real.yaml'), 0o660);
  await Promise.all(
    ['x.a', 'x.b', 'x.c'].map((id) =>
      run(process.execPath, [COMMAND, 'block', id, '--registry', path]),
    ),
  );
  expect(readText(path, 'config/real.yaml').match(/x\.\w/g).sort()).toEqual(['x.a', 'x.b', 'x.c']);
  expect(lstatSync(join(path, 'pegboard.yml')).isSymbolicLink()).toBe(true);
  expect(statSync(join(path, 'pegboard.yml')).mode & 0o777).toBe(0o660);
});

test('killed before the new file is in place, it leaves the old one', async () => {
  const path = folderWith({ ...TOOL, 'pegboard.yaml': 'title: Ours\n' });
  const args = [
    '--import',
    join(PROJECT, 'test/support/kill-at.js'),
    COMMAND,
    'block',
    'a.b',
    '--registry',
    path,
  ];
  expect((await run(process.execPath, args, { env: { KILL_AT: '1' } })).code).toBe('SIGKILL');
  expect([readText(path, 'pegboard.yaml'), codesOf(await check(path))]).toEqual([
    'title: Ours\n',
    [],
  ]);
  expect((await block(path, 'a.b')).outcome).toBe('written');
});
