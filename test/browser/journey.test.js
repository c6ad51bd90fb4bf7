import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  eventually,
  expectUsable,
  idsShown,
  PHONE,
  searchFor,
  useBrowser,
} from '../support/browser.js';
import { buildWithCommand, serveWithCommand } from '../support/command.js';
import { data } from '../support/shared-data.js';
import { startNginx } from '../support/web-servers.js';

const open = useBrowser();
let out;
beforeAll(async () => {
  out = await buildWithCommand(data('che-7.18.2'));
});

describe.each([
  ['at the root', () => serveWithCommand(out)],
  ['under a sub-path', () => serveWithCommand(out, ['--base-url', 'https://example.com/a/b/'])],
  ['under a sub-path of a plain host', () => startNginx(out, '/a/b/', { configured: false })],
])('%s', (_, start) => {
  let server;
  beforeAll(async () => {
    server = await start();
  });
  afterAll(() => server?.stop());

  test.each([
    ['a desktop', {}],
    ['a phone', { ...PHONE, colorScheme: 'dark' }],
  ])('on %s: search, filter, open a plug-in, copy a snippet, go back', async (_, options) => {
    const page = await open(server.url, options);
    expect(await searchFor(page, 'java')).toContain('redhat/java11');
    if (options.viewport) await page.getByText('Filters', { exact: true }).click();
    await page.getByRole('checkbox', { name: /^Sidecar/ }).check();
    await page.getByRole('checkbox', { name: /^redhat/ }).check();
    await eventually(() => page.url()).toBe(`${server.url}?q=java&runs=sidecar&publisher=redhat`);
    await expectUsable(page);

    await page.locator('.rows a').first().click();
    await page.waitForURL(`${server.url}plugin/redhat/java/`);
    await page.getByRole('button', { name: 'Copy Devfile snippet' }).click();
    await page.getByRole('button', { name: 'Copied' }).waitFor();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
      `components:\n  - type: chePlugin\n    id: redhat/java/latest\n    registryUrl: ${server.url}v3`,
    );
    await expectUsable(page);

    await page.goBack();
    await eventually(async () => (await idsShown(page))[0]).toBe('redhat/java');
    expect(await page.getByRole('searchbox').inputValue()).toBe('java');
    expect(await page.locator('input:checked').count()).toBe(2);
  });

  test('a snippet names an address that answers', async () => {
    const page = await open(`${server.url}plugin/eclipse/che-theia/7.17.0/`);
    await page.getByRole('tab', { name: 'Devfile' }).press('ArrowRight');
    const snippet = await page.getByRole('tabpanel').locator('code').innerText();
    expect(await (await fetch(/http\S+/.exec(snippet)[0])).text()).toContain('version: "7.17.0"');
  });
});
