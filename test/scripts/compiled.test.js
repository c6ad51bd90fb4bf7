import { rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isStale } from '../support/compiled.js';
import { folderWith, writeFiles } from '../support/files.js';

test.each([
  ['nothing', () => {}, false],
  ['an edited template', (it) => writeFiles(it, { 'src/site/Page.astro': 'new' }), true],
  ['a deleted file', (it) => rmSync(join(it, 'src/site/Page.astro')), true],
  ['a deleted dist/', (it) => rmSync(join(it, 'dist'), { recursive: true }), true],
  ['an edited test', (it) => writeFiles(it, { 'test/a.test.js': '' }), false],
])('the tests compile first after %s: %#', (_, change, expected) => {
  const project = folderWith({ 'src/site/Page.astro': 'old', 'dist/digest.txt': '' });
  for (const path of ['src', 'src/site', 'src/site/Page.astro'])
    utimesSync(join(project, path), 1000, 1000);
  utimesSync(join(project, 'dist/digest.txt'), 2000, 2000);
  change(project);
  expect(isStale(project)).toBe(expected);
});
