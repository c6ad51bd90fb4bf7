import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { extract } from 'tar';
import { beforeAll, describe, expect, test } from 'vitest';
import { END_OF_TAR, packMember } from '../../src/bundle/tar.ts';
import { toManifestText } from '../../src/formats/output-manifest.ts';
import { bundle, unbundle, verify } from '../../src/index.ts';
import { hashBytes } from '../../src/util/hash.ts';
import { sha256, vsix } from '../support/archives.js';
import { COMMAND, pegboard, run } from '../support/command.js';
import { codesOf } from '../support/curated.js';
import { entries, entry } from '../support/entries.js';
import { folderWith, hashFiles, PROJECT, readText, writeFiles } from '../support/files.js';
import { crawl } from '../support/links.js';
import { AFTER, BEFORE, statesOf } from '../support/rebuilt.js';
import { built } from '../support/registry.js';
import { dropped, serving } from '../support/served.js';

const MANIFEST = 'pegboard-manifest.json';
const fresh = (name) => join(folderWith(), name);
let before, after, whole, update;

function copyOf(folder) {
  const copy = fresh('out');
  cpSync(folder, copy, { recursive: true });
  return copy;
}
async function bundled(out, since) {
  const to = fresh('registry.tar');
  expect((await bundle(out, { to, since })).problems).toEqual([]);
  return to;
}
function fileWith(bytes) {
  return join(folderWith({ 'given.tar': bytes }), 'given.tar');
}

beforeAll(async () => {
  const long = entries(`acme/${'long'.repeat(15)}/1.0.0-${'stage'.repeat(9)}`);
  [before, after] = [await built(BEFORE), await built({ ...AFTER, ...long })];
  [whole, update] = [await bundled(before), await bundled(after, join(before, MANIFEST))];
});

test('a whole bundle and then an update give each build byte for byte, and its age', async () => {
  const out = fresh('new/out');
  expect((await unbundle(whole, { out })).output).toMatchObject({ unchanged: 0, removed: 0 });
  expect(hashFiles(out)).toEqual(hashFiles(before));
  const { code, stdout } = await pegboard(['unbundle', update, '--out', out]);
  expect([code, stdout]).toEqual([0, expect.stringContaining(sha256(readText(after, MANIFEST)))]);
  expect(hashFiles(out)).toEqual(hashFiles(after));
  const [here, there] = [out, after].map((it) => statSync(join(it, MANIFEST)).mtimeMs);
  expect(here).toBe(Math.floor(there / 1000) * 1000);
  expect((await unbundle(update, { out })).output).toMatchObject({ written: 0, removed: 0 });
});

test('it is an ordinary tar file, with only what differs', async () => {
  const cwd = folderWith();
  await extract({ file: update, cwd });
  const [old, now, inside] = [before, after, cwd].map(hashFiles);
  expect(inside).toEqual({
    ...Object.fromEntries(Object.entries(now).filter(([path, hash]) => old[path] !== hash)),
    '.pegboard-bundle.json': expect.any(String),
  });
});

test('--since takes a manifest, a folder or the last bundle, and the command prints its hash', async () => {
  for (const since of [before, whole]) {
    const to = fresh('update.tar');
    const { stdout } = await pegboard(['bundle', after, '--to', to, '--since', since]);
    expect(stdout).toContain(sha256(readFileSync(update)));
  }
  const edited = fileWith(readText(before, MANIFEST).replaceAll('\n', '\r\n'));
  await expect(bundled(after, edited)).rejects.toThrow('exact copy');
});

test('a whole bundle, gzipped too, replaces any build and keeps files of your own', async () => {
  const out = copyOf(after);
  writeFiles(out, { CNAME: 'ide.example.com' });
  expect((await unbundle(fileWith(gzipSync(readFileSync(whole))), { out })).problems).toEqual([]);
  expect(hashFiles(out)).toEqual({ ...hashFiles(before), CNAME: sha256('ide.example.com') });
});

test('a damaged output gives no bundle, and leaves the last one', async () => {
  const [out, to] = [copyOf(before), fileWith('last week')];
  writeFiles(out, { 'index.html': 'edited' });
  expect(codesOf(await bundle(out, { to }))).toEqual(['error damaged-file']);
  expect([readText(to), readdirSync(join(to, '..'))]).toEqual(['last week', ['given.tar']]);
  await expect(bundle(out, { to: join(out, 'a.tar') })).rejects.toThrow('would be served');
});

describe('nothing changes', () => {
  async function expectRefused(file, out, code) {
    const earlier = hashFiles(out);
    expect(codesOf(await unbundle(file, { out }))).toEqual([`error ${code}`]);
    expect(hashFiles(out)).toEqual(earlier);
  }
  const flipped = (text) => (bytes) => {
    const at = bytes.lastIndexOf(text);
    return Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1);
  };

  test.each([
    ['empty', () => ''],
    ['a web page', () => '<html>'.repeat(500)],
    ['cut in its manifest', (bytes) => bytes.subarray(0, 3000)],
    ['cut in a file', (bytes) => bytes.subarray(0, bytes.lastIndexOf('</html>'))],
    ['changed in a file', flipped('</html>')],
    ['changed in its manifest', flipped('"checksum"')],
    ['changed in a tar header', flipped('vscode/extensions.json\0')],
    ['gzipped and cut', (bytes) => gzipSync(bytes).subarray(0, -2000)],
  ])('for a bundle that is %s', (_, damage) =>
    expectRefused(fileWith(damage(readFileSync(update))), copyOf(before), 'damaged-file'),
  );

  test('for another base, until its fix is followed', async () => {
    const other = await built(entries('acme/other/1'));
    await expectRefused(update, other, 'wrong-base');
    await expectRefused(update, folderWith(), 'wrong-base');
    await unbundle(await bundled(after, join(other, MANIFEST)), { out: other });
    expect(hashFiles(other)).toEqual(hashFiles(after));
  });

  test('where a file that would stay is damaged, until a whole bundle mends it', async () => {
    const out = copyOf(before);
    writeFiles(out, { 'v3/plugins/acme/kept/1/meta.yaml': 'edited' });
    await expectRefused(update, out, 'wrong-base');
    await unbundle(await bundled(after), { out });
    expect(hashFiles(out)).toEqual(hashFiles(after));
  });

  test.each([
    '../escaped',
    '/escaped',
    'a\\..\\..\\escaped',
    '.git/hooks/x',
    '.pegboard-journal-1',
    `${MANIFEST}/x`,
  ])('for a well-formed bundle that names %s', async (path) => {
    const manifest = toManifestText({ files: [{ path, ...hashBytes('x') }] }, hashBytes);
    const header = JSON.stringify({ formatVersion: 1, manifest: sha256(manifest) });
    const members = Object.entries({
      '.pegboard-bundle.json': header,
      [MANIFEST]: manifest,
      [path]: 'x',
    });
    const parts = members.map(([name, text]) =>
      buffer(packMember({ path: name, size: text.length }, [Buffer.from(text)])),
    );
    const out = copyOf(before);
    await expectRefused(
      fileWith(Buffer.concat([...(await Promise.all(parts)), END_OF_TAR])),
      out,
      'damaged-file',
    );
    expect(readdirSync(join(out, '..'))).toEqual(['out']);
  });

  test('where a link leads out of the folder', async () => {
    const [out, elsewhere] = [fresh('out'), folderWith()];
    mkdirSync(out);
    symlinkSync(elsewhere, join(out, 'plugin'));
    await expect(unbundle(whole, { out })).rejects.toThrow('symbolic link');
    expect([readdirSync(elsewhere), readdirSync(out)]).toEqual([[], ['plugin']]);
  });

  test('for a newer format', async () => {
    const newer = readFileSync(whole, 'latin1').replace('"formatVersion":1', '"formatVersion":3');
    await expect(
      unbundle(fileWith(Buffer.from(newer, 'latin1')), { out: fresh('out') }),
    ).rejects.toThrow('newer Pegboard');
  });
});

test('at every step, all that the indexes lead to is there', async () => {
  const out = copyOf(before);
  const states = await statesOf(
    out,
    () => crawl(out),
    () => unbundle(update, { out }),
  );
  expect(states.length).toBeGreaterThan(80);
  expect(states.flatMap(({ missing }) => missing)).toEqual([]);
});

test('after a kill, the same bundle completes it', async () => {
  const hook = pathToFileURL(join(PROJECT, 'test/support/kill-at.js')).href;
  const killedAt = (out, step) =>
    run(process.execPath, ['--import', hook, COMMAND, 'unbundle', update, '--out', out], {
      env: { KILL_AT: String(step) },
    });
  const steps = Number(/(\d+) changes/.exec((await killedAt(copyOf(before), 0)).stdout)[1]);
  for (const step of [2, Math.floor(steps / 2), steps - 12, steps - 2]) {
    const out = copyOf(before);
    expect((await killedAt(out, step)).code).toBe('SIGKILL');
    expect((await unbundle(update, { out })).problems).toEqual([]);
    expect(hashFiles(out)).toEqual(hashFiles(after));
  }
});

test('a running server follows it', async () => {
  const site = await serving(await built(dropped('acme.old@1.0.0')));
  const next = await bundled(await built(dropped('acme.new@1.0.0')), site.out);
  expect((await site.query([])).names).toEqual(['old']);
  await unbundle(next, { out: site.out });
  expect((await site.query([])).names).toEqual(['new']);
  expect((await verify(site.url)).problems).toEqual([]);
});

test('bundles of format 1 still open', async () => {
  const out = fresh('out');
  for (const name of ['whole.tar', 'update.tar'])
    await unbundle(join(PROJECT, 'test/fixtures/bundle-format-1', name), { out });
  expect(Object.keys(hashFiles(out))).toEqual(['index.html', 'kept.txt', 'new/file.txt', MANIFEST]);
  expect(readText(out, 'index.html')).toBe('second');
});

describe('an older whole bundle', () => {
  const files = {
    ...dropped('acme.tool@1.0.0', 'acme.tool@1.1.0+7'),
    ...entries('acme/sidecar/1'),
    ...entry('acme/set/1', { spec: { extensions: ['inner.vsix'] } }),
    'plugins/acme/set/1/inner.vsix': vsix('other.inner@2.0.0'),
  };
  const blocking = (item) => built({ ...files, 'pegboard.yaml': `block: [${item}]` });
  let older;
  beforeAll(async () => {
    older = await bundled(await blocking('acme.stays'));
  });

  test.each([
    ['{ id: acme.tool@1.0.0, reason: It leaks. }', /back "acme.tool@1.0.0", which.*It leaks/],
    ['acme.tool@1.1.0+7', /back "acme.tool@1.1.0.7", which/],
    ['acme.tool@1.x', /back "acme.tool@1.1.0.7", "acme.tool@1.0.0", which/],
    ['acme/sidecar', /back "acme.sidecar@1", which/],
    ['other.inner@2.0.0', /back "other.inner@2.0.0", which/],
    ['evil.*', /no longer tells editors of "evil.\*"/],
  ])('that undoes the block %s says so', async (item, message) => {
    const out = await blocking(`${item}, acme.stays, acme.tool@0.1.0`);
    const result = await unbundle(older, { out });
    expect(codesOf(result)).toEqual(['warning lifted-block']);
    expect(result.problems[0].message).toMatch(message);
    expect(result.output).toBeDefined();
  });

  test('is warned of by the command, and the newer one is not', async () => {
    const out = await blocking('acme.tool@1.0.0, acme.stays');
    const newer = await bundled(out);
    expect(await pegboard(['unbundle', older, '--out', out])).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('acme.tool@1.0.0'),
    });
    expect((await unbundle(newer, { out })).problems).toEqual([]);
  });
});
