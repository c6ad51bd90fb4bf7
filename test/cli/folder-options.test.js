import { join } from 'node:path';
import { expect, test } from 'vitest';
import { vsix } from '../support/archives.js';
import { pegboard } from '../support/command.js';
import { curated } from '../support/curated.js';
import { listFiles, PROJECT } from '../support/files.js';
import { ALARMING } from '../support/reviewed.js';

const withFile = () =>
  curated({ 'plugins/a.vsix': vsix('acme.tool@1.0.0') }, { review: 'changes' });

test.each([
  ['list', { plugins: [{ id: 'acme/tool' }] }],
  ['outdated', { plugins: [] }],
  ['refresh', { outcomes: [{ id: 'acme/tool' }], problems: [], downloads: 0 }],
  ['check', { problems: [], notes: [{ code: 'not-recorded', file: 'plugins/a.vsix' }] }],
])('%s takes --registry and --format json', async (command, expected) => {
  const { code, stdout } = await pegboard([
    command,
    '--registry',
    withFile().path,
    '--format',
    'json',
  ]);
  expect([code, JSON.parse(stdout)]).toMatchObject([0, expected]);
});

test('two different folders are wrong usage', async () => {
  expect(await pegboard(['list', 'a', '--registry', 'b'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('both name the folder'),
  });
});

test('a note does not fail check --strict', async () => {
  expect(await pegboard(['check', withFile().path, '--strict'])).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/note .* no review record/),
  });
});

test.each([
  ['block', 'acme.tool'],
  ['approve', '--all', '--by', 'A'],
])('the next run removes what a killed %s left', async (...args) => {
  const { path } = curated(
    { 'plugins/a.vsix': vsix('acme.tool@1.0.0', ALARMING) },
    { review: 'changes' },
  );
  const hidden = () => listFiles(path).filter((it) => it.endsWith('.tmp'));
  const killed = (KILL_AT) =>
    pegboard([...args, '--registry', path], {
      env: { KILL_AT, NODE_OPTIONS: `--import=${join(PROJECT, 'test/support/kill-at.js')}` },
    });
  for (let step = 1; hidden().length === 0; step++)
    expect((await killed(step)).code).toBe('SIGKILL');
  await pegboard([...args, '--registry', path]);
  expect(hidden()).toEqual([]);
});
