import { expect, test } from 'vitest';
import { Random } from '../../scripts/bench/random.ts';
import { searchFor, useBrowser } from '../support/browser.js';
import { buildWithCommand } from '../support/command.js';
import { entry } from '../support/entries.js';
import { folderWith, readJson } from '../support/files.js';
import { servedAt } from '../support/for-editors.js';

const open = useBrowser();

test('a term finds all its words, also where the index is split between them', async () => {
  const texts = Array.from({ length: 250 }, (_, index) => new Random(index).sentence(240));
  const files = texts.map((description, index) => entry(`x/x${index}/1`, { description }));
  const out = await buildWithCommand(folderWith(Object.assign({}, ...files)));
  const edges = readJson(out, 'pagefind/chunk-words.json').map((it) => it.replaceAll('ǂ', ''));
  expect(edges.length).toBeGreaterThan(3);

  const words = texts.map((text) => text.toLowerCase().split(' '));
  const around = (edge) => [
    edge.slice(0, -1),
    edge,
    words.flat().find((word) => word.startsWith(edge) && word.length > edge.length),
  ];
  const url = await servedAt(out);
  for (const term of new Set(
    edges
      .slice(0, 4)
      .flatMap(around)
      .filter((it) => it?.length > 1),
  )) {
    // A new page, which has loaded no chunk yet.
    const page = await open(url);
    await searchFor(page, term);
    const stem = term.replace(/(?<=.{3}[^s])s$/, '');
    const count = words.filter((all) => all.some((word) => word.startsWith(stem))).length;
    expect(await page.locator('[data-status]').textContent()).toMatch(
      new RegExp(`^${count} .*“${term}”`),
    );
    await page.close();
  }
});
