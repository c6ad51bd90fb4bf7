import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hashBytes } from '../../src/util/hash.ts';
import { Cache } from '../../src/cache/cache.ts';
import { folderWith } from '../support/files.js';

const download = (cache, text) =>
  cache.withScratchFile(async (path) => {
    writeFileSync(path, text);
    return cache.keepFile('archives', path, hashBytes(text));
  });

test.each([
  ['bytes', (cache, text) => cache.keepBytes(text).path],
  ['a download', download],
])('a cache that is deleted while in use still takes %s', async (_, keep) => {
  const folder = folderWith();
  const cache = new Cache(folder);
  await keep(cache, 'before');
  rmSync(folder, { recursive: true });
  expect(readFileSync(await keep(cache, 'after'), 'utf8')).toBe('after');
});
