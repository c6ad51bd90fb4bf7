// Harmless code: the extensions that come with two versions of code-server.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zip } from '../support/archives.js';
import { pegboard } from '../support/command.js';
import {
  folderWith,
  PROJECT,
  readFiles,
  readJson,
  readText,
  writeFiles,
} from '../support/files.js';

const builtInsOf = (editor) =>
  join(PROJECT, 'test/clients/node_modules', editor, 'lib/vscode/extensions');

/** Each as an archive in `registry`. Built-ins keep their version from one release to the next, so they get this one. */
function dropBuiltIns(registry, editor, version) {
  const folder = builtInsOf(editor);
  const names = readdirSync(folder).filter((it) => existsSync(join(folder, it, 'package.json')));
  for (const name of names) {
    const files = readFiles(join(folder, name));
    files['package.json'] = JSON.stringify({
      ...JSON.parse(files['package.json']),
      publisher: 'built-in',
      name,
      version,
    });
    const members = Object.entries(files).map(([path, bytes]) => [`extension/${path}`, bytes]);
    writeFiles(registry, {
      [`plugins/${name}-${version}.vsix`]: zip(Object.fromEntries(members), { level: 0 }),
    });
  }
  return names;
}

test(
  'no built-in raises an alarm, and the manual has the share of their updates that wait',
  { timeout: 300_000 },
  async () => {
    const registry = folderWith({ 'pegboard.yaml': 'review: changes' });
    const older = dropBuiltIns(registry, 'code-server-old', '1.0.0');
    const newer = dropBuiltIns(registry, 'code-server', '2.0.0');
    const { stdout, stderr } = await pegboard([
      'review',
      '--registry',
      registry,
      '--format',
      'json',
    ]);
    expect(stderr).toBe('');
    expect(
      JSON.parse(stdout).waiting.map(({ id, reasons }) => `${id}: ${reasons.join(' ')}`),
    ).toEqual([
      'built-in/git: Against 1.0.0, it gains the capability "terminal".',
      'built-in/markdown-language-features: Against 1.0.0, it gains the capability "eval".',
      expect.stringMatching(
        /^built-in\/microsoft-authentication: Against 1.0.0, it gains the capability "native". [^:]*binary/,
      ),
      'built-in/typescript-language-features: Against 1.0.0, it gains the capability "install-extensions".',
    ]);

    const pairs = newer.filter((it) => older.includes(it));
    const withCode = pairs.filter((it) => {
      const { main, browser } = readJson(builtInsOf('code-server'), it, 'package.json');
      return main ?? browser;
    });
    const manual = readText(PROJECT, 'docs/reference/review.md');
    expect(manual).toContain(`0 of ${older.length + newer.length}`);
    expect(manual).toContain(`4 of ${pairs.length}`);
    expect(manual).toContain(`4 of ${withCode.length}`);
  },
);
