import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serializeLock } from '../../src/refresh/lock-files.ts';
import { inspect } from '../../src/resolve/inspect.ts';
import { PROJECT, readText } from '../support/files.js';

/** A registry as the release with this lock format left it. Never rewrite it: add another. */
const FORMAT_1 = join(PROJECT, 'test/fixtures/lock-format-1');

test('a registry with lock format 1 opens whole', async () => {
  const { registry, catalog, problems } = await inspect(FORMAT_1);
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
