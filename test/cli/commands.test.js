import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildWithCommand, pegboard, serveWithCommand } from '../support/command.js';
import { entries, TOOL_PATH, toolWith } from '../support/entries.js';
import { folderWith, PROJECT, readJson } from '../support/files.js';

const BROKEN = toolWith('512Mi', '512');
const UNTIDY = toolWith('category:', 'catgory:');
const inFolder = (files, ...args) => pegboard(args, { cwd: folderWith(files) });

describe('check', () => {
  test('shows a problem with its place, a code frame and the fix', async () => {
    expect(await inFolder(BROKEN, 'check')).toEqual({
      code: 1,
      stdout: 'Found 1 error, 0 warnings.\n',
      stderr: `${join(TOOL_PATH)}:16:20 error "512" is only 512 bytes, too little for a container to start. [invalid-quantity]
  14 |     - name: tool
  15 |       image: quay.io/acme/tool:1.0
  16 |       memoryLimit: 512
     |                    ^
  Fix: Write 512Mi (powers of 1024) or 512M (powers of 1000).

`,
    });
  });

  test('passes with warnings, unless strict', async () => {
    expect(await inFolder(UNTIDY, 'check')).toMatchObject({
      code: 0,
      stdout: 'Checked 1 plug-in (1 version): 0 errors, 1 warning.\n',
    });
    expect((await inFolder(UNTIDY, 'check', '--strict')).code).toBe(1);
  });

  test('writes JSON alone to standard output', async () => {
    const { code, stdout, stderr } = await inFolder(UNTIDY, 'check', '--format', 'json');
    expect([code, stderr]).toEqual([0, '']);
    expect(JSON.parse(stdout)).toEqual({
      problems: [
        {
          file: TOOL_PATH,
          line: 8,
          column: 1,
          severity: 'warning',
          code: 'unknown-key',
          message: '"catgory" is not a known key here.',
          fix: 'Did you mean "category"?',
        },
      ],
    });
  });

  test('annotates for GitHub, with the path from the working folder', async () => {
    const { stdout } = await inFolder(
      { 'a,b/pegboard.yaml': 'baseUrl: "50%\\n::error::x"' },
      'check',
      'a,b',
      '--format',
      'github',
    );
    const [annotation, ...rest] = stdout.trim().split('\n');
    expect(annotation).toMatch(
      /^::error file=a%2Cb\/pegboard.yaml,line=1,col=10,title=invalid-url::"50%25/,
    );
    expect(rest).toEqual(['Found 1 error, 0 warnings.']);
  });

  test('lets no control character of an entry reach the terminal', async () => {
    const { stderr } = await inFolder(toolWith('Language', '\x1b[2J\x9b\u202e'), 'check');
    expect(stderr).toContain('[2J');
    expect(stderr.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  });

  test('finds the sample registry by itself, and only its review warns', async () => {
    const { code, stderr } = await pegboard(['check'], { cwd: PROJECT });
    expect(code).toBe(0);
    expect(new Set(stderr.match(/(?<= warning .*\[)[-a-z]+(?=\]$)/gm))).toEqual(
      new Set(['not-inspected', 'waiting']),
    );
  });
});

describe('build', () => {
  test('writes out/ in the working folder, and rewrites nothing the second time', async () => {
    const cwd = folderWith(entries('acme/tool/1'));
    const args = ['build', '--offline', '--base-url', 'https://example.com/sub'];
    expect((await pegboard(args, { cwd })).stdout).toMatch(
      /^Built 1 plug-in \(1 version\) into out: \d+ files written/,
    );
    expect(readJson(cwd, 'out/v3/plugins/index.json')[0].links.self).toBe(
      '/sub/v3/plugins/acme/tool/1/',
    );
    expect((await pegboard(args, { cwd })).stdout).toContain(': 0 files written');
  });

  test('exits with 1 on an error, and writes nothing', async () => {
    const cwd = folderWith(BROKEN);
    const { code, stdout, stderr } = await pegboard(['build'], { cwd });
    expect([code, stdout, existsSync(join(cwd, 'out'))]).toEqual([1, '', false]);
    expect(stderr).toContain('Nothing was written.');
  });
});

test('serve prints its address, explains a busy port, and ends cleanly', async () => {
  const out = await buildWithCommand(folderWith(entries('acme/tool/1')));
  const server = await serveWithCommand(out, ['--base-url', 'https://example.com/sub/']);
  try {
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/sub\/$/);
    expect((await fetch(server.url)).status).toBe(200);
    const second = await pegboard(['serve', out, '--port', new URL(server.url).port]);
    expect(second).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('choose another with --port'),
    });
  } finally {
    expect(await server.stop()).toBe(0);
  }
});

test.each([
  [[], 'Usage:'],
  [['biuld'], 'Did you mean build?'],
  [['check', 'nowhere'], 'is not a folder'],
  [['check', '--format', 'xml'], 'text, json, github'],
  [['build', '--base-url', 'example.com'], 'cannot be the address'],
  [['build', '--out', '.'], 'Choose another --out'],
  [['serve', '--port', 'eighty'], '0 to 65535'],
  [['serve'], 'Run "pegboard build" first'],
])('wrong usage exits with 2: %j', async (args, hint) => {
  const { code, stdout, stderr } = await inFolder(entries('acme/tool/1'), ...args);
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toContain(hint);
});

test('--version prints the version', async () => {
  expect(await pegboard(['--version'])).toMatchObject({
    code: 0,
    stdout: `${readJson(PROJECT, 'package.json').version}\n`,
  });
});
