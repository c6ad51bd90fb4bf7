import { join } from 'node:path';

import { expect, test } from 'vitest';
import { init } from '../../src/index.ts';
import { run } from '../support/command.js';
import { folderWith, listFiles, PROJECT, readText } from '../support/files.js';
import { program } from '../support/gitea.js';

const written = ['github', 'gitea'].map((ci) => {
  const path = folderWith();
  init(path, { ci });
  return join(path, `.${ci}/workflows`);
});

test.each([
  ...[join(PROJECT, '.github/workflows'), ...written].flatMap((folder) =>
    listFiles(folder).map((name) => [name, folder]),
  ),
  ['publish.yml', join(PROJECT, 'examples/publish-extension')],
])('%s passes actionlint, and would not with a typo', async (name, folder) => {
  const text = readText(folder, name);
  const cwd = folderWith({ 'right.yml': text, 'wrong.yml': text.replace('runs-on', 'run-on') });
  // Later versions of these actions refuse any server but github.com.
  const ignored = folder.includes('.gitea') ? ['-ignore', 'artifact@v3" action is too old'] : [];
  const lint = (file) => run(program('actionlint'), ['-shellcheck=', ...ignored, file], { cwd });
  expect(await lint('right.yml')).toMatchObject({ code: 0, stdout: '' });
  expect((await lint('wrong.yml')).stdout).toContain('run-on');
});
