import { join } from 'node:path';
import { expect, test } from 'vitest';
import { audit } from '../../src/index.ts';
import { pegboard } from '../support/command.js';
import { codesOf } from '../support/curated.js';
import { fakeEditor, FOR_DESKTOPS } from '../support/desktops.js';
import { folderWith } from '../support/files.js';
import { servingFiles } from '../support/served.js';

const statusesIn = ({ findings }) => findings.map((it) => `${it.status} ${it.id}@${it.version}`);

async function auditOf(files) {
  const { url } = await servingFiles(FOR_DESKTOPS);
  const folder = folderWith(files);
  return audit(
    Object.keys(files).map((it) => join(folder, it)),
    { from: url },
  );
}

test('it asks the editor, and counts as an update only what fits that editor', async () => {
  const { url } = await servingFiles(FOR_DESKTOPS);
  const installed = [
    ...['Acme.App@1.0.0', 'acme.tool@1.0.0', 'acme.native@1.0.0', 'acme.base@1.0.0'],
    ...['evil.thing@3.0.0', 'other.thing@1.0.0', 'acme.kit@9.0.0'],
  ];
  const result = await audit([], { from: url, editor: fakeEditor({ installed }).command });
  expect(statusesIn(result)).toEqual([
    'outdated acme/base@1.0.0',
    'blocked evil/thing@3.0.0',
    'unknown other/thing@1.0.0',
    'unknown acme/kit@9.0.0',
  ]);
  expect(result.checked).toBe(7);
});

test.each([
  ['list.txt', 'acme.app@1.0.0\nacme.tool@1.1.0\n'],
  ['powershell.txt', Buffer.from('\ufeffacme.app@1.0.0\r\nAcme.Tool@1.1.0\r\n', 'utf16le')],
  ['folders.txt', 'acme.app-1.0.0\nacme.tool-1.1.0-linux-x64\n'],
  ['extensions.json', '[\n{"identifier":{"id":"acme.tool"},"version":"1.1.0"}]'],
  ['devcontainer.json', '{"customizations":{"vscode":{"extensions":[\n"acme.tool@1.1.0"]}}}'],
])('it finds the blocked version in %s, with its line', async (name, content) => {
  expect(await auditOf({ [name]: content })).toMatchObject({
    findings: [{ status: 'blocked', id: 'acme/tool', line: 2, reason: 'It sends files away.' }],
    problems: [],
  });
});

test('it says where a list cannot answer', async () => {
  expect(codesOf(await auditOf({ 'a.txt': 'acme.tool\n' }))).toEqual(['warning not-audited']);
  expect(codesOf(await auditOf({ 'a.json': '{"name": "x"}' }))).not.toEqual([]);
  expect(codesOf(await auditOf({ 'a.txt': '' }))).toEqual([]);
});

test('the command names each machine, and fails for a blocked copy but not an outdated one', async () => {
  const { url } = await servingFiles(FOR_DESKTOPS);
  const cwd = folderWith({ 'pc-1.txt': 'acme.base@1.0.0\n', 'pc-2.txt': 'acme.tool@1.1.0\n' });
  const run = (...args) => pegboard(['audit', ...args, '--from', url], { cwd });
  expect(await run('pc-1.txt')).toMatchObject({ code: 0, stderr: '' });
  const { code, stdout } = await run('pc-1.txt', 'pc-2.txt');
  expect(code).toBe(1);
  expect(stdout).toMatch(/blocked +acme.tool +1.1.0 .* pc-2.txt:1 +It sends files away.\noutdated/);
  expect(stdout).toContain('2 extensions checked: 1 blocked, 0 unknown, 1 outdated.');
  expect(await run('pc-3.txt')).toMatchObject({ code: 2 });
});
