import { expect, test } from 'vitest';
import { eventually, expectUsable, idsShown, PHONE, useBrowser } from '../support/browser.js';
import { buildWithCommand } from '../support/command.js';
import { FOR_DESKTOPS } from '../support/desktops.js';
import { IMAGE, service } from '../support/entries.js';
import { folderWith } from '../support/files.js';
import { servedAt } from '../support/for-editors.js';
import { NEEDY } from '../support/needy.js';

const open = useBrowser();
const MIXED = {
  ...FOR_DESKTOPS,
  ...service('acme/db/1.0', { containers: [{ name: 'db', image: IMAGE }] }),
};
const ONLY_VS_CODE = { ...FOR_DESKTOPS, 'pegboard.yaml': 'clients: [vscode]' };
const siteOf = async (files) => servedAt(await buildWithCommand(folderWith(files)));
const commandOn = (page, label = 'install command in sh') =>
  page.getByLabel(label, { exact: true }).innerText();

test('a visitor picks their editor once, and commands, links, ids and cards follow', async () => {
  const site = await siteOf(MIXED);
  const page = await open(`${site}plugin/acme/base/`);
  const picker = page.getByLabel('Your editor');
  await eventually(() => commandOn(page)).toContain(`editor=code site='${site}'`);

  await picker.selectOption('VSCodium');
  await page.goto(`${site}plugin/acme/kit/`);
  await eventually(() => commandOn(page)).toContain('editor=codium ');
  expect(await commandOn(page, 'install snippet')).toBe('codium --install-extension acme.kit');
  expect(await page.getByRole('link', { name: 'open this in VSCodium' }).getAttribute('href')).toBe(
    'vscodium:extension/acme.kit',
  );
  await page.goto(`${site}connect/`);
  await eventually(() => page.locator('[data-card] h2').first().innerText()).toBe('VSCodium');
  await page.getByRole('link', { name: 'Theia', exact: true }).click();
  expect(await picker.inputValue()).toBe('theia');
  await eventually(async () => (await page.locator('#theia').boundingBox()).y).toBeLessThan(120);
  await page.getByRole('link', { name: 'ovsx', exact: true }).click();
  await page.goto(`${site}plugin/acme/kit/`);
  await eventually(() => commandOn(page, 'install snippet')).toBe('acme.kit');
  expect(await page.getByRole('tab', { name: 'Windows' }).count()).toBe(0);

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
  for (const shell of ['sh', 'PowerShell'])
    expect(await commandOn(page, `install command in ${shell}`)).toContain("'acme.base-1.1.0'");
  expect(await page.getByRole('region', { name: 'Install' }).innerText()).toContain(
    "Replace https://THIS-SITE/ with the address of this site's home page.",
  );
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

test('the notices on what cannot be installed are usable on a phone, and Windows gets PowerShell', async () => {
  const site = await siteOf(NEEDY);
  const page = await open(site, { ...PHONE, userAgent: 'Mozilla/5.0 (Windows NT 10.0)' });
  for (const name of ['able', 'tool', 'native', 'kit']) {
    await page.goto(`${site}plugin/acme/${name}/`);
    await expectUsable(page);
  }
  expect(await page.getByRole('tab', { selected: true }).innerText()).toBe('Windows');
});
