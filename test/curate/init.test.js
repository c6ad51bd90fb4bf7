import { join } from 'node:path';
import { expect, test } from 'vitest';
import { build, init } from '../../src/index.ts';
import { pegboard, run } from '../support/command.js';
import { entries } from '../support/entries.js';
import {
  folderWith,
  hashFiles,
  listFiles,
  parseYaml,
  readJson,
  readText,
} from '../support/files.js';
import { checkFiles } from '../support/registry.js';
import { validatorFor } from '../support/schemas.js';

test.each([
  [undefined, '.github/workflows/refresh.yml'],
  ['gitlab', '.gitlab-ci.yml'],
  ['gitea', '.gitea/workflows/refresh.yml'],
])('a new registry (%s) builds at once', async (ci, workflow) => {
  const path = join(folderWith(), 'new/registry');
  expect(init(path, { ci }).written).toContain(workflow);
  expect(readText(path, workflow)).toContain('bash .pegboard/install.sh');
  expect(readText(path, workflow)).not.toContain('pegboard-registry');
  expect(await build(path, { out: join(path, 'out') })).toMatchObject({ problems: [], output: {} });
});

test('every commented setting works, and fits the schema that editors are pointed at', async () => {
  const path = folderWith();
  init(path);
  const text = readText(path, 'pegboard.yaml').replace(/^# (?=\w+: )/gm, '');
  expect(Object.keys(parseYaml(text)).length).toBeGreaterThan(10);
  const { problems } = await checkFiles({ 'pegboard.yaml': text, 'policy.schema.json': '{}' });
  expect(problems.map((it) => it.code)).toEqual(['not-locked', ...Array(3).fill('unused-block')]);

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
    listFiles(path).filter(
      (file) => !(file in own) && !/^\.(gitattributes$|pegboard\/|vscode\/)/.test(file),
    ),
  ).toEqual([]);
  for (const [file, text] of Object.entries(own)) expect(readText(path, file)).toBe(text);

  const before = hashFiles(path);
  expect([init(path).written, hashFiles(path)]).toEqual([[], before]);
});

const TARBALL = '.pegboard/pegboard.tgz';

test('the library and the command write the same tarball, which git does not ignore', async () => {
  const [first, cwd] = [folderWith(), folderWith({ '.gitignore': '*.tgz' })];
  init(first);
  await pegboard(['init'], { cwd, env: { TZ: 'Asia/Tokyo' } });
  expect(hashFiles(cwd)[TARBALL]).toBe(hashFiles(first)[TARBALL]);
  const { stdout } = await run('sh', ['-c', 'git init -q && git add -A && git ls-files'], { cwd });
  expect(stdout).toContain(TARBALL);
});
