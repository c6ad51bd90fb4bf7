import { expect, test } from 'vitest';
import { vsixFiles, zip } from '../support/archives.js';
import { curated, following, source } from '../support/curated.js';
import { releaseOf } from '../support/registry.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { startServer } from '../support/stand-ins/server.js';

const madeIn = (year) => zip(vsixFiles('acme.tool@1.0.0'), { year });
const publishedIn = (registry) => registry.lock('acme/tool')?.releases[0].archives[0].published;
const TODAY = '2026-06-15T00:00:00Z';

test.each([
  [1980, undefined, TODAY],
  [2098, undefined, TODAY],
  [2040, undefined, TODAY],
  [2098, 'Thu, 01 Jan 1970 00:00:00 GMT', TODAY],
  [2025, 'Sun, 01 Jan 2040 00:00:00 GMT', '2025-01-01T00:00:00Z'],
])(
  'a zip from %i, modified on %s, waits for no cooldown and is dated %s',
  async (year, modified, expected) => {
    const server = await startServer(() => ({
      body: madeIn(year),
      headers: modified && { 'last-modified': modified },
    }));
    const registry = curated(source('acme/tool', { url: server.url }), { cooldown: '3d' });
    await registry.refresh();
    expect(publishedIn(registry)).toBe(expected);
  },
);

test("a source's date in the future counts as none too", async () => {
  const openvsx = await startOpenVsx();
  openvsx.publish('acme.tool@1.0.0', { timestamp: '2062-01-01T00:00:00Z' });
  const registry = curated(following('acme.tool'), { openvsx, cooldown: '3d' });
  await registry.refresh();
  expect(publishedIn(registry)).toBe('2026-03-03T04:05:06Z');
});

test('a dropped archive from 2098 has no date', async () => {
  expect((await releaseOf({ 'plugins/a.vsix': madeIn(2098) })).publishedAt).toBeUndefined();
  expect((await releaseOf({ 'plugins/a.vsix': madeIn(2025) })).publishedAt).toBe(
    '2025-01-01T00:00:00Z',
  );
});
