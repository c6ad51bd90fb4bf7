import { expect, test } from 'vitest';
import { emitFeed } from '../../src/emit/feed.ts';
import { check, refresh, remove } from '../../src/index.ts';
import { dateOf } from '../../src/model/release.ts';
import { systemClock } from '../../src/util/clock.ts';
import { vsix, vsixFiles, zip } from '../support/archives.js';
import { folderWith, listFiles, readJson, writeFiles } from '../support/files.js';
import { checkFiles, contentsOf, problemsIn } from '../support/registry.js';

const SOURCE = 'plugins/acme/old/source.yaml';
const ARCHIVES = {
  'plugins/old.vsix': vsix('Acme.old@1.0.0'),
  'plugins/new.vsix': vsix('acme.new@1.0.0'),
};

test.each([
  ['deprecate: true', { successor: undefined }],
  ['deprecate: { migrateTo: acme.new }', { successor: { name: 'new', version: 'latest' } }],
  ['deprecate: false', undefined],
])('a source.yaml with just "%s" describes a dropped archive', async (line, expected) => {
  const { catalog, problems } = await checkFiles({ ...ARCHIVES, [SOURCE]: line });
  const { deprecation } = catalog.plugins.find(({ name }) => name === 'old').latest;
  expect(problems).toEqual([]);
  expect({ deprecation: deprecation && { successor: deprecation.successor } }).toMatchObject({
    deprecation: expected,
  });
});

test.each([
  ['deprecate: true', {}, '1:1 warning invalid-source'],
  ['deprecate: true\nkeep: 2', ARCHIVES, '1:1 error invalid-source'],
  ['deprecate: { migrateTo: acme.absent }', ARCHIVES, '1:25 warning dangling-migration'],
])('%j is reported where it cannot work', async (text, archives, problem) => {
  expect(await problemsIn({ ...archives, [SOURCE]: text })).toEqual([problem]);
});

test('a refresh leaves such a source.yaml alone, and remove deletes it with the archive', async () => {
  const registry = folderWith({ ...ARCHIVES, [SOURCE]: 'deprecate: true' });
  expect((await refresh(registry)).problems).toEqual([]);
  expect(listFiles(registry)).toContain(SOURCE);
  await remove(registry, ['acme.old']);
  expect(listFiles(registry)).toEqual(['plugins/new.vsix']);
});

test('a dropped archive has the day of its record, and without one the time in its zip', async () => {
  const zipped = (release, year) => zip(vsixFiles(release), { year });
  const registry = folderWith({
    'pegboard.yaml': 'review: changes\nbaseUrl: https://example.com/',
    'plugins/a.vsix': zipped('acme.a@1.0.0', 1980),
    'plugins/b.vsix': zipped('acme.b@1.0.0', 2021),
  });
  const refreshOn = (day) =>
    refresh(registry, { clock: { ...systemClock, now: () => Date.parse(`${day}T15:00:00Z`) } });
  const dates = async () => (await check(registry)).catalog.plugins.map((it) => dateOf(it.latest));
  expect(await dates()).toEqual([undefined, '2021-01-01']);

  await refreshOn('2026-03-04');
  writeFiles(registry, { 'plugins/b2.vsix': zipped('acme.b@2.0.0', 2021) });
  await refreshOn('2026-03-09');
  expect(await dates()).toEqual(['2026-03-04', '2026-03-09']);
  const { 'feed.xml': feed } = await contentsOf(emitFeed((await check(registry)).catalog));
  expect(feed.match(/(?<= {4}<updated>)[-\d]+/g)).toEqual([
    '2026-03-09',
    '2026-03-04',
    '2026-03-04',
  ]);

  const path = listFiles(registry).find((it) => it.startsWith('review-records/acme/b/2.0.0'));
  writeFiles(registry, {
    [path]: JSON.stringify({ ...readJson(registry, path), recorded: undefined }),
  });
  expect(await dates()).toEqual(['2026-03-04', '2021-01-01']);
});
