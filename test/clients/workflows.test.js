import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { createLinter } from 'actionlint';
import { expect, test } from 'vitest';
import { run } from '../support/command.js';
import { folderWith, listFiles, PROJECT, readText, writeFiles } from '../support/files.js';

const WORKFLOWS = join(PROJECT, '.github/workflows');

const TEMPLATES = join(PROJECT, 'templates');

test.each([
  ...listFiles(WORKFLOWS).map((name) => [name, WORKFLOWS]),
  ...listFiles(TEMPLATES)
    .filter((name) => /^github.*yml$/.test(name))
    .map((name) => [name, TEMPLATES]),
  ['publish.yml', join(PROJECT, 'examples/publish-extension')],
])('%s passes actionlint, and would not with a typo', async (name, folder) => {
  const text = readText(folder, name);
  expect((await createLinter())(text, name)).toEqual([]);
  expect((await createLinter())(text.replace('runs-on', 'run-on'), name)).not.toEqual([]);
});

test('a changed lock, and nothing else, is pushed and proposed with the report', async () => {
  // Real git; gh only notes how it was called.
  const cwd = folderWith({ 'bin/gh': '#!/bin/sh\necho "$*" >>gh.log\n', 'report.md': '# Report' });
  chmodSync(join(cwd, 'bin/gh'), 0o755);
  const env = { PATH: `${cwd}/bin:${process.env.PATH}`, GITHUB_STEP_SUMMARY: 'summary.md' };
  const git = async (words) => (await run('git', words.split(' '), { cwd })).stdout;
  const propose = async () =>
    (await run(join(PROJECT, 'templates/github-propose.sh'), ['lock', 'report.md'], { cwd, env }))
      .code;
  for (const words of ['init', 'init --bare origin.git', 'remote add origin origin.git'])
    await git(words);

  expect([await propose(), await git('-C origin.git branch')]).toEqual([0, '']);
  writeFiles(cwd, { 'lock/acme/tool.json': '{}' });
  expect(await propose()).toBe(0);
  expect(await git('-C origin.git ls-tree -r --name-only pegboard/refresh')).toBe(
    'lock/acme/tool.json\n',
  );
  expect(readText(cwd, 'gh.log')).toMatch(
    /^pr create --head pegboard\/refresh .* --body-file report\.md$/m,
  );
});
