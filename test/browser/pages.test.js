import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { DOCUMENTED, PNG, vsix } from '../support/archives.js';
import {
  eventually,
  expectUsable,
  follow,
  idsShown,
  PHONE,
  useBrowser,
} from '../support/browser.js';
import { buildWithCommand, serveWithCommand } from '../support/command.js';
import { entries, entry } from '../support/entries.js';
import { folderWith, readFiles } from '../support/files.js';
import { data } from '../support/shared-data.js';

const LONG = 'x'.repeat(80);
const README = `<h1 align="center"><img src="media/a.png"><br>Tool</h1>

[![](https://other.example/badge.svg)](https://other.example/) ![Absent picture](media/b.png)

#### Settings

| | Default | Meaning |
|---|--:|---|
| \`tool.${LONG}\` | 1 | ${LONG} |

\`\`\`sh
run ${LONG} ${LONG}
\`\`\`

[Up](#settings)`;

const documented = (platform) =>
  vsix('acme.tool@1.0.0', {
    ...DOCUMENTED,
    platform,
    extensionPack: ['redhat.java', 'acme.gone'],
    files: { ...DOCUMENTED.files, 'README.md': README, 'media/a.png': PNG },
  });

const open = useBrowser();
let server;
beforeAll(async () => {
  const registry = folderWith({
    ...readFiles(data('che-7.18.2')),
    ...entry(`${LONG}/${LONG}/${LONG}`, {
      description: undefined,
      category: LONG,
      firstPublicationDate: '2030-01-01',
    }),
    'plugins/linux.vsix': documented('linux-x64'),
    'plugins/mac.vsix': documented('darwin-arm64'),
    ...entries(...Array.from({ length: 200 }, (_, index) => `acme/many/1.${index}`)),
  });
  server = await serveWithCommand(await buildWithCommand(registry));
});
afterAll(() => server?.stop());

const background = (page) => page.evaluate(() => getComputedStyle(document.body).backgroundColor);

describe.each([
  ['light, desktop', {}],
  ['dark, 360 px', { ...PHONE, colorScheme: 'dark' }],
])('%s', (_, options) => {
  test.each([
    '',
    'browse/2/',
    'publishers/',
    'publisher/redhat/',
    'plugin/eclipse/che-theia/',
    'plugin/redhat/java/0.50.0/',
    'plugin/acme/many/',
    'plugin/acme/tool/',
    `plugin/${LONG}/${LONG}/`,
    'api-docs/',
    'connect/',
  ])('/%s is usable', async (path) => expectUsable(await open(server.url + path, options)));

  test('the 404 page is styled and usable at any depth', async () => {
    const page = await open(`${server.url}no/such/page`, {
      ...options,
      mayFail: /404.*no\/such\/page$/,
    });
    await expectUsable(page);
    await follow(page, 'Go to the home page');
    expect(page.url()).toBe(server.url);
  });
});

test('at 1280 × 720 the first cards and the install box need no scrolling', async () => {
  for (const [path, selector] of [
    ['', '.card'],
    ['plugin/redhat/java/', '.install'],
  ]) {
    const { y, height } = await (
      await open(server.url + path)
    )
      .locator(selector)
      .first()
      .boundingBox();
    expect(y + height).toBeLessThan(720);
  }
});

test('the theme follows the system until one is chosen, which then lasts', async () => {
  const page = await open(server.url, { colorScheme: 'dark' });
  expect(await background(page)).toBe('rgb(15, 19, 26)');
  await page.getByLabel('Theme', { exact: true }).selectOption('Light');
  await page.goto(`${server.url}browse/`);
  expect(await background(page)).toBe('rgb(255, 255, 255)');
  await page.getByLabel('Theme', { exact: true }).selectOption('System');
  expect(await background(page)).toBe('rgb(15, 19, 26)');
});

test('copying works without the clipboard API, as on plain http', async () => {
  const page = await open(`${server.url}plugin/redhat/java/`);
  await page.evaluate(() => (navigator.clipboard.writeText = undefined));
  await page.getByRole('button', { name: 'Copy id' }).click();
  await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toBe(
    'redhat/java/latest',
  );
});

test('without JavaScript, lists page and filter by links and every snippet shows', async () => {
  const page = await open(server.url, { javaScriptEnabled: false });
  const seen = await idsShown(page);
  for (let count = 0; count < 2; count++) {
    await follow(page, 'Next');
    seen.push(...(await idsShown(page)));
  }
  expect(new Set(seen).size).toBe(64);

  await page.getByRole('searchbox').fill('java');
  await page.keyboard.press('Enter');
  await page.waitForURL('**/browse/?q=java');
  await page.getByText('Searching needs JavaScript').waitFor();
  await follow(page, 'Che Editor 5');
  await follow(page, 'theia-ide');
  expect(await page.getByRole('tabpanel').count()).toBe(3);
  expect(await page.getByRole('button').count()).toBe(0);
});

test('if the script fails to load, its controls are withdrawn', async () => {
  const page = await open(server.url, {
    mayFail: /assets/,
    before: (it) => it.route('**/assets/*.js', (route) => route.abort()),
  });
  expect(await page.getByRole('button').count()).toBe(0);
  expect(await page.getByRole('link', { name: 'Next' }).count()).toBe(1);
});

test("an empty registry welcomes its curator, in the curator's colours", async () => {
  const registry = folderWith({
    'pegboard.yaml': 'theme: { css: brand.css }',
    'brand.css': ':root { --pb-accent: rgb(120, 0, 90) }',
  });
  const empty = await serveWithCommand(await buildWithCommand(registry));
  onTestFinished(empty.stop);
  const page = await open(empty.url, PHONE);
  await page.getByRole('heading', { name: 'No plug-ins yet' }).waitFor();
  await expectUsable(page);
  const link = page.getByRole('link', { name: 'How to connect' });
  expect(await link.evaluate((it) => getComputedStyle(it).color)).toBe('rgb(120, 0, 90)');
});

test("a README shows the archive's own picture, and the text of one that is absent", async () => {
  const page = await open(`${server.url}plugin/acme/tool/1.0.0/`);
  const picture = page.locator('.document img');
  await picture.scrollIntoViewIfNeeded();
  await eventually(() => picture.evaluate((it) => it.naturalWidth)).toBe(1);
  expect(await page.getByText('Absent picture').isVisible()).toBe(true);
  await page.getByRole('link', { name: 'Up', exact: true }).click();
  expect(await page.locator(':target').textContent()).toBe('Settings');
  await page.getByText('Show the changelog').click();
  expect(await page.getByText('Faster.').isVisible()).toBe(true);
});
