import { join } from 'node:path';
import { expect, test } from 'vitest';
import { build, init } from '../../src/index.ts';
import { entries } from '../support/entries.js';
import {
  folderWith,
  listFiles,
  parseYaml,
  readFiles,
  readJson,
  readText,
} from '../support/files.js';
import { checkFiles } from '../support/registry.js';
import { validatorFor } from '../support/schemas.js';

test.each([
  [undefined, '.github/workflows/refresh.yml'],
  ['gitlab', '.gitlab-ci.yml'],
])('a new registry (%s) builds at once', async (ci, workflow) => {
  const path = join(folderWith(), 'new/registry');
  expect(init(path, { ci }).written).toContain(workflow);
  expect(readText(path, workflow)).toMatch(/pegboard-registry@\d+\.\d+\.\d+/);
  expect(await build(path, { out: join(path, 'out') })).toMatchObject({ problems: [], output: {} });
});

test('every commented setting works, and fits the schema that editors are pointed at', async () => {
  const path = folderWith();
  init(path);
  const text = readText(path, 'pegboard.yaml').replace(/^# (?=\w+: )/gm, '');
  expect(Object.keys(parseYaml(text)).length).toBeGreaterThan(10);
  const { problems } = await checkFiles({ 'pegboard.yaml': text, 'policy.schema.json': '{}' });
  expect(problems.map((it) => it.code)).toEqual(['unused-block', 'unused-block']);

  const hints = readJson(path, '.vscode/settings.json')['yaml.schemas'];
  const [config] = Object.keys(hints).map((file) => validatorFor(readJson(path, file)));
  expect([config(parseYaml(text)), config({ titel: 'x' }).length]).toEqual([[], 1]);
});

test('nothing is overwritten or doubled', () => {
  const own = {
    'Pegboard.yml': 'title: Ours',
    '.gitignore': 'ours',
    '.gitlab-ci.yml': 'ours',
    ...entries('acme/tool/1'),
  };
  const path = folderWith(own);
  expect(init(path).kept).toEqual(['Pegboard.yml', '.gitignore', '.gitlab-ci.yml']);
  expect(
    listFiles(path).filter((file) => !(file in own) && !/^\.(pegboard|vscode)\//.test(file)),
  ).toEqual([]);
  for (const [file, text] of Object.entries(own)) expect(readText(path, file)).toBe(text);

  const before = readFiles(path);
  expect([init(path).written, readFiles(path)]).toEqual([[], before]);
});
