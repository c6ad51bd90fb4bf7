import { expect, test } from 'vitest';
import { searchFor, useBrowser } from '../support/browser.js';
import { buildWithCommand } from '../support/command.js';
import { entry } from '../support/entries.js';
import { folderWith, readJson } from '../support/files.js';
import { servedAt } from '../support/for-editors.js';

const open = useBrowser();

test('a term finds all its words, also where they fill several chunks of the index', async () => {
  // Plug-in 123 has the words w123a0 to w123a199.
  const files = Array.from({ length: 300 }, (_, index) => {
    const words = Array.from({ length: 200 }, (_, at) => `w${index + 100}a${at}`);
    return entry(`x/x${index}/1`, { description: words.join(' ') });
  });
  const out = await buildWithCommand(folderWith(Object.assign({}, ...files)));
  expect(readJson(out, 'pagefind/chunk-words.json').length).toBeGreaterThan(4);

  const url = await servedAt(out);
  for (const [query, count] of [
    ['w', 300],
    ['w1', 100],
    ['w2 x', 100],
    ['w3', 100],
  ]) {
    // A new page, which has loaded no chunk yet.
    const page = await open(url);
    await searchFor(page, query);
    expect(await page.locator('[data-status]').textContent()).toBe(
      `${count} plug-ins for “${query}”`,
    );
  }
});
