import { rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { sha256, vsix } from '../support/archives.js';
import { codesOf, curated, following, messagesOf, source } from '../support/curated.js';
import { entry } from '../support/entries.js';
import { listFiles } from '../support/files.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { redirect, startFileServer } from '../support/stand-ins/server.js';

const TOOL = 'acme.tool@1.0.0';
const tool = vsix(TOOL, { level: 0, files: { 'main.js': 'payload' } });
const hashIn = (lock) => (lock.releases?.[0] ?? lock).archives[0].sha256;

describe('a download', () => {
  test.each([
    ['<html><title>Log in</title>', {}, 'not an archive but an HTML page titled "Log in"'],
    ['{"error":"quota"}', {}, 'JSON that starts'],
    [tool.subarray(0, -30), {}, 'cut short'],
    [
      Buffer.from(tool.toString('latin1').replace('payload', 'PAYLOAD'), 'latin1'),
      {},
      'its checksum is wrong',
    ],
    [tool, { checksum: 'a'.repeat(64) }, 'but the published checksum is aaaa'],
    [vsix('evil.tool@1.0.0'), {}, 'but the archive is evil.tool 1.0.0'],
    [vsix('acme.tool@0.9.0'), {}, 'but the archive is acme.tool 0.9.0'],
  ])(
    'that is not what was promised is neither cached nor locked: %#',
    async (bytes, options, message) => {
      const openvsx = await startOpenVsx();
      openvsx.publish(TOOL, { bytes, ...options });
      const registry = curated(following('acme.tool'), { openvsx });
      const result = await registry.refresh();
      expect([codesOf(result), messagesOf(result)]).toEqual([
        ['error bad-download'],
        expect.stringContaining(message),
      ]);
      expect(registry.locks()).toEqual({});
      expect(
        listFiles(registry.env.PEGBOARD_CACHE).filter((path) => !path.endsWith('.json')),
      ).toEqual([]);
    },
  );

  test('from tool.vsix?raw=true is followed, read as a VSIX and stored under a clean name', async () => {
    const server = await startFileServer({ blob: tool });
    server.override(/raw=true/, redirect('/blob?signature=short-lived'));
    const url = `${server.url}/tool.vsix?raw=true`;
    const registry = curated(source('acme/tool', { url }));
    expect(codesOf(await registry.refresh())).toEqual([]);
    expect(registry.lock('acme/tool').releases).toMatchObject([
      { version: '1.0.0', archives: [{ url }] },
    ]);
    expect(listFiles(registry.env.PEGBOARD_CACHE)).toContain(`archives/${sha256(tool)}`);
  });

  test('that is gzipped unasked is hashed without the gzip', async () => {
    const server = await startFileServer({ vspackage: gzipSync(tool) });
    const registry = curated(source('acme/tool', { url: `${server.url}/vspackage` }));
    await registry.refresh();
    expect(hashIn(registry.lock('acme/tool'))).toBe(sha256(tool));
  });

  test('that breaks off is tried again', async () => {
    const server = await startFileServer({ 'tool.vsix': tool });
    const cut = (response) =>
      response
        .writeHead(200, { 'content-length': tool.length })
        .write(tool.subarray(0, 99), () => response.destroy());
    server.override(/tool/, cut, 2);
    const registry = curated(source('acme/tool', { url: `${server.url}/tool.vsix` }));
    expect(codesOf(await registry.refresh())).toEqual([]);
    expect(hashIn(registry.lock('acme/tool'))).toBe(sha256(tool));
  });
});

/** Each gives a registry that has the tool, and a way to put other bytes in its place. */
const ORIGINS = {
  async 'Open VSX'() {
    const openvsx = await startOpenVsx();
    const replace = (bytes) => openvsx.publish(TOOL, { bytes });
    return { replace, registry: curated(following('acme.tool'), { openvsx }) };
  },
  async 'a URL source'() {
    const server = await startFileServer();
    return {
      replace: (bytes) => server.files.set('a', bytes),
      registry: curated(source('acme/tool', { url: `${server.url}/a` })),
    };
  },
  async 'an entry'() {
    const server = await startFileServer();
    const spec = { extensions: [`${server.url}/a`] };
    return {
      replace: (bytes) => server.files.set('a', bytes),
      registry: curated(entry('acme/tool/1.0.0', { spec })),
    };
  },
};

describe.each(Object.keys(ORIGINS))('changed bytes at %s', (origin) => {
  test.each([
    [vsix(TOOL, { files: { 'main.js': 'payload' } }), 'The contents are equal'],
    [vsix(TOOL, { files: { 'main.js': 'other' } }), 'The files inside differ'],
  ])('raise an alarm on each run until they are accepted: %#', async (bytes, comparison) => {
    const { registry, replace } = await ORIGINS[origin]();
    replace(tool);
    await registry.refresh();
    const before = registry.locks();
    replace(bytes);

    for (const options of [{}, { prune: true }]) {
      const result = await registry.refresh(options);
      expect([codesOf(result), messagesOf(result)]).toEqual([
        ['error changed-bytes'],
        expect.stringContaining(comparison),
      ]);
      expect(result.report).toContain('## Alarm');
      expect(registry.locks()).toEqual(before);
    }

    rmSync(registry.env.PEGBOARD_CACHE, { recursive: true });
    expect(messagesOf(await registry.build())).toContain('other bytes than the locked ones');

    expect(codesOf(await registry.refresh({ accept: [TOOL] }))).toEqual([]);
    expect(hashIn(registry.lock('acme/tool'))).toBe(sha256(bytes));
    expect(codesOf(await registry.refresh())).toEqual([]);
  });
});

test('an address that moves on to a new version gives an update, and a warning on the old one', async () => {
  const { registry, replace } = await ORIGINS['a URL source']();
  replace(tool);
  await registry.refresh();
  replace(vsix('acme.tool@1.1.0'));
  expect(codesOf(await registry.refresh())).toEqual(['warning changed-bytes']);
  expect(registry.versions('acme/tool')).toEqual(['1.1.0', '1.0.0']);
  expect(codesOf(await registry.refresh({ prune: true }))).toEqual([]);
  expect(registry.versions('acme/tool')).toEqual(['1.1.0']);
});

describe('a source that fails', () => {
  async function locked() {
    const openvsx = await startOpenVsx();
    for (const name of ['one', 'two', 'well']) openvsx.publish(`acme.${name}@1.0.0`);
    const registry = curated(following('acme.one', 'acme.two', 'acme.well'), { openvsx });
    await registry.refresh();
    return { openvsx, registry, before: registry.locks() };
  }

  test.each([
    [{ status: 404 }, 'dead-link'],
    [{ status: 503 }, 'source-failed'],
    [{ body: '<html><title>Proxy login</title>' }, 'source-failed'],
    [{ json: { totalSize: 0, versions: [] } }, 'no-release'],
    [(response) => response.destroy(), 'source-failed'],
  ])('keeps its lock even under --prune, while the others are written: %#', async (reply, code) => {
    const { openvsx, registry, before } = await locked();
    openvsx.override(/(one|two)(\/version-references|$)/, reply);
    openvsx.publish('acme.well@2.0.0');
    const result = await registry.refresh({ prune: true });
    expect(codesOf(result)).toEqual([`error ${code}`, `error ${code}`]);
    expect(result.report).toMatch(/## Failures[^]*acme\/one[^]*acme\/two[^]*## Updates[^]*2\.0\.0/);
    expect(registry.locks()).toEqual({
      ...before,
      'acme/well.json': expect.stringContaining('2.0.0'),
    });
    expect((await registry.build()).catalog.plugins).toHaveLength(3);
  });

  test('to deliver a new release does not lock an older one in its place', async () => {
    const { openvsx, registry } = await locked();
    registry.write(source('acme/one', { openvsx: 'acme.one', keep: 1 }));
    for (const version of ['2.0.0', '3.0.0']) openvsx.publish(`acme.one@${version}`);
    openvsx.storage.override(/3\.0\.0/, { status: 500 });
    expect(codesOf(await registry.refresh())).toEqual(['error source-failed']);
    expect(registry.versions('acme/one')).toEqual(['1.0.0']);
  });

  test('to keep a locked release has a dead link', async () => {
    const { openvsx, registry } = await locked();
    openvsx.publish('acme.one@2.0.0');
    openvsx.withdraw('acme.one@1.0.0');
    expect(messagesOf(await registry.refresh())).toMatch(/^acme\/one 1\.0\.0 at .* 404/);
    expect(registry.versions('acme/one')).toEqual(['2.0.0', '1.0.0']);
  });
});
