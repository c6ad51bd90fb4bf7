import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { buildWithCommand, COMMAND, run } from '../support/command.js';
import { emptyFolders, folderWith, hashFiles, PROJECT } from '../support/files.js';
import { crawl } from '../support/links.js';
import { AFTER, BEFORE, statesOf } from '../support/rebuilt.js';
import { built } from '../support/registry.js';

test('at every step of a rebuild, all that the indexes lead to is there', async () => {
  const out = await built(BEFORE);
  const states = await statesOf(out, () => crawl(out));
  expect(states.length).toBeGreaterThan(80);
  expect(states.flatMap(({ missing }) => missing)).toEqual([]);
  expect(states[0].reached).toContain('v3/plugins/gone/tool/1/meta.yaml');
  expect(states.at(-1).reached).toContain('v3/plugins/new/tool/1/meta.yaml');
});

test('at every step of a first build, an index has all its files, but for the home page that links back', async () => {
  const out = folderWith();
  const states = await statesOf(out, () => crawl(out, 1));
  expect([...new Set(states.flatMap(({ missing }) => missing))]).toEqual(['index.html']);
  expect(states.at(-1).missing).toEqual([]);
});

test('a killed build is completed by the next, or undone by one of the old entries', async () => {
  const [before, after] = [folderWith(BEFORE), folderWith(AFTER)];
  const preload = pathToFileURL(join(PROJECT, 'test/support/kill-at.js')).href;
  const out = await buildWithCommand(before);
  const rebuild = (KILL_AT) =>
    run(process.execPath, ['--import', preload, COMMAND, 'build', after, '--out', out], {
      env: { KILL_AT },
    });
  const expected = new Map([[before, hashFiles(out)]]);
  const changes = Number(/(\d+) changes/.exec((await rebuild('')).stdout)[1]);
  expected.set(after, hashFiles(out));

  for (const [share, next] of [
    [0.04, after],
    [0.2, before],
    [0.4, after],
    [0.6, before],
    [0.9, after],
  ]) {
    await buildWithCommand(before, [], { out });
    expect((await rebuild(Math.round(share * changes))).code).not.toBe(0);
    expect(crawl(out).missing).toEqual([]);
    await buildWithCommand(next, [], { out });
    expect(hashFiles(out)).toEqual(expected.get(next));
    expect(emptyFolders(out)).toEqual([]);
  }
});
