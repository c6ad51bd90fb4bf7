import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { launchChromium } from '../../scripts/chromium.ts';
import { makeCertificate } from '../support/certificate.js';
import { codeServer, EDITOR_VERSIONS } from '../support/code-server.js';
import { pegboard } from '../support/command.js';
import { snippetAt } from '../support/connect-page.js';
import { folderWith, listFiles, readText } from '../support/files.js';
import { OWN_PLATFORM, registryForEditors, servedAt } from '../support/for-editors.js';
import { startProxy } from '../support/web-servers.js';

const SLOW = 180_000;

/** With nothing but what the site says: its settings, and each plug-in's id. */
async function expectInstalls(version, site) {
  const editor = codeServer(version, await snippetAt(site, 'code-server settings'));
  const args = [];
  for (const id of ['acme/app', 'acme/picky', 'acme/native/1.0.0', 'pegboard/curator-pack']) {
    const [, name] = /data-install="(.*?)"/.exec(
      await (await fetch(`${site}plugin/${id}/`)).text(),
    );
    args.push('--install-extension', name);
  }
  const { code, stdout, stderr } = await editor.run(...args);
  expect(code, stdout + stderr.slice(-500)).toBe(0);
  expect(editor.installed()).toEqual([
    'acme.app-1.0.0',
    'acme.base-1.0.0',
    `acme.native-1.0.0-${OWN_PLATFORM}`,
    `acme.picky-${version === '1.100' ? '1.0.0' : '2.0.0'}`,
    ...['curator-pack', 'entry-schemas', 'entry-snippets'].map((name) => `pegboard.${name}-1.0.0`),
  ]);
  expect(readText(editor.extensions, `acme.native-1.0.0-${OWN_PLATFORM}/built`)).toBe(OWN_PLATFORM);
  return editor;
}

describe.each(EDITOR_VERSIONS)('code-server with VS Code %s', (version) => {
  test(
    'installs dependencies, the release that fits and its own build, by redirects to the source',
    { timeout: SLOW },
    async () => {
      const { build } = await registryForEditors();
      const editor = await expectInstalls(version, await servedAt(await build()));
      expect((await editor.run('--install-extension', 'acme.bad')).code).toBe(1);
    },
  );

  test(
    'installs the same from a mirror that was moved, with the sources off and the cache gone',
    { timeout: SLOW },
    async () => {
      const { build, openvsx, registry } = await registryForEditors();
      const out = await build('--mirror', '--base-url', 'https://ide.example.com/plugin-registry/');
      const moved = join(folderWith(), 'inside');
      cpSync(out, moved, { recursive: true });
      await Promise.all([openvsx.stop(), openvsx.storage.stop()]);
      for (const folder of [out, registry.path, registry.env.PEGBOARD_CACHE])
        rmSync(folder, { recursive: true });

      expect(await pegboard(['verify', moved])).toMatchObject({ code: 0, stderr: '' });
      const site = await servedAt(moved);
      expect(await pegboard(['verify', site])).toMatchObject({ code: 0, stderr: '' });
      await expectInstalls(version, site);

      const archive = join(
        moved,
        listFiles(moved).find((path) => path.startsWith('v3/resources/')),
      );
      writeFileSync(
        archive,
        readFileSync(archive).map((byte, index) => (index === 99 ? byte ^ 1 : byte)),
      );
      expect(await pegboard(['verify', moved])).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(archive),
      });
    },
  );

  test(
    'finds a plug-in in its Extensions view, shows its README and installs it, through an https proxy',
    { timeout: SLOW },
    async () => {
      const { build } = await registryForEditors();
      const inner = await servedAt(await build('--mirror'));
      const tls = await makeCertificate();
      const headers = {
        Host: '$http_host',
        'X-Forwarded-Proto': 'https',
        'X-Forwarded-Prefix': '/ide',
      };
      const directives = Object.entries(headers).map(
        ([name, value]) => `proxy_set_header ${name} ${value};`,
      );
      const proxy = await startProxy(
        `location /ide/ { proxy_pass ${inner}; ${directives.join(' ')} }`,
        tls,
      );
      onTestFinished(proxy.stop);
      const settings = (await snippetAt(inner, 'code-server settings')).replaceAll(
        inner,
        `${proxy.url}ide/`,
      );
      const editor = codeServer(version, settings, {
        NODE_EXTRA_CA_CERTS: join(folderWith(tls), 'cert'),
      });

      const browser = await launchChromium();
      onTestFinished(() => browser.close());
      const page = await browser.newPage({
        ignoreHTTPSErrors: true,
        viewport: { width: 1400, height: 800 },
      });
      page.setDefaultTimeout(60_000);
      const queries = [];
      page.on(
        'response',
        (reply) => reply.url().endsWith('/extensionquery') && queries.push(reply.status()),
      );
      await page.goto(await editor.start());
      await page.locator('.activitybar [aria-label^="Extensions"]').first().click();
      const rows = page.locator('.extension-list-item:visible');
      // The view's first list may arrive after the search's, and replace it.
      await rows.first().waitFor();
      await vi.waitFor(async () => {
        await page.locator('.extensions-viewlet .suggest-input-container').click();
        await page.keyboard.press('ControlOrMeta+A');
        await page.keyboard.type('tidy');
        await expect
          .poll(() => rows.locator('.name').allTextContents(), { timeout: 8000 })
          .toEqual(['Tidy App']);
      }, 60_000);

      await rows.locator('.name').click();
      await page
        .frameLocator('iframe.webview')
        .frameLocator('#active-frame')
        .getByText('It tidies files.')
        .waitFor();
      await rows.locator('.extension-action.install:not(.disabled)').first().click();
      const trust = page.getByRole('button', { name: /^Trust Publisher/ });
      await expect
        .poll(
          async () => {
            if (await trust.isVisible()) await trust.click();
            return editor.installed();
          },
          { timeout: 60_000 },
        )
        .toEqual(['acme.app-1.0.0', 'acme.base-1.0.0']);
      // The page itself called the gallery, and so passed its CORS checks.
      expect(new Set(queries)).toEqual(new Set([200]));
    },
  );
});
