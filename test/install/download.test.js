import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { install, UsageError } from '../../src/index.ts';
import { codesOf, curated, messagesOf } from '../support/curated.js';
import { folderWith, hashFiles, listFiles, PROJECT, readText } from '../support/files.js';
import { dropped } from '../support/served.js';

const TARGET = { vscode: '1.100.0', platform: 'linux-arm64' };
const FILES = dropped(
  ['acme.app@1.0.0', { extensionDependencies: ['acme.base'], extensionPack: ['acme.extra'] }],
  'acme.base@1.0.0',
  'acme.tool@1.0.0',
  'acme.tool@1.1.0',
  ['acme.tool@2.0.0', { engine: '^1.120.0' }],
  ['acme.native@1.0.0', { platform: 'linux-arm64' }],
  ['acme.native@1.0.0', { platform: 'linux-x64' }],
);
const fileWith = (text, name = 'list.txt') => join(folderWith({ [name]: text }), name);
const chosenIn = ({ extensions }) => extensions.map((it) => `${it.id}@${it.version}`);

let from;
beforeAll(async () => {
  ({ out: from } = await curated(FILES, { without: ['acme.extra'], clients: ['vscode'] }).build());
});

test('the saved list gives the same bytes after the registry has moved on, or says why it cannot', async () => {
  const first = folderWith();
  await install(['acme.app', 'acme.tool', 'acme.native'], { from, download: first, ...TARGET });
  expect(listFiles(first)).toEqual([
    'acme.app-1.0.0.vsix',
    'acme.base-1.0.0.vsix',
    'acme.native-1.0.0-linux-arm64.vsix',
    'acme.tool-1.1.0.vsix',
    'extensions.txt',
  ]);
  const saved = hashFiles(first);

  const later = curated(
    {
      ...FILES,
      ...dropped('acme.base@1.5.0', 'acme.extra@1.0.0', [
        'acme.app@1.0.0',
        { platform: 'linux-arm64' },
      ]),
      'plugins/acme/tool/latest.txt': '1.0.0',
    },
    { clients: ['vscode'] },
  );
  const { out } = await later.build();
  const list = join(first, 'extensions.txt');
  const second = folderWith();
  expect(codesOf(await install([], { from: out, list, download: second }))).toEqual([]);
  expect(hashFiles(second)).toEqual(saved);

  later.write(dropped(['acme.base@1.0.0', { files: { other: 'bytes' } }]));
  rmSync(join(later.path, 'plugins/acme.native@1.0.0-linux-arm64.vsix'));
  rmSync(join(later.path, 'plugins/acme.native@1.0.0-linux-x64.vsix'));
  later.configure({ block: [{ id: 'acme.tool@1.1.0', reason: 'It leaks.' }] });
  await later.build({ out });
  const failed = await install([], { from: out, list, download: first });
  expect(failed.problems.map((it) => `${it.line} ${it.code}`)).toEqual([
    '3 changed-bytes',
    '7 not-installable',
    '9 no-release',
  ]);
  expect(messagesOf(failed)).toMatch(/acme\.tool 1\.1\.0 is blocked: "It leaks\."/);
  expect(hashFiles(first)).toEqual(saved);

  // The folder must not keep the blocked archive.
  writeFileSync(join(first, 'own.vsix'), '');
  await install(['acme.tool'], { from: out, download: first, ...TARGET });
  expect(listFiles(first)).toEqual(['acme.tool-1.0.0.vsix', 'extensions.txt', 'own.vsix']);
});

test('a list of exact versions in format 1 opens whole', async () => {
  const list = join(PROJECT, 'test/fixtures/exact-list-format-1/extensions.txt');
  const { problems } = await install([], { from, list, download: folderWith() });
  expect(problems.map((it) => `${it.line} ${it.code}`)).toEqual(['3 changed-bytes']);
});

test.each([
  ['list.txt', 'acme.tool\r\nacme.tool@1.0.0 # old\r\n', ['acme/tool@1.0.0']],
  [
    'extensions.json',
    '{"recommendations":["acme.tool"],"unwantedRecommendations":["acme.app"]}',
    ['acme/tool@1.1.0'],
  ],
  [
    'devcontainer.json',
    '{"customizations":{"vscode":{"extensions":["acme.base","acme.tool","-acme.tool"]}}}',
    ['acme/base@1.0.0'],
  ],
  [
    'policy.json',
    '{"acme.tool":["1.0.0","1.1.0"],"acme.app":false,"*":false}',
    ['acme/tool@1.1.0'],
  ],
  [
    'Dockerfile',
    'FROM scratch\nRUN code-server --install-extension acme.base',
    ['acme/base@1.0.0'],
  ],
])('--list reads %s', async (name, text, expected) => {
  const result = await install([], {
    from,
    list: fileWith(text, name),
    download: folderWith(),
    ...TARGET,
  });
  expect([codesOf(result), chosenIn(result)]).toEqual([[], expected]);
});

test.each([
  ['acme.base\nacme.tol', '2 unknown-plugin'],
  ['acme.tool@1.0.0\nacme.tool@1.1.0', '2 duplicate-entry'],
  ['acme.base\nhttps://example.com/a.vsix', '2 not-installable'],
  [
    '# pegboard-list 1 vscode=1.100.0 platform=linux-x64\n# sha256 abc acme.base@1.0.0 a.vsix\nacme.base@1.0.0',
    '2 invalid-value',
  ],
  ['# pegboard-list 2 vscode=1.100.0 platform=linux-x64\nacme.base@1.0.0', '1 invalid-value'],
])('with the list %j nothing is saved', async (text, expected) => {
  const download = folderWith();
  const { problems } = await install([], { from, list: fileWith(text), download, ...TARGET });
  expect(problems.map((it) => `${it.line} ${it.code}`)).toEqual([expected]);
  expect(listFiles(download)).toEqual([]);
});

test.each([
  [{ platform: undefined }, 'give --vscode and --platform'],
  [{ platform: 'linux-amd64' }, 'Did you mean "linux-x64"?'],
  [{ vscode: '4.100.2' }, 'For code-server'],
  [{ vscode: 'latest' }, 'not a version of VS Code'],
  [{ editor: 'code' }, 'runs no editor'],
  [{ download: undefined }, 'Leave out --platform'],
  [{ from: 'no/such' }, 'neither a folder nor an address'],
])('%j is wrong usage', async (options, text) => {
  const run = install(['acme.base'], { from, download: folderWith(), ...TARGET, ...options });
  await expect(run).rejects.toThrow(UsageError);
  await expect(run).rejects.toThrow(text);
});

test("a list of the user's own in the folder is not replaced", async () => {
  const download = folderWith({ 'extensions.txt': 'acme.base # ours' });
  await expect(install(['acme.base'], { from, download, ...TARGET })).rejects.toThrow(
    'would be replaced',
  );
  expect(readText(download, 'extensions.txt')).toBe('acme.base # ours');
});
