import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serializeLock } from '../../src/refresh/lock-files.ts';
import { loadAndResolve } from '../../src/resolve/load-and-resolve.ts';
import { sha256 } from '../support/archives.js';
import { folderWith, hashFiles, PROJECT, readFiles, readJson, readText } from '../support/files.js';
import { entries } from '../support/entries.js';
import { built } from '../support/registry.js';
import { serving } from '../support/served.js';

/** A registry as the release with this lock format left it. Never rewrite it: add another. */
const FORMAT_1 = join(PROJECT, 'test/fixtures/lock-format-1');

test('a registry with lock format 1 opens whole', async () => {
  const { registry, catalog, problems } = await loadAndResolve(FORMAT_1);
  expect(problems).toEqual([]);
  expect(catalog.plugins).toMatchObject([
    {
      name: 'db',
      latest: {
        images: [{ platforms: [{ platform: 'linux/amd64' }, { platform: 'linux/arm64' }] }],
      },
    },
    {
      name: 'tool',
      latest: { version: '1.0.0', dependencies: [{ id: 'acme.base' }] },
      releases: [{ preRelease: true }, {}],
    },
    {
      name: 'written',
      latest: { icon: { locked: { type: 'png' } }, archives: [{ facts: {} }, { facts: {} }] },
    },
  ]);
  expect(registry.locks.size).toBe(3);
  for (const [key, lock] of registry.locks)
    expect(serializeLock(lock)).toBe(readText(FORMAT_1, 'lock', `${key}.json`));
});

/** An output's manifest, gallery index and archives in format 1. Its other files are left empty. */
function outputInFormat1() {
  const fixture = join(PROJECT, 'test/fixtures/output-format-1');
  const listed = readJson(fixture, 'pegboard-manifest.json').files.map(({ path }) => [path, '']);
  return folderWith({ ...Object.fromEntries(listed), ...readFiles(fixture) });
}

test('a gallery index in format 1 is served', async () => {
  const out = outputInFormat1();
  const own = await serving(out);
  expect((await own.query([])).names).toEqual(['native', 'tool']);
  const { files } = await own.json('api/acme/tool');
  const bytes = Buffer.from(await (await own.get(files.download)).arrayBuffer());
  expect(sha256(bytes)).toBe(await (await own.get(files.sha256)).text());
});

test('a build over a manifest in format 1 leaves nothing of the old output', async () => {
  const [files, out] = [entries('acme/other/1.0.0'), outputInFormat1()];
  await built(files, { out });
  expect(hashFiles(out)).toEqual(hashFiles(await built(files)));
});

test('approvals, advisories and the facts of a review in format 1 open whole', async () => {
  const fixture = join(PROJECT, 'test/fixtures/review-format-1');
  const { registry, catalog } = await loadAndResolve(fixture);
  expect(catalog.plugins[0].latest).toMatchObject({
    version: '1.1.0',
    approvals: [{ by: 'The curator' }],
  });
  expect(catalog.withheld.map((it) => `${it.version} ${it.reason}`)).toEqual([
    '1.0.1 advisory',
    '1.2.0 review',
  ]);
  expect(serializeLock(registry.locks.get('acme/tool'))).toBe(
    readText(fixture, 'lock/acme/tool.json'),
  );
});
