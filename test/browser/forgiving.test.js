import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  eventually,
  expectUsable,
  follow,
  idsShown,
  PHONE,
  settled,
  useBrowser,
} from '../support/browser.js';
import { buildWithCommand } from '../support/command.js';
import { entries } from '../support/entries.js';
import { HOSTILE_REASON, inEveryState } from '../support/states.js';
import { freePort, startNginx } from '../support/web-servers.js';

const open = useBrowser();
let server;
beforeAll(async () => {
  const many = Array.from({ length: 90 }, (_, index) => `RedHat/x${index + 10}/1`);
  const registry = await inEveryState(entries(...many));
  const port = await freePort();
  registry.configure({ ...registry.settings, baseUrl: `http://127.0.0.1:${port}/ide/` });
  server = await startNginx(await buildWithCommand(registry.path), '/ide/', { port });
});
afterAll(() => server?.stop());

const status = (page) => page.locator('[data-status]').textContent();

/** The pages of the results, below plugin/. */
async function search(page, query) {
  await page.getByRole('searchbox').fill(query);
  await page.keyboard.press('Enter');
  await eventually(() => status(page)).toContain(`“${query}”`);
  await settled(page);
  return page
    .locator('.rows a')
    .evaluateAll((links) => links.map((it) => it.pathname.replace('/ide/plugin/', '')));
}

test('what people paste is found, whatever its state, with no guess', async () => {
  const requests = [];
  const page = await open(server.url, {
    before: (it) => it.on('request', (request) => requests.push(request.url())),
  });
  for (const [query, found] of [
    ['python extension', ['acme/python/', 'acme/snake/']],
    ['testing', ['acme/python/']],
    ['ext install acme.tool', ['acme/tool/']],
    ['acme.tool@1.0.0', ['acme/tool/']],
    ['acme.tool-1.1.0.vsix', ['acme/tool/1.1.0/', 'acme/tool/']],
    ['acme.python@2.0.0', ['acme/python/2.0.0/', 'acme/python/', 'acme/snake/']],
    ['deploy/Dockerfile', ['acme/docker/']],
    ['bad', ['acme/bad/']],
    ['Rainbow Brackets', ['acme/bad/']],
    ['I need the best python plugin please', ['acme/python/', 'acme/snake/']],
    ['fresh', ['acme/fresh/']],
    ['https://marketplace.visualstudio.com/items?itemName=never.had', ['never/had/']],
    ['evil.unheard', ['evil/']],
    ['vendor.any', ['vendor/']],
    ['vendor.spy', ['vendor/spy/']],
    ['pylance', ['ms/pylance/']],
  ]) {
    expect(await search(page, query), query).toEqual(found);
    expect(await page.locator('[data-guess]').isVisible(), query).toBe(false);
  }
  expect(requests.filter((url) => url.includes('known-words'))).toEqual([]);

  await search(page, 'evil.miner');
  expect(await page.locator('.row .badge').allTextContents()).toEqual(['Blocked']);
  expect(await page.locator('.row .summary').textContent()).toContain(HOSTILE_REASON);
});

test('an id that the registry lacks is not passed off as found, although its words match', async () => {
  const page = await open(server.url);
  expect(await search(page, 'python.kubernetes')).toEqual(['acme/snake/']);
  expect(await page.locator('[data-absent]').innerText()).toMatch(
    /has the id python.kubernetes.*Ask for it/s,
  );
  await expectUsable(page);
  for (const query of ['acme.snake', 'vendor.any', 'python']) {
    await search(page, query);
    expect(await page.locator('[data-absent]').isVisible(), query).toBe(false);
  }
});

test('a slip gives a guess that is marked as one', async () => {
  const page = await open(server.url, PHONE);
  for (const [query, guess, first] of [
    ['pyhton', 'python', 'acme/python/'],
    ['kuberntes plugin', 'kubernetes', 'acme/snake/'],
    ['fancy python', 'python', 'acme/python/'],
    ['amce.tool', 'acme.tool', 'acme/tool/'],
    ['zed.snake', 'snake', 'acme/snake/'],
    ['Snakefile.dev', 'Snake', 'acme/snake/'],
    ['Dockerfile.dev', 'Dockerfile', 'acme/docker/'],
  ]) {
    expect((await search(page, query))[0], query).toBe(first);
    expect(await page.locator('[data-guess]').innerText()).toContain(`Did you mean ${guess}?`);
  }
  await expectUsable(page);
  await follow(page, /^Dockerfile$/);
  await eventually(() => status(page)).toBe('1 plug-in for “Dockerfile”');
});

test('an empty result says how to ask, also if only a filter hides the match', async () => {
  const page = await open(server.url);
  expect(await search(page, 'cobol & <b>')).toEqual([]);
  expect(await page.getByRole('link', { name: 'Ask for it' }).getAttribute('href')).toBe(
    'https://git.example.com/new?title=Add+cobol%20%26%20%3Cb%3E&label=ide',
  );
  await page.goto(`${server.url}?publisher=vendor`);
  expect(await search(page, 'acme.snake')).toEqual([]);
});

test('Back returns to row 86 of a list, which has nothing blocked', async () => {
  const page = await open(`${server.url}browse/`);
  for (const length of [48, 72, 96]) {
    await page.getByRole('button', { name: 'Show more' }).click();
    await eventually(() => idsShown(page)).toHaveLength(length);
  }
  expect(await status(page)).toBe('96 plug-ins');
  const link = page.locator('.rows a').nth(85);
  await link.scrollIntoViewIfNeeded();
  const { y } = await link.boundingBox();
  await Promise.all([page.waitForEvent('load'), link.click()]);
  await page.goBack();
  await eventually(() => link.evaluate((it) => it === document.activeElement)).toBe(true);
  expect((await link.boundingBox()).y).toBeCloseTo(y, -1);
});

test.each([
  ['publisher=RedHat', '90 plug-ins'],
  ['category=Linter', '1 plug-in'],
])('?%s filters in any spelling', async (query, count) => {
  const page = await open(`${server.url}?${query}`);
  await eventually(() => status(page)).toBe(count);
});

describe('on a static host', () => {
  const visit = (path) => open(server.url + path, { mayFail: /404/ });

  test.each([
    ['vscode/item?itemName=Acme.Bad', 'acme/bad/'],
    ['vscode/item?itemName=evil', 'evil/'],
    ['extension/acme/tool', 'acme/tool/'],
    ['plugin/evil/unheard/1.0.0/', 'evil/'],
  ])('%s leads to its page', async (path, target) => {
    await (await visit(path)).waitForURL(`${server.url}plugin/${target}`);
  });

  test.each([
    ['vscode/item?itemName=acme.to-ol', 'acme.to-ol is not in this registry.', 'acme.to-ol'],
    ['plugin/acme/tool/0.9.0/', 'has no version 0.9.0 of acme.tool', 'acme.tool%400.9.0'],
  ])('%s says what is missing', async (path, answer, asked) => {
    const page = await visit(path);
    await page.getByText(answer).waitFor();
    expect(await page.getByRole('link', { name: 'Ask for' }).getAttribute('href')).toContain(asked);
    await expectUsable(page);
  });
});

test.each([
  ['acme/bad/', {}],
  ['evil/miner/1.0.0/', { ...PHONE, colorScheme: 'dark' }],
  ['acme/fresh/', PHONE],
  ['vendor/', { colorScheme: 'dark' }],
])('plugin/%s is usable', async (path, options) => {
  await expectUsable(await open(`${server.url}plugin/${path}`, options));
});
