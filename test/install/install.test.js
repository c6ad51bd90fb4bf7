import { existsSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { install } from '../../src/index.ts';
import { pegboard } from '../support/command.js';
import { codesOf, messagesOf } from '../support/curated.js';
import { fakeEditor, FOR_DESKTOPS, HERE } from '../support/desktops.js';
import { folderWith, listFiles, readJson, readText, writeFiles } from '../support/files.js';
import { dropped, servingFiles } from '../support/served.js';

async function setUp(editorOptions, files = FOR_DESKTOPS) {
  const site = await servingFiles(files);
  const editor = fakeEditor(editorOptions);
  const run = (ids, options) =>
    install(ids, { from: site.url, editor: editor.command, ...options });
  const command = (args, env) =>
    pegboard(['install', ...args, '--from', site.url, '--editor', editor.command], { env });
  return { site, editor, run, command };
}

const chosenIn = ({ extensions }) => extensions.map((it) => `${it.id}@${it.version}`);

test('it installs the bytes of a pack, each after what it needs, and shows progress', async () => {
  const { editor, command } = await setUp();
  const { code, stdout, stderr } = await command(['acme.kit', '--format', 'json']);
  expect(code, stderr).toBe(0);
  const result = JSON.parse(stdout);
  expect(chosenIn(result)).toEqual(
    ['base@1.1.0', 'app@1.0.0', 'tool@1.0.0', 'kit@1.0.0'].map((it) => `acme/${it}`),
  );
  expect(editor.installs().map((it) => it.sha256)).toEqual(
    result.extensions.map((it) => it.sha256),
  );
  expect(stderr).toMatch(/\[4\/4\] Downloading acme.kit 1.0.0\n\[1\/4\] Installing acme.base/);
  expect(existsSync(editor.installs()[0].file)).toBe(false);
});

test.each([
  ['acme.tool', '1.100.0', '1.0.0', 'universal'],
  ['acme.tool', '1.999.0', '2.0.0', 'universal'],
  ['ACME.Tool@prerelease', '1.100.0', '1.5.0', 'universal'],
  ['acme.base@1.0.0', '1.100.0', '1.0.0', 'universal'],
  ['acme.native', '1.100.0', '1.0.0', HERE],
])('a dry run of %s for VS Code %s chooses %s', async (id, editorVersion, version, platform) => {
  const { editor, run } = await setUp({ version: editorVersion });
  const { extensions } = await run([id], { dryRun: true });
  expect(extensions).toMatchObject([{ version, platform, outcome: 'chosen' }]);
  expect(editor.installs()).toEqual([]);
});

test.each([
  ['acme.tool@1.1.0', 'not-installable', 'It sends files away.'],
  ['evil.thing', 'not-installable', 'is blocked'],
  ['acme.tol', 'unknown-plugin', 'is not in the registry'],
  ['acme.native@2.0.0', 'no-release', 'darwin-arm64'],
])('with %s among them, nothing is installed', async (id, code, text) => {
  const { editor, run } = await setUp();
  const result = await run(['acme.app', id]);
  expect(codesOf(result)).toEqual([`error ${code}`]);
  expect(messagesOf(result)).toContain(text);
  expect(editor.installs()).toEqual([]);
});

test('one archive with other bytes stops it before the first install', async () => {
  const { site, editor, run } = await setUp();
  const last = listFiles(site.out).find((path) => /acme\/kit\/.*\.vsix$/.test(path));
  writeFileSync(join(site.out, last), 'other');
  expect(codesOf(await run(['acme.kit']))).toEqual(['error changed-bytes']);
  expect(editor.installs()).toEqual([]);
});

test('a dependency that is there stays, unless its version is blocked', async () => {
  const { run } = await setUp({ installed: ['acme.base@1.0.0', 'Acme.Tool@1.1.0'] });
  expect((await run(['acme.kit'])).extensions).toMatchObject([
    { version: '1.0.0', outcome: 'present' },
    { id: 'acme/app' },
    { version: '1.0.0', replaces: '1.1.0', outcome: 'installed', neededBy: 'acme/kit' },
    { id: 'acme/kit' },
  ]);
});

test('a pack member that does not fit is a warning', async () => {
  const { run } = await setUp(
    {},
    dropped(
      ['acme.kit@1.0.0', { extensionPack: ['acme.mac'] }],
      ['acme.mac@1.0.0', { platform: 'darwin-arm64' }],
    ),
  );
  const result = await run(['acme.kit']);
  expect([chosenIn(result), codesOf(result)]).toEqual([['acme/kit@1.0.0'], ['warning no-release']]);
});

describe('what the editor has built in, or the registry goes without', () => {
  const CHAT = 'GitHub.copilot-chat';
  const agent = dropped(['acme.agent@1.0.0', { extensionDependencies: [CHAT] }]);
  const hosting = { ...agent, ...dropped(`${CHAT}@0.30.0`) };
  const going = (more = '') => ({
    ...agent,
    'pegboard.yaml': `without: [${CHAT}, acme.other]\n${more}`,
  });

  test.each([
    ['absent', '1.116.0', agent, 'built-in'],
    ['in the registry', '1.139.1', hosting, 'built-in'],
    ['under "without"', '1.100.0', going(), 'missing-dependency'],
    ['blocked and under "without"', '1.100.0', going(`block: [${CHAT}]`), 'missing-dependency'],
  ])('a dependency that is %s is skipped for VS Code %s', async (_, version, files, code) => {
    const { editor, run } = await setUp({ version }, files);
    const result = await run(['acme.agent']);
    expect([chosenIn(result), codesOf(result)]).toEqual([['acme/agent@1.0.0'], []]);
    expect(result.notes).toMatchObject([{ code, message: expect.stringMatching(/copilot-chat/) }]);
    expect(editor.installs()).toHaveLength(1);
  });

  test('an older editor still needs it, and one that lacks it can name it', async () => {
    const older = await setUp({ version: '1.115.2' }, agent);
    expect(codesOf(await older.run(['acme.agent']))).toEqual(['error unknown-plugin']);
    const { run } = await setUp({ version: '1.139.1' }, hosting);
    expect(chosenIn(await run(['acme.agent', CHAT]))).toHaveLength(2);
  });

  test('asking for an id under "without" is an error, and only needed ones are published', async () => {
    const { site, run } = await setUp({}, going());
    expect(codesOf(await run([CHAT]))).toEqual(['error unknown-plugin']);
    expect(readText(site.out, 'vscode/extensions.json')).not.toContain('acme.other');
  });

  test('a built-in that is asked for, or that the editor keeps, stops nothing else', async () => {
    const refusal =
      "Extension 'acme.base' is a built-in extension with version '2.0.0' and cannot be downgraded to version '1.1.0'.";
    const { command } = await setUp({ refuses: 'base', refusal });
    const { code, stdout, stderr } = await command(['vscode.yaml', 'acme.app']);
    expect(code, stderr).toBe(0);
    expect(stderr).toMatch(/note vscode.yaml is skipped[^]*note acme.base 1.1.0 is skipped/);
    expect(stdout).toMatch(/Result\nacme.app .* installed\n\n1 extension installed/);
  });
});

test('when the editor refuses one, it says why and what was installed', async () => {
  const { code, stdout, stderr } = await (await setUp({ refuses: 'app' })).command(['acme.app']);
  expect(code).toBe(1);
  expect(stderr).toContain('This extension is not allowed.');
  expect(stdout).toMatch(/acme.base .* installed\nacme.app .* not installed/);
});

test('an editor with a version of its own is asked in its product.json, or by an option', async () => {
  const { editor, run } = await setUp({ version: '2.3.4' });
  await expect(run(['acme.tool'])).rejects.toThrow('--editor-version');
  expect(chosenIn(await run(['acme.tool'], { editorVersion: '1.99.3' }))).toEqual([
    'acme/tool@1.0.0',
  ]);
  writeFiles(editor.folder, { 'resources/app/product.json': '{"vscodeVersion": "1.999.1"}' });
  expect(chosenIn(await run(['acme.tool']))).toEqual(['acme/tool@2.0.0']);
});

test('a wrong address and a missing editor each say what to do', async () => {
  const { site, run } = await setUp();
  expect((await run(['acme.tool'], { from: `${site.url}plugin/` })).problems).toMatchObject([
    { code: 'source-failed', fix: expect.stringContaining('--from') },
  ]);
  await expect(run(['acme.tool'], { editor: 'no-such-editor' })).rejects.toThrow('--editor');
});

test("nothing that cmd.exe or a shell would act on reaches the editor's command line", async () => {
  const { site, editor, command } = await setUp();
  const index = readJson(site.out, 'vscode/extensions.json');
  const base = index.extensions.find(({ name }) => name === 'base');
  base.builds = [{ ...base.builds[0], version: '1.1.0-"&calc&%PATH%^|`id`$(id)/../x' }];
  writeFiles(site.out, { 'vscode/extensions.json': JSON.stringify(index) });
  const TMPDIR = join(folderWith({ 'R&D %USERNAME%/.keep': '' }), 'R&D %USERNAME%');
  expect(await command(['acme.base'], { TMPDIR })).toMatchObject({ code: 0 });
  const [{ args, file }] = editor.installs();
  expect(args.join(' ')).toMatch(/^[-\w. ]+$/);
  expect(basename(file)).toMatch(/^acme\.base-1\.1\.0-/);

  base.name = 'base&calc';
  writeFiles(site.out, { 'vscode/extensions.json': JSON.stringify(index) });
  expect(await command(['acme.tool'])).toMatchObject({ code: 1 });
  expect(await command(['acme.base&calc'])).toMatchObject({ code: 2 });
  expect(editor.installs()).toHaveLength(1);
});

test('on Windows, a .cmd file is run through cmd.exe with each argument quoted', async () => {
  const { site } = await setUp();
  const shell = fakeEditor({ name: 'cmd.exe' });
  const folder = folderWith({
    'windows.mjs': "Object.defineProperty(process, 'platform', { value: 'win32' });",
    'code.cmd': '@echo off\r\n',
  });
  writeFileSync(
    shell.command,
    `#!/bin/sh\necho "$*" >> '${shell.folder}/lines'\ncase "$*" in *--version*) echo 1.100.0; echo x64;; esac\n`,
  );
  const { code, stdout, stderr } = await pegboard(
    ['install', 'acme.native', '--from', site.url, '--editor', join(folder, 'code.cmd')],
    {
      env: {
        comspec: shell.command,
        TEMP: folder,
        NODE_OPTIONS: `--import=${join(folder, 'windows.mjs')}`,
      },
    },
  );
  expect(code, stderr).toBe(0);
  expect(stdout).toContain('win32-x64');
  expect(readText(shell.folder, 'lines')).toMatch(
    /\/c "".*code\.cmd" "--install-extension" "[-\w./]+\.vsix" "--force"/,
  );
});
