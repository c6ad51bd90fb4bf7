import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { SOURCE_KEYS } from '../../src/model/source-kinds.ts';
import { DAY } from '../support/clock.js';
import { codesOf } from '../support/curated.js';
import {
  folderWith,
  hashFiles,
  listFiles,
  PROJECT,
  readText,
  writeFiles,
} from '../support/files.js';
import { brokenLinks } from '../support/links.js';
import { startWorld } from '../support/stand-ins/world.js';

async function refreshed(options) {
  const world = await startWorld(options);
  const registry = world.registry();
  expect(codesOf(await registry.refresh())).toEqual([]);
  return { world, registry };
}

test.each([true, false])(
  'a second refresh changes no byte and downloads no archive (checksums: %s)',
  async (checksums) => {
    const { world, registry } = await refreshed({ checksums });
    const [locks, downloads] = [registry.locks(), world.downloads()];
    registry.clock.advance(9 * DAY);
    const { report } = await registry.refresh();
    expect([registry.locks(), world.downloads()]).toEqual([locks, downloads]);
    expect(report).toContain('0 changed, 0 failed, 0 archives downloaded.\n\nNothing has changed.');
  },
);

test('without the cache, a later refresh still changes no byte', async () => {
  const { registry } = await refreshed();
  const locks = registry.locks();
  rmSync(registry.env.PEGBOARD_CACHE, { recursive: true });
  registry.clock.advance(9 * DAY);
  await registry.refresh();
  expect(registry.locks()).toEqual(locks);
});

test('three shards and --missing give the lock of one run, at first and after updates', async () => {
  const { world, registry: whole } = await refreshed();
  const sharded = world.registry();
  for (const update of [() => undefined, () => world.update()]) {
    update();
    await whole.refresh();
    const shards = await Promise.all(
      [1, 2, 3].map((index) =>
        sharded.refresh({ shard: { index, count: 3 }, env: { PEGBOARD_CACHE: folderWith() } }),
      ),
    );
    const ids = shards.map(({ outcomes }) => outcomes.map(({ id }) => id));
    expect(ids.map((some) => some.length)).not.toContain(0);
    expect(new Set(ids.flat()).size).toBe(ids.flat().length);
    expect(sharded.locks()).not.toEqual(whole.locks());
    await sharded.refresh({ missing: true });
    expect(sharded.locks()).toEqual(whole.locks());
  }
});

test('--dry-run and --missing change no lock, and --only changes one and what it newly needs', async () => {
  const { world, registry } = await refreshed();
  const before = registry.locks();
  world.update();
  expect((await registry.refresh({ dryRun: true })).report).toContain('New release 2.0.0');
  await registry.refresh({ missing: true });
  expect(registry.locks()).toEqual(before);

  await registry.refresh({ only: ['ACME.p1'] });
  const changed = Object.entries(registry.locks()).filter(([name, text]) => text !== before[name]);
  expect(changed.map(([name]) => name)).toEqual(['acme/fresh.json', 'acme/p1.json']);
  await expect(registry.refresh({ only: ['acme.hosteed'] })).rejects.toThrow(
    'Did you mean "acme/hosted"?',
  );
});

describe('a build from the lock', () => {
  const options = { baseUrl: 'https://example.com/ide/' };

  test('gives the same bytes with the cache deleted, damaged or not usable', async () => {
    const { registry } = await refreshed();
    const cache = registry.env.PEGBOARD_CACHE;
    const first = await registry.build(options);
    expect([first.problems, brokenLinks(first.out)]).toEqual([[], []]);
    const expectSame = async (more) => {
      expect(hashFiles((await registry.build({ ...options, ...more })).out)).toEqual(
        hashFiles(first.out),
      );
    };

    await expectSame({ offline: true });
    writeFiles(
      cache,
      Object.fromEntries(
        listFiles(cache)
          .filter((it) => !it.endsWith('.json'))
          .map((path) => [path, 'damaged']),
      ),
    );
    await expectSame();
    rmSync(cache, { recursive: true });
    await expectSame();
    await expectSame({ env: { PEGBOARD_CACHE: join(registry.path, 'pegboard.yaml', 'cache') } });
  });

  test('succeeds offline from the lock alone, and says what it left out', async () => {
    const { world, registry } = await refreshed();
    const online = await registry.build(options);
    rmSync(registry.env.PEGBOARD_CACHE, { recursive: true });
    const requests = world.requestCount();
    const { out, problems } = await registry.build({ ...options, offline: true });

    expect(world.requestCount()).toBe(requests);
    expect(new Set(codesOf({ problems }))).toEqual(new Set(['warning left-out']));
    expect(problems.map((it) => it.message)).toContain(
      'acme/p1 1.1.0, 1.0.0 is published without its manifest, README, changelog, licence text, icon. The build is offline, and the cache does not have the file.',
    );
    expect(readText(out, 'v3/plugins/index.json')).toBe(
      readText(online.out, 'v3/plugins/index.json'),
    );
    expect(brokenLinks(out)).toEqual([]);
  });
});

test('every folder of sources is registered', () => {
  const folders = readdirSync(join(PROJECT, 'src/refresh/sources')).filter(
    (name) => !name.includes('.'),
  );
  expect([...SOURCE_KEYS, 'oci'].sort()).toEqual(folders.sort());
});
