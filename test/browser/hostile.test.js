import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually, idsShown, searchFor, useBrowser } from '../support/browser.js';
import { buildWithCommand } from '../support/command.js';
import { entry } from '../support/entries.js';
import { folderWith, listFiles } from '../support/files.js';
import { servedAt } from '../support/for-editors.js';
import {
  HOSTILE_ARCHIVE,
  HOSTILE_REGISTRY,
  markup,
  SCRIPT_URL,
  SHOWN_FIELDS,
} from '../support/hostile.js';
import { startNginx } from '../support/web-servers.js';

const open = useBrowser();
let out, server;
beforeAll(async () => {
  out = await buildWithCommand(
    folderWith({ ...HOSTILE_REGISTRY, 'plugins/evil.vsix': HOSTILE_ARCHIVE }),
  );
  // A plain host sends no protective header, and serves the Che API's index.html copies as pages.
  server = await startNginx(out, '/', { configured: false });
});
afterAll(() => server?.stop());

async function expectInert(page) {
  const found = await page.evaluate(() => ({
    ran: window.injected,
    elements: document.querySelectorAll('.injected').length,
    links: [...document.querySelectorAll('a[href]')].filter((it) => !/^https?:$/.test(it.protocol))
      .length,
  }));
  expect(found, page.url()).toEqual({ ran: undefined, elements: 0, links: 0 });
}

test('no page or image runs or draws what an entry says', async () => {
  const files = listFiles(out).filter((path) => /\.(html|svg)$/.test(path));
  expect(files).toEqual(
    expect.arrayContaining(['v3/plugins/index.html', 'v3/plugins/evil/drawing/1.0/icon.svg']),
  );
  const page = await open(server.url, { mayFail: /favicon\.ico/ });
  for (const path of files) {
    await page.goto(server.url + path);
    await expectInert(page);
  }
});

test('each field shows as the text that was typed', async () => {
  const page = await open(`${server.url}plugin/evil/tool/`);
  // Command lines are shown quoted for a shell.
  const text = (await page.locator('body').textContent()).replaceAll("'\\''", "'");
  expect(SHOWN_FIELDS.filter((field) => !text.includes(markup(field)))).toEqual([]);
  expect(text).toContain(SCRIPT_URL);
  expect(await page.title()).toBe(`${markup('displayName')} · ${markup('site title')}`);
});

test("an archive's documents stay inside their boxes, and its facts are text", async () => {
  const page = await open(`${server.url}plugin/evil/archive/`);
  expect(await page.locator('.overview > section > .document').textContent()).toMatch(
    /styled[^]*clobber[^]*pixel/,
  );
  expect(await page.locator('.document :is([class], [style], form, input, #search)').count()).toBe(
    0,
  );
  expect(await page.locator('main #versions').count()).toBe(1);
  const text = await page.locator('body').textContent();
  const fields = ['archive name', 'license', 'engine', 'licence text'];
  expect(fields.filter((field) => !text.includes(markup(field).slice(0, 100)))).toEqual([]);
});

test('a result keeps the characters that mean something in an address', async () => {
  const description = 'C# at 100% in C:\\tools//a/../index.html?b=%20&c="d" é 漢 🙂';
  const out = await buildWithCommand(folderWith(entry('acme/odd/1', { description })));
  const page = await open(await servedAt(out));
  expect(await searchFor(page, 'odd')).toEqual(['acme/odd']);
  expect(await page.locator('.rows [data-field="description"]').textContent()).toBe(description);
  await page.locator('.rows a').click();
  await page.waitForURL('**/plugin/acme/odd/');
});

test('search results, filters and the query are text too', async () => {
  const page = await open(server.url);
  expect(await searchFor(page, markup('displayName'))).toEqual(['evil/tool']);
  expect(await page.locator('.rows a').textContent()).toBe(markup('displayName'));
  await expectInert(page);

  await page.goto(
    `${server.url}?category=__proto__&${new URLSearchParams({ category: markup('category'), type: '' })}`,
  );
  await eventually(() => idsShown(page)).toEqual(['evil/tool', 'evil/drawing']);
  await expectInert(page);
  await eventually(() =>
    page.locator('.rows img').evaluate((it) => it.naturalWidth),
  ).toBeGreaterThan(0);
});
