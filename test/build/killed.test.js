import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import { build } from '../../src/index.ts';
import { DOCUMENTED, vsix } from '../support/archives.js';
import { buildWithCommand, COMMAND, run } from '../support/command.js';
import { entries, entry } from '../support/entries.js';
import { emptyFolders, folderWith, hashFiles, PROJECT } from '../support/files.js';
import { crawl, SITE } from '../support/links.js';
import { built } from '../support/registry.js';

const dropped = (release, readme) => ({
  [`plugins/${release}.vsix`]: vsix(release, {
    ...DOCUMENTED,
    files: { ...DOCUMENTED.files, 'README.md': readme },
  }),
});
const BEFORE = {
  ...entries('acme/kept/1', 'acme/grown/1', 'acme/shrunk/1', 'acme/shrunk/2'),
  ...entry('gone/tool/1', { category: 'Theme', latestUpdateDate: '2024-01-01' }),
  ...dropped('acme.packed@1.0.0', 'Old'),
  'pegboard.yaml': `baseUrl: ${SITE}`,
};
const AFTER = {
  ...entries('acme/kept/1', 'acme/grown/1', 'acme/grown/2', 'acme/shrunk/1'),
  ...entry('new/tool/1', { category: 'Linter', latestUpdateDate: '2025-01-01' }),
  ...dropped('acme.packed@2.0.0', 'New'),
  'logo.svg': '<svg/>',
  'pegboard.yaml': `baseUrl: ${SITE}\ntheme: { logo: logo.svg }`,
};

/** What `look` sees in each state that a kill could leave: after every rename and every deletion. */
async function statesOf(out, look) {
  const states = [];
  const spies = ['renameSync', 'rmSync'].map((name) => {
    const real = fs[name];
    return vi.spyOn(fs, name).mockImplementation((...args) => {
      real(...args);
      if (String(args[0]).startsWith(out)) states.push(look());
    });
  });
  syncBuiltinESMExports();
  try {
    await build(folderWith(AFTER), { out });
  } finally {
    for (const spy of spies) spy.mockRestore();
    syncBuiltinESMExports();
  }
  return states;
}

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
