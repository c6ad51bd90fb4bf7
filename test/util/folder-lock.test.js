import { readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { verify } from '../../src/index.ts';
import { withFolderLock } from '../../src/util/folder-lock.ts';
import { buildWithCommand, COMMAND, run } from '../support/command.js';
import { entries } from '../support/entries.js';
import { folderWith, hashFiles, writeFiles } from '../support/files.js';
import { built } from '../support/registry.js';
import { startWorld } from '../support/stand-ins/world.js';

async function mostAtOnce(shares) {
  const folder = folderWith();
  let [running, most] = [0, 0];
  const work = async () => {
    most = Math.max(most, ++running);
    await setTimeout(20);
    running--;
  };
  await Promise.all(shares.map((share) => withFolderLock(folder, { share }, work)));
  expect(readdirSync(folder)).toEqual([]);
  return most;
}
const share = (index, count) => ({ index, count });

test.each([
  [[undefined, undefined, undefined], 1],
  [[share(1, 2), share(2, 2)], 2],
  [[share(1, 2), share(1, 2)], 1],
  [[share(1, 2), share(2, 3), undefined], 1],
])('of %j, %i work at a time', async (shares, most) => {
  expect(await mostAtOnce(shares)).toBe(most);
});

test("a dead run's mark is removed at once, and one from another machine when it is old", async () => {
  const folder = folderWith();
  const [own] = await withFolderLock(folder, {}, async () => readdirSync(folder));
  const foreign = own.replace(/turn-\w+/, 'turn-elsewhere');
  writeFiles(folder, { [own.replace(`-${process.pid}-`, '-999999999-')]: '', [foreign]: '' });
  const waits = [];
  const onWait = (file) => (waits.push(file), utimesSync(file, 1, 1));
  await withFolderLock(folder, { onWait }, async () => undefined);
  expect([waits, readdirSync(folder)]).toEqual([[join(folder, foreign)], []]);
});

test('two builds into one folder leave the whole output of one', async () => {
  const many = (publisher) =>
    entries(...Array.from({ length: 30 }, (_, index) => `${publisher}/p${index}/1`));
  const out = join(folderWith(), 'out');
  await Promise.all(['a', 'b'].map((publisher) => built(many(publisher), { out })));
  expect((await verify(out)).problems).toEqual([]);
  expect(readdirSync(join(out, 'plugin'))).toHaveLength(1);
});

test('of two refreshes, the second sees what the first has locked', async () => {
  const world = await startWorld();
  const [once, twice] = [world.registry(), world.registry()];
  await once.refresh();
  const results = await Promise.all([twice.refresh(), twice.refresh()]);
  expect(results.map(({ outcomes }) => outcomes.some((it) => it.isChanged)).sort()).toEqual([
    false,
    true,
  ]);
  expect(twice.locks()).toEqual(once.locks());
});

test.skipIf(process.platform === 'win32')(
  'writes that fail part-way leave the output and the lock as they were',
  async () => {
    const world = await startWorld();
    const registry = world.registry();
    const { path, env } = registry;
    await registry.refresh();
    const out = await buildWithCommand(path, [], { env });
    const before = [hashFiles(out), registry.locks()];
    world.update();
    registry.configure({ title: 'Another title' });
    await registry.refresh({ dryRun: true });

    // The system refuses every file beyond its first 512 bytes, as a disk that fills up would.
    const cramped = (...args) =>
      run('sh', ['-c', 'ulimit -f 1; exec "$@"', 'sh', process.execPath, COMMAND, ...args], {
        env,
      });
    for (const args of [
      ['build', path, '--out', out],
      ['refresh', path],
    ])
      expect(await cramped(...args)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('error: EFBIG'),
      });
    expect([hashFiles(out), registry.locks()]).toEqual(before);
  },
);
