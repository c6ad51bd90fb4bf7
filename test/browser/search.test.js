import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  eventually,
  expectUsable,
  idsShown,
  searchFor,
  settled,
  useBrowser,
} from '../support/browser.js';
import { buildWithCommand, serveWithCommand } from '../support/command.js';
import { readJson } from '../support/files.js';
import { data } from '../support/shared-data.js';

const open = useBrowser();
let out, server;
beforeAll(async () => {
  out = await buildWithCommand(data('che-7.18.2'));
  server = await serveWithCommand(out);
});
afterAll(() => server?.stop());

const status = (page) =>
  eventually(async () => {
    const text = await page.locator('[data-status]').textContent();
    await settled(page);
    return text;
  });
const focusedText = (page) =>
  page.evaluate(() => document.activeElement.id || document.activeElement.textContent);

test("each plug-in comes first for its id, and its title's plug-ins for that", async () => {
  const page = await open(server.url);
  const { plugins } = readJson(out, 'catalog/v1/index.json');
  const first = async (query) => {
    await page.getByRole('searchbox').fill(query);
    await page.keyboard.press('Enter');
    await status(page).toContain(`“${query}”`);
    const [id] = await idsShown(page);
    return plugins.find((plugin) => plugin.id === id);
  };
  for (const { id, name, displayName } of plugins) {
    expect((await first(id))?.id).toBe(id);
    expect((await first(name))?.name).toBe(name);
    expect((await first(displayName))?.displayName).toBe(displayName);
  }
}, 180_000);

test('names with punctuation are found', async () => {
  const page = await open(server.url);
  for (const [query, id] of [
    ['c++', 'eclipse-cdt/cdt-vscode'],
    ['C#', 'redhat-developer/che-omnisharp-plugin'],
    ['node.js', 'ms-vscode/node-debug2'],
    ['RedHat.vscode-YAML', 'redhat/vscode-yaml'],
    ['kuber', 'ms-kubernetes-tools/vscode-kubernetes-tools'],
  ]) {
    expect((await searchFor(page, query)).slice(0, 2), query).toContain(id);
  }
});

test('a deprecated plug-in comes after its equals, and matched words are marked', async () => {
  const page = await open(server.url);
  expect((await searchFor(page, 'go')).slice(0, 2)).toEqual(['golang/go', 'ms-vscode/go']);
  expect(await page.locator('.row').first().locator('h3 mark').allTextContents()).toEqual(['Go']);
});

test.each(['javaxyz', 'yyy zzz', '???'])(
  '%j matches nothing, and the page offers a way out',
  async (query) => {
    const page = await open(server.url);
    expect(await searchFor(page, query)).toEqual([]);
    await expectUsable(page);
    await page.getByRole('button', { name: 'Browse all' }).click();
    await status(page).toBe('61 plug-ins');
    expect(page.url()).toBe(server.url);
  },
);

test('values of one filter add up, filters narrow each other, and Back undoes a step', async () => {
  const page = await open(`${server.url}browse/`);
  await page.getByRole('checkbox', { name: 'Che Editor 5' }).check();
  await status(page).toBe('5 plug-ins');
  await page.getByRole('checkbox', { name: 'Theia plugin 2' }).check();
  await status(page).toBe('7 plug-ins');
  await page.getByRole('checkbox', { name: 'Debuggers 1' }).check();
  await eventually(() => idsShown(page)).toEqual(['redhat-developer/netcoredbg-theia-plugin']);
  await page.goBack();
  await status(page).toBe('7 plug-ins');
  await page.getByRole('button', { name: 'Remove filter Che Editor' }).click();
  await status(page).toBe('2 plug-ins');
});

test('a shared address restores the query, filters and order', async () => {
  const page = await open(`${server.url}?q=quarkus&publisher=redhat&sort=updated`);
  await eventually(() => idsShown(page)).toEqual(['redhat/quarkus-java11', 'redhat/quarkus-java8']);
  expect(await page.getByLabel('Sort').inputValue()).toBe('updated');
});

test('a filter that no plug-in has matches nothing, and can be cleared', async () => {
  const page = await open(`${server.url}?q=java&publisher=nobody`);
  await page.getByRole('button', { name: 'Clear filters' }).click();
  await eventually(() => idsShown(page)).toContain('redhat/java');
});

test('all publishers can be shown', async () => {
  const page = await open(server.url);
  await page.getByRole('button', { name: 'Show all' }).click();
  await page.getByRole('checkbox', { name: 'zowe 1' }).check();
  await eventually(() => idsShown(page)).toEqual(['zowe/vscode-extension-for-zowe']);
});

test('"Show more" continues the static list, and moves the focus to the first new row', async () => {
  const page = await open(server.url);
  const firstPage = await idsShown(page);
  const secondPage = await idsShown(await open(`${server.url}browse/2/`));
  await page.getByRole('button', { name: 'Show more' }).click();
  await eventually(() => idsShown(page)).toEqual([...firstPage, ...secondPage]);
  expect(await page.locator('.row:focus-within [data-field="id"]').textContent()).toBe(
    secondPage[0],
  );
  await page.getByRole('button', { name: 'Show more' }).click();
  await eventually(() => idsShown(page)).toHaveLength(61);
  expect(await page.getByRole('button', { name: 'Show more' }).count()).toBe(0);
});

test('the keyboard alone searches, walks the results, clears and opens', async () => {
  const page = await open(server.url);
  await page.keyboard.type('/bash');
  await status(page).toContain('“bash”');
  const titles = await page.locator('.rows a').allTextContents();
  for (const [key, focused] of [
    ['ArrowDown', titles[0]],
    ['ArrowDown', titles[1]],
    ['ArrowUp', titles[0]],
    ['Escape', 'search'],
  ]) {
    await page.keyboard.press(key);
    expect(await focusedText(page)).toBe(focused);
  }
  await status(page).toBe('61 plug-ins');
  await page.keyboard.type('gitlens');
  await status(page).toContain('“gitlens”');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await page.waitForURL('**/plugin/eamodio/vscode-gitlens/');

  await page.keyboard.type('/vim\n');
  await page.waitForURL('**/browse/?q=vim');
  await eventually(async () => (await idsShown(page))[0]).toBe('vscodevim/vim');
});

test('the index loads only once search is used', async () => {
  const requests = [];
  const page = await open(server.url, {
    before: (it) => it.on('request', (request) => requests.push(request.url())),
  });
  const loadedIndex = () => requests.some((url) => url.includes('/pagefind/'));
  expect(loadedIndex()).toBe(false);
  await searchFor(page, 'go');
  expect(loadedIndex()).toBe(true);
});

test('results that come before their counts stand beside none', async () => {
  const page = await open(server.url);
  const count = page.locator('[data-facet="type"] label:has([value="VS Code extension"]) .count');
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route('**/pagefind/filter/*', (route) => held.then(() => route.continue()));
  await page.getByRole('searchbox').fill('gitlens');
  await page.getByText('1 plug-in for “gitlens”').waitFor();
  expect(await count.isVisible()).toBe(false);
  release();
  await settled(page);
  expect([await count.isVisible(), await count.textContent()]).toEqual([true, '1']);
});

test.each(['pagefind.js*', 'wasm.*', 'chunk-words.json', 'filter/*', 'index/*', 'fragment/*'])(
  'if %s fails to load, the list stays and Retry works',
  async (file) => {
    const page = await open(server.url, { mayFail: /pagefind/i });
    await page.route(`**/pagefind/${file}`, (route) => route.abort());
    await page.getByRole('searchbox').fill('gitlens');
    await page.getByRole('button', { name: 'Retry' }).waitFor();
    expect(await idsShown(page)).toHaveLength(24);
    await page.unrouteAll();
    await page.getByRole('button', { name: 'Retry' }).click();
    await eventually(() => idsShown(page)).toEqual(['eamodio/vscode-gitlens']);
  },
);
