import { cpSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildIfChanged } from '../../src/build/build-if-changed.ts';
import { build } from '../../src/index.ts';
import { DOCUMENTED, vsix } from '../support/archives.js';
import { codesOf, curated, source } from '../support/curated.js';
import { folderWith, hashFiles, readText, writeFiles } from '../support/files.js';
import { startFileServer } from '../support/stand-ins/server.js';

const BAD = vsix('acme.bad@1.0.0', DOCUMENTED);
const MANIFEST = 'pegboard-manifest.json';
const noCache = () => ({ PEGBOARD_CACHE: folderWith() });

async function withBad() {
  const server = await startFileServer({ bad: BAD });
  const files = {
    ...source('acme/bad', { url: `${server.url}/bad` }),
    'plugins/a.vsix': vsix('acme.good@1.0.0'),
  };
  const registry = curated(files, { mirror: true });
  await registry.refresh();
  return { server, registry, out: join(folderWith(), 'out') };
}

/** Starts a build that waits for its download. The result lets it go on, and gives what it ends with. */
async function startSlowBuild(server, path, out) {
  let slow;
  const response = await new Promise((resolve) => {
    server.override(/bad/, resolve, 1);
    slow = build(path, { out, env: noCache() });
  });
  return () => (response.end(BAD), slow);
}

describe('a block that is built while a slower build waits for a download', () => {
  test('is not held up by it, and stays', async () => {
    const { server, registry, out } = await withBad();
    const finish = await startSlowBuild(server, registry.path, out);
    registry.configure({ block: ['acme.bad'] });
    await registry.build({ out });
    const blocked = hashFiles(out);
    expect(readText(out, 'vscode/extensions.json')).not.toContain('bad');
    expect((await finish()).catalog.plugins).toMatchObject([{ name: 'good' }]);
    expect(hashFiles(out)).toEqual(blocked);
  });

  test('stays if the slow build is of an older checkout, which says so', async () => {
    const { server, registry, out } = await withBad();
    const older = folderWith();
    cpSync(registry.path, older, { recursive: true });
    const finish = await startSlowBuild(server, older, out);
    registry.configure({ block: ['acme.bad'] });
    await registry.build({ out });
    const blocked = hashFiles(out);
    expect([codesOf(await finish()), hashFiles(out)]).toEqual([['warning superseded'], blocked]);
  });
});

test('a slow build writes nothing once a later one has found the output right', async () => {
  const { server, registry, out } = await withBad();
  const withUpdate = folderWith();
  cpSync(registry.path, withUpdate, { recursive: true });
  registry.configure({ block: ['acme.bad'] });
  await buildIfChanged(registry.path, { out, env: registry.env });
  const reverted = hashFiles(out);
  const finish = await startSlowBuild(server, withUpdate, out);
  expect((await buildIfChanged(registry.path, { out, env: registry.env })).output.written).toBe(0);
  expect([codesOf(await finish()), hashFiles(out)]).toEqual([['warning superseded'], reverted]);
});

test('a slow build of a newer checkout replaces what an earlier one wrote meanwhile', async () => {
  const { server, registry, out } = await withBad();
  const newer = folderWith();
  cpSync(registry.path, newer, { recursive: true });
  writeFiles(newer, { 'plugins/b.vsix': vsix('acme.newer@1.0.0') });
  const finishOlder = await startSlowBuild(server, registry.path, out);
  const finishNewer = await startSlowBuild(server, newer, out);
  expect([codesOf(await finishOlder()), codesOf(await finishNewer())]).toEqual([[], []]);
  expect(readText(out, 'vscode/extensions.json')).toContain('newer');
});

describe.each([
  ['cut short', (out) => truncateSync(join(out, MANIFEST), 500)],
  ['emptied', (out) => truncateSync(join(out, MANIFEST), 0)],
  ['deleted', (out) => rmSync(join(out, MANIFEST))],
  [
    'missing some rows',
    (out) =>
      writeFiles(out, { [MANIFEST]: readText(out, MANIFEST).replace(/^.*acme\.bad.*\n/gm, '') }),
  ],
])('a block after the manifest was %s', (_, damage) => {
  async function blocked() {
    const { registry, out } = await withBad();
    await registry.build({ out });
    writeFiles(out, { CNAME: 'ours' });
    damage(out);
    registry.configure({ block: ['acme.bad'] });
    return { registry, out, expected: hashFiles((await registry.build()).out) };
  }

  test('takes its files away if the cache knows them', async () => {
    const { registry, out, expected } = await blocked();
    await registry.build({ out });
    expect(hashFiles(out)).toEqual({ ...expected, CNAME: expect.any(String) });
  });

  test('is refused otherwise, with what to do', async () => {
    const { registry, out, expected } = await blocked();
    const before = hashFiles(out);
    await expect(registry.build({ out, env: noCache() })).rejects.toThrow(
      'delete that folder, and run this again',
    );
    expect(hashFiles(out)).toEqual(before);
    rmSync(out, { recursive: true });
    expect(hashFiles((await registry.build({ out, env: noCache() })).out)).toEqual(expected);
  });
});
