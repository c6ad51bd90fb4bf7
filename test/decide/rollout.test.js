import { cpSync, existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { add, list, outdated, refresh as run, remove } from '../../src/index.ts';
import { compareStates } from '../../src/curate/diff/diff.ts';
import { describeChange } from '../../src/curate/diff/report.ts';
import { statesInFolder } from '../../src/curate/diff/states.ts';
import { loadAndResolve } from '../../src/resolve/load-and-resolve.ts';
import { vsix } from '../support/archives.js';
import { DAY } from '../support/clock.js';
import { codesOf, following, source } from '../support/curated.js';
import { entries } from '../support/entries.js';
import { folderWith, PROJECT, readText } from '../support/files.js';
import { archiveFile, PLAIN, SPAWNING, underReview } from '../support/reviewed.js';

const PILOT = { pilot: { ahead: '7d' } };
const RECORD = 'lock/@rollouts/acme.tool.json';

async function withPilot(settings) {
  const registry = await underReview(PLAIN, { groups: PILOT, ...settings });
  const rowOf = async (group) =>
    (await list(registry.path, { group })).plugins.findLast((it) => it.latest) ?? { latest: null };
  return {
    ...registry,
    rowOf,
    /** The latest version for everyone else, and then for each of these groups. */
    latest: (groups = ['pilot']) =>
      Promise.all([undefined, ...groups].map(async (it) => (await rowOf(it)).latest)),
    after(days, options) {
      registry.clock.advance(days * DAY);
      return registry.refresh(options);
    },
  };
}

test('the time of an update starts at the refresh after the one that locks it, and a refresh ends it', async () => {
  const { latest, update, after, rowOf, clock, locks, path, env } = await withPilot();
  expect(await latest()).toEqual(['1.0.0', '1.0.0']);
  const quiet = locks();
  await after(1);
  expect(locks()).toEqual(quiet);

  await update('1.1.0', PLAIN);
  expect(await latest()).toEqual(['1.0.0', '1.1.0']);
  // As a pull request that stays open for a month, and whose shards are gathered.
  await after(30, { missing: true });
  expect((await rowOf()).withheld).toEqual([
    { version: '1.1.0', reason: 'rollout', rollout: { groups: ['pilot'] } },
  ]);
  expect((await after(0)).report).toMatch(
    /1\.1\.0 starts its time with pilot, which ends at 2026-07-23/,
  );

  const started = locks();
  await after(6.9);
  expect(locks()).toEqual(started);
  expect((await outdated(path, { env, clock })).plugins).toMatchObject([
    {
      latest: '1.0.0',
      wanted: '1.0.0',
      newest: '1.1.0',
      reason: 'rollout',
      rollout: { groups: ['pilot'], until: expect.stringMatching(/^2026-07-23T12/) },
    },
  ]);
  clock.advance(DAY);
  expect((await outdated(path, { env, clock })).plugins).toMatchObject([
    { wanted: '1.1.0', reason: 'new' },
  ]);
  expect(await latest()).toEqual(['1.0.0', '1.1.0']);
  expect((await after(0)).report).toContain('1.1.0 goes to everyone');
  expect(await latest()).toEqual(['1.1.0', '1.1.0']);
});

test('an update that waits for review, or above a pin, uses up none of its time', async () => {
  const { latest, update, after, approve, write, path } = await withPilot();
  await update('1.1.0', SPAWNING);
  for (const days of [1, 10]) await after(days);
  expect(await latest()).toEqual(['1.0.0', '1.0.0']);
  write({ 'plugins/acme/tool/latest.txt': '1.0.0' });
  await approve('acme.tool@1.1.0');
  for (const days of [1, 10]) await after(days);
  write({ 'plugins/acme/tool/latest.txt': '1.1.0' });
  await after(1);
  expect(await latest()).toEqual(['1.0.0', '1.1.0']);
  expect((await loadAndResolve(path)).catalog.plugins[0].latest.version).toBe('1.0.0');
  await after(7);
  expect(await latest()).toEqual(['1.1.0', '1.1.0']);
});

test.each([
  ['a block', ({ configure }) => configure({ block: ['acme.tool@1.1.0'] })],
  ['a pin', ({ write }) => write({ 'plugins/acme/tool/latest.txt': '1.0.0' })],
])('after %s that takes an update from the pilot, its time starts again', async (_, withdraw) => {
  const registry = await withPilot();
  const { latest, update, after, configure, path } = registry;
  await update('1.1.0', PLAIN);
  await after(1);
  withdraw(registry);
  await after(1);
  configure();
  rmSync(join(path, 'plugins/acme/tool/latest.txt'), { force: true });
  for (const days of [10, 6]) await after(days);
  expect(await latest()).toEqual(['1.0.0', '1.1.0']);
  await after(1);
  expect(await latest()).toEqual(['1.1.0', '1.1.0']);
});

test('diff says that a pin takes an update from the pilot, and not that its archives have changed', async () => {
  const { update, write, path } = await withPilot();
  await update('1.1.0', PLAIN);
  const before = await statesInFolder(path);
  write({ 'plugins/acme/tool/latest.txt': '1.0.0' });
  const { changes } = await compareStates(before, await statesInFolder(path));
  expect(changes.map(describeChange)).toEqual(['taken from pilot; latest.txt holds it back']);
});

test('adding a file starts no time, because its branch may stay open', async () => {
  const { after, path, env, clock } = await withPilot();
  for (const version of ['1.0.0', '1.1.0'])
    await add(path, archiveFile(vsix(`corp.own@${version}`)), { env, clock });
  await after(10);
  expect((await list(path)).plugins.at(-1)).toMatchObject({ id: 'corp/own', latest: '1.0.0' });
});

test('each group gets an update its own time before everyone else, and keeps it', async () => {
  const groups = { ...PILOT, early: { ahead: '2d' } };
  const { latest, update, after, configure } = await withPilot({ groups });
  await update('1.1.0', PLAIN);
  for (const days of [0, 4]) await after(days);
  expect(await latest(['early', 'pilot'])).toEqual(['1.0.0', '1.0.0', '1.1.0']);
  await after(1);
  expect(await latest(['early', 'pilot'])).toEqual(['1.0.0', '1.1.0', '1.1.0']);
  configure({ groups: { ...groups, first: { ahead: '9d' } } });
  expect(await latest(['early', 'pilot', 'first'])).toEqual(['1.0.0', '1.1.0', '1.1.0', '1.1.0']);
});

test('daily updates reach everyone a week later, even if each refresh prunes', async () => {
  const { latest, update, clock } = await withPilot({
    files: source('acme/tool', { openvsx: 'acme.tool', keep: 1 }),
  });
  for (let day = 1; day <= 10; day++) {
    clock.advance(DAY);
    await update(`1.${day}.0`, PLAIN, { prune: true });
  }
  expect(await latest()).toEqual(['1.2.0', '1.10.0']);
});

test('a block hurries nothing, and "rollout: false" does, for good', async () => {
  const { latest, update, after, configure, write, check } = await withPilot();
  await update('1.0.1', PLAIN);
  configure({ block: ['acme.tool@1.0.0'] });
  expect(await latest()).toEqual([null, '1.0.1']);
  expect((await check()).problems).toMatchObject([
    { code: 'held-back', fix: expect.stringContaining('rollout: false') },
  ]);
  write(source('acme/tool', { openvsx: 'acme.tool', rollout: false }));
  expect(codesOf(await check())).toEqual([]);
  await after(0);
  write(following('acme.tool'));
  expect(await latest()).toEqual(['1.0.1', '1.0.1']);
});

test('renaming a folder, or removing a plug-in and adding it again, lets no update out', async () => {
  const { latest, update, after, write, path, env } = await withPilot();
  await update('1.1.0', PLAIN);
  await remove(path, ['acme.tool'], { env });
  await after(1);
  write(following('acme.tool'));
  await after(1);
  expect(await latest()).toEqual(['1.0.0', '1.1.0']);
  renameSync(join(path, 'plugins/acme/tool'), join(path, 'plugins/acme/renamed'));
  for (const prune of [false, false, true]) {
    await after(1, { prune });
    expect(await latest()).toEqual(['1.0.0', '1.1.0']);
  }
  renameSync(join(path, 'plugins/acme/renamed'), join(path, 'plugins/acme/tool'));
  await after(1);
  expect(await latest()).toEqual(['1.0.0', '1.1.0']);
});

test('adding a pilot takes nothing from anyone, also the second time', async () => {
  const { latest, update, after, configure, check, path } = await withPilot();
  configure({ groups: undefined });
  expect(codesOf(await check())).toEqual(['warning unused-lock']);
  await update('1.1.0', PLAIN);
  expect(existsSync(join(path, RECORD))).toBe(false);
  configure();
  expect(await latest()).toEqual(['1.1.0', '1.1.0']);
  await update('1.2.0', PLAIN);
  expect(await latest()).toEqual(['1.1.0', '1.2.0']);
  rmSync(join(path, RECORD));
  await after(0);
  expect(await latest()).toEqual(['1.2.0', '1.2.0']);
});

test('where "versions" leaves everyone nothing older, the update is not delayed', async () => {
  const { latest, update, write } = await withPilot();
  write(source('acme/tool', { openvsx: 'acme.tool', versions: '^2' }));
  await update('2.0.0', PLAIN);
  expect(await latest()).toEqual(['2.0.0', '2.0.0']);
});

test.each([
  [
    'a dropped archive',
    (version) => ({ [`plugins/own-${version}.vsix`]: vsix(`corp.own@${version}`) }),
  ],
  ['an entry', (version) => entries(`corp/own/${version}`)],
])('the update of %s goes to the pilot first, without a refresh', async (_, filesOf) => {
  const { latest, after, write } = await withPilot({ review: 'none' });
  write(filesOf('1.0.0'));
  await after(0, { scope: 'archives' });
  write(filesOf('1.1.0'));
  expect(await latest()).toEqual(['1.0.0', '1.1.0']);
  for (const days of [0, 7]) await after(days, { scope: 'archives' });
  expect(await latest()).toEqual(['1.1.0', '1.1.0']);
});

test('shards start the time of an update once between them', async () => {
  const { update, path, refresh, rowOf, env, clock } = await withPilot();
  await update('1.1.0', PLAIN);
  const parts = folderWith();

  for (const index of [1, 2]) {
    const checkout = folderWith();
    cpSync(path, checkout, { recursive: true });
    clock.advance(60_000);
    await run(checkout, { env, clock, parts, shard: { index, count: 2 } });
  }
  await refresh({ missing: true, parts });
  expect((await rowOf()).withheld[0].rollout.until).toMatch(/^2026-06-22T12:0[12]/);
});

test('a rollout record in format 1 opens whole, and a damaged one stops the build', async () => {
  const { update, write, latest, check, rowOf } = await withPilot({
    groups: { ...PILOT, early: { ahead: '2d' } },
  });
  await update('1.1.0', PLAIN);
  const text = readText(PROJECT, 'test/fixtures/rollout-format-1/acme.tool.json');
  write({ [RECORD]: text });
  expect(await latest(['early'])).toEqual(['1.0.0', '1.1.0']);
  expect((await rowOf()).withheld[0].rollout.until).toBe('2026-06-22T12:00:00Z');
  write({ [RECORD]: text.slice(0, 40) });
  expect((await check()).problems).toMatchObject([{ severity: 'error', file: RECORD }]);
});
