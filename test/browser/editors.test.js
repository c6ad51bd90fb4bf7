import { expect, test } from 'vitest';
import { eventually, expectUsable, idsShown, PHONE, useBrowser } from '../support/browser.js';
import { buildWithCommand } from '../support/command.js';
import { FOR_DESKTOPS } from '../support/desktops.js';
import { IMAGE, service } from '../support/entries.js';
import { folderWith } from '../support/files.js';
import { servedAt } from '../support/for-editors.js';

const open = useBrowser();
const MIXED = {
  ...FOR_DESKTOPS,
  ...service('acme/db/1.0', { containers: [{ name: 'db', image: IMAGE }] }),
};
const ONLY_VS_CODE = { ...FOR_DESKTOPS, 'pegboard.yaml': 'clients: [vscode]' };
const siteOf = async (files) => servedAt(await buildWithCommand(folderWith(files)));
const commandOn = (page) => page.getByLabel('install snippet', { exact: true }).innerText();

test('a visitor picks their editor once, and commands, links, ids and cards follow', async () => {
  const site = await siteOf(MIXED);
  const page = await open(`${site}plugin/acme/base/`);
  const picker = page.getByLabel('Your editor');
  await eventually(() => commandOn(page)).toContain(`pegboard install acme.base --from ${site}`);

  await picker.selectOption('VSCodium');
  await page.goto(`${site}plugin/acme/kit/`);
  await eventually(() => commandOn(page)).toContain('codium --install-extension acme.kit');
  expect(await page.getByRole('link', { name: 'open this in VSCodium' }).getAttribute('href')).toBe(
    'vscodium:extension/acme.kit',
  );
  await page.goto(`${site}connect/`);
  await eventually(() => page.locator('[data-card] h2').first().innerText()).toBe('VSCodium');

  await page.goto(`${site}?q=kit`);
  await eventually(() => idsShown(page)).toEqual(['acme.kit']);
  await page.goto(site);
  await picker.selectOption('Eclipse Che');
  await page.goto(`${site}?q=kit`);
  await eventually(() => idsShown(page)).toEqual(['acme/kit']);
});

test('without JavaScript there is a command, and every system of every editor', async () => {
  const site = await siteOf(ONLY_VS_CODE);
  const page = await open(`${site}plugin/acme/base/`, { javaScriptEnabled: false });
  expect(await commandOn(page)).toContain('pegboard install acme.base');
  await page.goto(`${site}connect/`);
  for (const system of ['Windows', 'macOS', 'Linux'])
    expect(
      await page.getByLabel(`VSCodium product.json on ${system}`, { exact: true }).isVisible(),
    ).toBe(true);
});

test('a site of extensions alone shows nothing that says nothing, and is usable on a phone', async () => {
  const site = await siteOf(ONLY_VS_CODE);
  const page = await open(site, PHONE);
  for (const path of ['', '?q=acme', 'plugin/acme/kit/', 'connect/']) {
    await page.goto(site + path);
    await idsShown(page);
    expect(await page.locator('body').innerText()).not.toMatch(
      /\bChe\b|workspace|devfile|^VS Code extension$/im,
    );
    await expectUsable(page);
  }
});
