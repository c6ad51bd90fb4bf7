// The curator's pages, a README, and the planner, in a registry of unread entries under a sub-path.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { PNG } from '../support/archives.js';
import { eventually, expectUsable, follow, PHONE, useBrowser } from '../support/browser.js';
import { buildWithCommand, serveWithCommand } from '../support/command.js';
import { folderWith, readFiles } from '../support/files.js';
import { dropped } from '../support/served.js';
import { data } from '../support/shared-data.js';

const TITLE = 'Plug-in registry of Example Engineering';
const BADGE =
  '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="20"><path d="M0 9h90v2H0z"/></svg>';
const MARKDOWN = `# How to ask

${['NOTE', 'TIP', 'IMPORTANT', 'WARNING', 'CAUTION'].map((it) => `> [!${it}]\n> Read this.`).join('\n\n')}

- [x] Search :mag:
- [ ] Ask

![Badge](badge.svg) <img src="dot.png" alt="Dot" height="16">

## Settings
`;
const RULES = Array.from({ length: 12 }, (_, index) => `docs/rule-${index}.md`);
const PICTURES = { 'badge.svg': BADGE, 'dot.png': PNG };

const open = useBrowser();
let server;
beforeAll(async () => {
  const registry = folderWith({
    ...readFiles(data('che-7.18.2')),
    ...dropped(['acme.tool@1.0.0', { files: { 'README.md': MARKDOWN, ...PICTURES } }]),
    ...PICTURES,
    'ask.md': MARKDOWN,
    ...Object.fromEntries(RULES.map((it) => [it, 'See [the settings](../ask.md#Settings).'])),
    'pegboard.yaml': `title: ${TITLE}\npages: [ask.md, ${RULES}]`,
  });
  server = await serveWithCommand(await buildWithCommand(registry), [
    '--base-url',
    'https://example.com/sub/',
  ]);
});
afterAll(() => server?.stop());

const statusOf = (page) => page.locator('[data-plan-status]').textContent();

describe.each([
  ['light, desktop', {}],
  ['dark, 360 px', { ...PHONE, colorScheme: 'dark' }],
])('%s', (_, options) => {
  test.each(['pages/ask/', 'plugin/acme/tool/'])(
    '/%s is usable, with its pictures at their own size',
    async (path) => {
      const page = await open(server.url + path, options);
      await page.getByText('10 more').click();
      await expectUsable(page);
      const badge = page.getByRole('img', { name: 'Badge' });
      await badge.scrollIntoViewIfNeeded();
      await eventually(() => badge.boundingBox()).toMatchObject({ width: 90, height: 20 });
      await eventually(() => page.getByRole('img', { name: 'Dot' }).boundingBox()).toMatchObject({
        height: 16,
      });
      expect(await badge.evaluate((it) => getComputedStyle(it).backgroundColor)).toBe(
        'rgb(255, 255, 255)',
      );
    },
  );
});

test('at 360 px and without scripts, the title is whole and every page is reached', async () => {
  const page = await open(server.url, { ...PHONE, javaScriptEnabled: false });
  const hidden = (it) => it.scrollWidth - it.clientWidth + it.scrollHeight - it.clientHeight;
  expect(await page.locator('.brand span').evaluate(hidden)).toBe(0);
  await page.getByText('10 more').click();
  await follow(page, 'Rule 11');
  await follow(page, 'the settings');
  expect(await page.locator(':target').textContent()).toBe('Settings');
});

test('the planner offers editors, takes "theia" for one, and downloads under a sub-path', async () => {
  const page = await open(`${server.url}workspace/`);
  const offered = page.getByRole('region', { name: 'Pick an editor' });
  await offered.locator('[data-add-editor="eclipse/che-theia"]').click();
  await offered.waitFor({ state: 'hidden' });
  await page.getByRole('button', { name: 'Remove eclipse/che-theia' }).click();
  await page.keyboard.type('theia\n');
  await eventually(() => page.url()).toMatch(/plugins=eclipse\/che-theia$/);
  await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'devfile.yaml' }).click(),
  ]);
});

test("changing a workspace from a link keeps the visitor's own, until they save it", async () => {
  const page = await open(`${server.url}workspace/?add=golang/go`, PHONE);
  const saved = () => page.evaluate(() => localStorage.getItem('pegboard-workspace:/sub/'));
  const add = async (id, count) => {
    await page.getByLabel('Add a plug-in').fill(id);
    await page.keyboard.press('Enter');
    await eventually(() => statusOf(page)).toMatch(`${count} plug-ins`);
  };
  await page.reload();
  await add('acme/tool', 2);
  expect(await saved()).toBe('golang/go,acme/tool');
  expect(await statusOf(page)).toMatch(/0 known conflicts\.$/);

  await page.goto(`${server.url}workspace/?plugins=redhat/java`);
  await add('redhat/vscode-yaml', 2);
  await page.reload();
  await add('acme/tool', 3);
  expect(await saved()).toBe('golang/go,acme/tool');
  await expectUsable(page);
  await page.getByRole('button', { name: 'Save this one instead' }).click();
  expect(await saved()).toBe('redhat/java,redhat/vscode-yaml,acme/tool');
});

test('the file types page guesses where archives are unread, and denies nothing', async () => {
  const page = await open(`${server.url}file-types/?file=main.go`);
  const status = () => page.locator('[data-file-status]').textContent();
  await eventually(status).toBe('“main.go” is Go. Going by their names, these may handle it.');
  expect(await page.locator('.file-types a').allTextContents()).toContain('golang/go');
  await expectUsable(page);
  await page.getByLabel('File name or first line').fill('a.zzz');
  await eventually(status).toBe('None of the plug-ins that have been read handles “a.zzz”.');
});
