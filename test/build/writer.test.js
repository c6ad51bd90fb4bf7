import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fixedFile, outputFile } from '../../src/emit/output.ts';
import { writeOutput } from '../../src/build/writer/write-output.ts';
import {
  folderWith,
  hashFiles,
  listFiles,
  readJson,
  readText,
  writeFiles,
} from '../support/files.js';

const MANIFEST = 'pegboard-manifest.json';
const leaves = (files) =>
  Object.entries(files).map(([path, text]) => fixedFile(path, 'leaf', text));

async function writtenWith(files) {
  const out = folderWith();
  await writeOutput(out, leaves(files));
  return out;
}

test('the manifest lists each file with its hash, for copies of large files too', async () => {
  const large = Buffer.alloc(3_000_000, 'x');
  const source = join(folderWith({ large }), 'large');
  const out = folderWith();
  await writeOutput(out, [
    fixedFile('b/é', 'leaf', 'é'),
    outputFile('a', 'index', source, (copyOf) => ({ copyOf })),
  ]);
  const sha256 = (content) => createHash('sha256').update(content).digest('hex');
  expect(readJson(out, MANIFEST)).toEqual({
    formatVersion: 1,
    checksum: expect.stringMatching(/^[0-9a-f]{64}$/),
    files: [
      { path: 'a', sha256: sha256(large), size: 3_000_000 },
      { path: 'b/é', sha256: sha256('é'), size: 2 },
    ],
  });
  expect(hashFiles(out).a).toBe(sha256(large));
});

test('only what differs is rewritten, which mends a damaged or deleted file', async () => {
  const files = { same: '1', damaged: '1', deleted: '1' };
  const out = await writtenWith(files);
  const { ino } = statSync(join(out, 'same'));
  writeFiles(out, { damaged: '2' });
  rmSync(join(out, 'deleted'));
  expect((await writeOutput(out, leaves(files))).summary).toEqual({
    written: 2,
    unchanged: 1,
    removed: 0,
  });
  expect(statSync(join(out, 'same')).ino).toBe(ino);
  expect(readText(out, 'damaged') + readText(out, 'deleted')).toBe('11');
});

test('only its own files are deleted', async () => {
  const out = await writtenWith({ 'a/ours': '', 'b/c/ours': '' });
  writeFiles(out, { CNAME: '', 'a/theirs': '' });
  expect((await writeOutput(out, [])).summary.removed).toBe(2);
  expect(readdirSync(out).sort()).toEqual(['CNAME', 'a', MANIFEST]);
  expect(listFiles(out)).toContain('a/theirs');
});

test('a manifest cannot make it delete outside the output', async () => {
  const manifest = { formatVersion: 1, files: [{ path: '../precious', sha256: '', size: 0 }] };
  const parent = folderWith({ precious: '', [`out/${MANIFEST}`]: JSON.stringify(manifest) });
  await writeOutput(join(parent, 'out'), []);
  expect(listFiles(parent)).toContain('precious');
});

test("someone else's site is not overwritten", async () => {
  const out = folderWith({ 'index.html': 'theirs' });
  await expect(writeOutput(out, leaves({ a: '', 'index.html': 'ours' }))).rejects.toThrow(
    'not written by Pegboard',
  );
  expect(readdirSync(out)).toEqual(['index.html']);
});

test('nor is a file that someone put into an output', async () => {
  const out = await writtenWith({ a: '' });
  writeFiles(out, { 'feed.xml': 'theirs' });
  await expect(writeOutput(out, leaves({ 'feed.xml': 'ours' }))).rejects.toThrow(
    'not written by Pegboard',
  );
  expect(readText(out, 'feed.xml')).toBe('theirs');
});

test('nothing is written or deleted through a link that leads out of the output', async () => {
  const [out, elsewhere] = [await writtenWith({ 'a/old': '' }), folderWith({ old: 'theirs' })];
  rmSync(join(out, 'a'), { recursive: true });
  symlinkSync(elsewhere, join(out, 'a'));
  await expect(writeOutput(out, leaves({ 'a/b/new': '' }))).rejects.toThrow('symbolic link');
  await writeOutput(out, []);
  expect(readdirSync(elsewhere)).toEqual(['old']);
});

test('a damaged manifest is replaced, and one from a newer release is respected', async () => {
  const out = folderWith({ a: 'old', [MANIFEST]: '{' });
  expect((await writeOutput(out, leaves({ a: 'new' }))).summary.written).toBe(1);
  writeFiles(out, { [MANIFEST]: '{"formatVersion": 2, "files": {}}' });
  await expect(writeOutput(out, [])).rejects.toThrow('A newer Pegboard');
});

test('a failure while rendering changes nothing', async () => {
  const out = await writtenWith({ a: 'old' });
  const before = hashFiles(out);
  const failing = outputFile('b', 'index', 'no space', (reason) =>
    Promise.reject(new Error(reason)),
  );
  await expect(writeOutput(out, [...leaves({ a: 'new' }), failing])).rejects.toThrow('no space');
  expect(hashFiles(out)).toEqual(before);
});

test('a run cut short has published no index and deleted nothing, and the next one tidies up', async () => {
  const out = await writtenWith({ index: 'old', old: '' });
  const obstruct = () => (mkdirSync(join(out, 'obstacle/inside'), { recursive: true }), 'new');
  const files = [
    outputFile('index', 'index', '', obstruct),
    fixedFile('obstacle', 'record', ''),
    ...leaves({ orphan: '' }),
  ];
  await expect(writeOutput(out, files)).rejects.toThrow();
  expect(readText(out, 'index')).toBe('old');
  expect(listFiles(out)).toEqual(expect.arrayContaining(['old', 'orphan']));

  writeFiles(out, { '.pegboard-staging-999999999-x/0': '' });
  await writeOutput(out, leaves({ index: 'newer' }));
  expect(listFiles(out)).toEqual(['index', MANIFEST]);
});

test.each(['../a', '/a', 'a//b', MANIFEST])('no emitter may write %s', async (path) => {
  await expect(writeOutput(folderWith(), leaves({ [path]: '' }))).rejects.toThrow(path);
});
