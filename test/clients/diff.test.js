import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { diff, diffReport, list, serve } from '../../src/index.ts';
import { vsix } from '../support/archives.js';
import { pegboard } from '../support/command.js';
import { codesOf } from '../support/curated.js';
import { pinTo } from '../support/decided.js';
import { folderWith, hashFiles, readFiles } from '../support/files.js';
import { cloneOf, gitIn } from '../support/git.js';
import { PLAIN, SPAWNING, underReview } from '../support/reviewed.js';

const rowsOf = ({ changes }) => changes.map((it) => Object.values(it).join(' ').trim());
const on = (path, day) => gitIn(path, { GIT_COMMITTER_DATE: `${day}T12:00:00Z` });

/** 1.0.0 is published on 1 March. 1.1.0 waits from the 3rd, and is approved on the 5th. */
async function withHistory() {
  const registry = await underReview();
  const { path } = registry;
  gitIn(path)('init', '-b', 'main');
  on(path, '2026-03-01').commit();
  await registry.update('1.1.0', SPAWNING);
  on(path, '2026-03-03').commit();
  await registry.approve('acme.tool@1.1.0');
  on(path, '2026-03-05').commit();
  return registry;
}

test('diff tells each change of state against a commit or a day, and changes nothing in the checkout', async () => {
  const registry = await withHistory();
  await registry.update('1.2.0', SPAWNING);
  registry.write({ ...pinTo('1.1.0'), 'plugins/new.vsix': vsix('acme.new@1.0.0', SPAWNING) });
  registry.configure({ block: ['acme.tool@1.0.0', 'evil.*'] });
  const before = hashFiles(registry.path);
  const found = await diff(registry.path, { since: '2026-03-04' });
  expect(rowsOf(found)).toEqual([
    'acme/new 1.0.0 absent published',
    'acme/tool 1.2.0 absent held-back pin',
    'acme/tool 1.1.0 waiting published  The curator',
    'acme/tool 1.0.0 published blocked blocked',
    'evil/* * absent blocked blocked',
  ]);
  expect(diffReport(found)).toMatch(
    /What the new plug-ins can do\s+### `acme\/new 1\.0\.0`.*Starts other programs/s,
  );
  expect(rowsOf(await diff(registry.path, { since: 'HEAD' }))).toHaveLength(4);
  expect(hashFiles(registry.path)).toEqual(before);
});

test('other bytes under a published version are a change, also in a folder of the repository and without a review', async () => {
  const git = gitIn(folderWith({ 'README.md': '' }));
  const path = join(git.path, 'ide/registry');
  git('init');
  git.commit();
  git.commit({ 'ide/registry/plugins/a.vsix': vsix('acme.tool@1.0.0', PLAIN) });
  expect((await diff(path, { since: 'HEAD^' })).added).toMatchObject([{ capabilities: ['code'] }]);
  git.commit({ 'ide/registry/plugins/a.vsix': vsix('acme.tool@1.0.0', SPAWNING) });
  expect(rowsOf(await diff(path, { since: 'HEAD^' }))).toEqual([
    'acme/tool 1.0.0 published published',
  ]);
});

test('a change that mends the registry has a diff, and one that breaks it has its errors', async () => {
  const registry = await withHistory();
  const broken = { 'plugins/acme/bad/1.0.0/meta.yaml': 'a: [' };
  const git = gitIn(registry.path);
  git.commit(broken);
  expect(await diff(registry.path, { since: 'HEAD^' })).toEqual({
    problems: [expect.objectContaining({ code: 'yaml-syntax' })],
  });
  git('rm', '-r', 'plugins/acme/bad');
  const found = await diff(registry.path, { since: 'HEAD' });
  expect([found.changes, codesOf(found)]).toEqual([[], ['warning yaml-syntax']]);
});

test('a deployed registry differs from its own source in nothing, and from a later one in what changed', async () => {
  const registry = await underReview();
  registry.openvsx.publish('acme.base@1.0.0');
  await registry.update('1.0.1', { ...PLAIN, extensionDependencies: ['acme.base'] });
  await registry.update('1.1.0', SPAWNING);
  await registry.update('1.2.0', PLAIN);
  registry.write(pinTo('1.1.0'));
  registry.configure({ block: ['acme.tool@1.0.1', 'evil.*'] });
  const server = await serve((await registry.build()).out, { port: 0 });
  onTestFinished(() => server.close());
  expect(rowsOf(await diff(registry.path, { since: server.url }))).toEqual([]);
  await registry.approve('acme.tool@1.1.0');
  expect(rowsOf(await diff(registry.path, { since: server.url }))).toEqual([
    'acme/tool 1.1.0 waiting published  The curator',
  ]);
  expect(codesOf(await diff(registry.path, { since: `${server.url}elsewhere/` }))).toEqual([
    'error dead-link',
  ]);
});

test('list --at says what was published on a day, with who approved what', async () => {
  const { path } = await withHistory();
  const before = readFiles(path);
  expect(await list(path, { at: '2026-03-04' })).toMatchObject({
    commit: { date: '2026-03-03T12:00:00Z' },
    plugins: [
      { versions: ['1.0.0'], withheld: [{ version: '1.1.0', reason: 'review' }], approvals: [] },
    ],
  });
  const { stdout } = await pegboard(['list', path, '--at', '2026-03-05']);
  expect(stdout).toMatch(
    /acme\/tool +1\.1\.0 +published +The curator .*\n.*1\.0\.0 +published\n\n1 plug-in at commit \w{40}/,
  );
  expect(readFiles(path)).toEqual(before);
});

test.each([
  ['2026-03-04', 'This clone is shallow'],
  ['HEAD~2', 'git fetch --unshallow'],
  ['2026-02-30', 'not a day of the calendar'],
  ['--output=x', 'does not reach'],
])('%s gets a clear error in a shallow clone', async (at, message) => {
  const { path } = cloneOf(`file://${(await withHistory()).path}`, '--depth', '1');
  await expect(list(path, { at })).rejects.toThrow(message);
  expect(await pegboard(['diff', path, `--since=${at}`])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});
