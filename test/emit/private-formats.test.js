// Astro and Pagefind are pinned, because we rely on parts of them that they do not document.
// If an upgrade fails a test here, its name says which file to adapt.
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { indexWords } from '../../src/model/search-terms.ts';
import { buildWithCommand, run } from '../support/command.js';
import { entry } from '../support/entries.js';
import { folderWith, listFiles, PROJECT, readFiles, readJson, readText } from '../support/files.js';
import { servedAt } from '../support/for-editors.js';

let out;
beforeAll(async () => {
  // Enough words for several chunks of the index. Plug-in 23 has w123a0 to w123a199.
  const files = Array.from({ length: 150 }, (_, index) => {
    const words = Array.from({ length: 200 }, (_, at) => `w${index + 100}a${at}`);
    return entry(`x/x${index}/1`, { description: words.join(' ') });
  });
  out = await buildWithCommand(folderWith(Object.assign({}, ...files)));
});

test.each(['astro', 'pagefind'])('%s is pinned to the version that these tests ran on', (name) => {
  const { dependencies, devDependencies } = readJson(PROJECT, 'package.json');
  expect({ ...dependencies, ...devDependencies }[name]).toBe(
    readJson(PROJECT, 'node_modules', name, 'package.json').version,
  );
});

describe("Astro's private", () => {
  const PAGE = 'plugin/x/x1/index.html';

  test('render context still draws a whole page (src/site/server-entry.ts)', () => {
    expect(readText(out, PAGE)).toMatch(/^<!DOCTYPE html><html.*<h1.*w101a7 .*<\/html>$/s);
  });

  test.each([
    ['style sheet', /<link rel="stylesheet" href="([^"]+)"/g],
    ['script', /<script type="module" src="([^"]+)"/g],
  ])('manifest still leads to the one %s (src/site/server-entry.ts)', (_, pattern) => {
    const linked = [...readText(out, PAGE).matchAll(pattern)].map(([, link]) =>
      posix.join(posix.dirname(PAGE), link),
    );
    expect(linked).toHaveLength(1);
    expect(listFiles(out)).toContain(linked[0]);
  });

  test("bundle still has the project's path only in forms that we remove (scripts/compile.ts)", () => {
    const code = Object.values(readFiles(join(PROJECT, 'dist/renderer'))).join('');
    expect(code).toContain('file:///C:/pegboard/');
    expect(code).not.toContain(`${PROJECT}/`);
  });
});

describe("Pagefind's private", () => {
  const filesOfIndex = () => listFiles(join(out, 'pagefind'));

  test('meta file still names the two edges of each chunk (src/emit/search/chunk-words.ts)', () => {
    const meta = filesOfIndex().find((name) => name.endsWith('.pf_meta'));
    const chunks = filesOfIndex().filter((name) => name.endsWith('.pf_index'));
    const bytes = gunzipSync(readFileSync(join(out, 'pagefind', meta)));
    expect(bytes.toString('latin1', 0, 12)).toBe('pagefind_dcd');
    expect(chunks.length).toBeGreaterThan(1);
    expect(readJson(out, 'pagefind/chunk-words.json')).toHaveLength(2 * chunks.length);
  });

  test('file names still tell its widgets from its engine (src/emit/search/emit-search.ts)', () => {
    expect(filesOfIndex().filter((name) => /\.(js|css)$/.test(name))).toEqual([
      'pagefind-worker.js',
      'pagefind.js',
    ]);
  });

  test('browser API still preloads, counts and gives raw_url (src/site/scripts/search/pagefind.ts)', async () => {
    const script = join(
      folderWith({ 'pagefind.mjs': readText(out, 'pagefind/pagefind.js') }),
      'pagefind.mjs',
    );
    const word = JSON.stringify(indexWords('w123a7'));
    const { stdout, stderr } = await run(process.execPath, [
      '--input-type=module',
      '--eval',
      `const { createInstance } = await import('${pathToFileURL(script)}');
      const pagefind = createInstance({ basePath: '${await servedAt(out)}pagefind/', noWorker: true });
      await pagefind.init();
      await pagefind.preload(${word});
      const { results } = await pagefind.search(${word});
      await pagefind.preload(null, { filters: { publisher: { any: [''] } } });
      const { filters } = await pagefind.search(null);
      console.log(JSON.stringify([results.length, (await results[0].data()).raw_url, filters.publisher]));`,
    ]);
    expect(JSON.parse(stdout || '[]'), stderr).toEqual([
      1,
      expect.stringContaining('x23'),
      { x: 150 },
    ]);
  });
});
