import { applyPatch } from 'diff';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { init } from '../../src/index.ts';
import { pegboard } from '../support/command.js';
import {
  folderWith,
  hashFiles,
  PROJECT,
  readFiles,
  readText,
  writeFiles,
} from '../support/files.js';

const TARBALL = '.pegboard/pegboard.tgz';
const [REFRESH, DEPLOY] = ['refresh', 'deploy'].map((it) => `.github/workflows/${it}.yml`);
const SCRIPTS = ['.pegboard/refresh.sh', '.pegboard/propose.sh'];

const upgrade = (path) => init(path, { upgrade: true });
const edit = (path, file) => writeFiles(path, { [file]: `${readText(path, file)}# Ours\n` });

function started(ci) {
  const path = folderWith();
  init(path, { ci });
  return path;
}

/** The workflows and scripts that 6b9a610 wrote. */
const earlier = (ci) =>
  folderWith({
    ...readFiles(join(PROJECT, 'test/fixtures/workflows-with-scripts', ci)),
    [TARBALL]: 'older',
  });

test.each([
  ['github', '\n'],
  ['gitlab', '\r\n'],
])(
  'earlier workflows for %s become those of a new registry, and their scripts go',
  (ci, lineEnd) => {
    const path = earlier(ci);
    for (const [file, text] of Object.entries(readFiles(path)))
      writeFiles(path, { [file]: String(text).replaceAll('\n', lineEnd) });
    expect(upgrade(path)).toMatchObject({ removed: SCRIPTS, differences: [], warnings: [] });
    expect(hashFiles(started(ci))).toMatchObject(hashFiles(path));
    expect(upgrade(path)).toMatchObject({ written: [], removed: [] });
  },
);

test('an edited workflow stays, and the difference that is shown makes it the new one', () => {
  const path = earlier('gitlab');
  edit(path, '.gitlab-ci.yml');
  const ours = readText(path, '.gitlab-ci.yml');
  const { differences, removed } = upgrade(path);
  expect([readText(path, '.gitlab-ci.yml'), differences.length, removed]).toEqual([ours, 1, []]);
  // It still calls the scripts, and so gets the new proposal through them.
  expect(readText(path, SCRIPTS[1])).toContain('pegboard propose');

  writeFiles(path, { '.gitlab-ci.yml': applyPatch(ours, differences[0]) });
  expect(upgrade(path)).toMatchObject({ differences: [], removed: SCRIPTS });
});

test('edited scripts stay, both of them', () => {
  const path = earlier('github');
  for (const file of [REFRESH, SCRIPTS[0]]) edit(path, file);
  const scripts = () => SCRIPTS.map((file) => readText(path, file));
  const before = scripts();
  expect([upgrade(path).differences.length, scripts()]).toEqual([3, before]);
});

test('the nightly workflow waits for an edited deploy that it could not call, until the fix is followed', () => {
  const path = earlier('github');
  edit(path, DEPLOY);
  expect(upgrade(path).warnings).toEqual([expect.stringContaining('Add "workflow_call:"')]);
  expect(readText(path, REFRESH)).toContain(SCRIPTS[0]);
  writeFiles(path, { [DEPLOY]: readText(path, DEPLOY).replace('\non:', '$&\n  workflow_call:') });
  expect(upgrade(path)).toMatchObject({ warnings: [], written: [REFRESH] });
});

test('a deleted workflow stays deleted, and one that is not about Pegboard is left alone', () => {
  const path = started('gitea');
  rmSync(join(path, '.gitea/workflows/check.yml'));
  writeFiles(path, { '.github/workflows/check.yml': 'ours' });
  const before = hashFiles(path);
  expect([upgrade(path).differences, hashFiles(path)]).toEqual([[], before]);
});

test('a registry without workflows gets no tarball, not by an upgrade either', () => {
  const path = folderWith();
  init(path, { ci: 'none' });
  expect(init(path, { upgrade: true }).written).toEqual([]);
  expect(existsSync(join(path, TARBALL))).toBe(false);
});

test("another version's files are named, and only --upgrade replaces them", async () => {
  const cwd = folderWith();
  init(cwd);
  expect(init(cwd).warnings).toEqual([]);
  writeFiles(cwd, { '.pegboard/refresh.sh': 'ours', '.github/workflows/check.yml': 'ours' });
  const current = hashFiles(cwd);
  writeFiles(cwd, { [TARBALL]: 'older', '.pegboard/schemas/meta.schema.json': '{}' });

  const { stderr } = await pegboard(['init'], { cwd });
  expect(readText(cwd, TARBALL)).toBe('older');
  const fix = /run "pegboard ([^"]+)"/.exec(stderr)[1];
  expect(await pegboard(fix.split(' '), { cwd })).toMatchObject({ code: 0, stderr: '' });
  expect(hashFiles(cwd)).toEqual(current);
  expect(() => init(folderWith(), { upgrade: true })).toThrow('nothing to upgrade');
});

test('a kept workflow that installs Pegboard by name is warned of, until the fix is followed', () => {
  const workflow = (value) => ({ '.gitlab-ci.yml': `variables:\n  PEGBOARD_PACKAGE: ${value}\n` });
  const path = folderWith(workflow('pegboard-registry@0.1.0'));
  const [, value] = /^\.gitlab-ci\.yml installs .* to (\S+)\.$/.exec(init(path).warnings[0]);
  writeFiles(path, workflow(value));
  expect([existsSync(join(path, value)), init(path).warnings]).toEqual([true, []]);
});
