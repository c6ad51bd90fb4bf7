import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../../scripts/chromium.ts';
import { approve } from '../../src/index.ts';
import { eventually } from '../support/browser.js';
import { buildWithCommand } from '../support/command.js';
import { snippetAt } from '../support/connect-page.js';
import { curated, following } from '../support/curated.js';
import { servedAt } from '../support/for-editors.js';
import { dropped } from '../support/served.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { buildTheiaIfAbsent, startTheia } from './theia.js';

const WARNING = 'might pose a security risk';

beforeAll(buildTheiaIfAbsent, 30 * 60_000);

async function servedRegistry() {
  const openvsx = await startOpenVsx();
  openvsx.publish('acme.tidy@1.0.0', { extensionDependencies: ['acme.base'] });
  openvsx.publish('acme.base@1.0.0');
  openvsx.publish('acme.approved@1.0.0', { verified: false });
  openvsx.publish('acme.stranger@1.0.0', { verified: false });
  const registry = curated(
    { ...following('acme.tidy', 'acme.approved', 'acme.stranger'), ...dropped('corp.own@1.0.0') },
    { openvsx },
  );
  await registry.refresh();
  const { env, path } = registry;
  const approval = await approve(path, ['acme.approved@1.0.0'], { env, by: 'Ada' });
  expect(approval.problems).toEqual([]);
  return servedAt(await buildWithCommand(path, [], { env }));
}

test(
  'Theia searches, installs with a dependency, and warns only of what nobody vouches for',
  { timeout: 240_000 },
  async () => {
    const site = await servedRegistry();
    const theia = await startTheia(await snippetAt(site, 'Theia settings on Linux'));
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(theia.url);
    await page.locator('.theia-preload').waitFor({ state: 'detached', timeout: 90_000 });
    await page.locator('#shell-tab-vsx-extensions-view-container').click();
    const dialog = page.locator('.dialogContent');

    /** The text of the dialog that Install opens, or else "installed". */
    async function install(id) {
      await page.locator('.theia-vsx-extensions-search-bar input').fill(id);
      const rows = page.locator('.theia-vsx-extension:visible');
      const row = rows.filter({ hasText: id.split('.')[1] });
      // Theia asks whether it is verified only after it has drawn the row.
      await row.locator('.codicon-verified, .codicon-verified-filled').waitFor();
      await row.getByRole('button', { name: 'Install', exact: true }).click();
      const outcome = async () =>
        (await dialog.allTextContents())[0] ??
        (theia.installed().some((it) => it.startsWith(id)) && 'installed');
      await eventually(outcome).toBeTruthy();
      return outcome();
    }

    for (const id of ['acme.tidy', 'corp.own', 'acme.approved'])
      expect(await install(id), id).toBe('installed');
    expect(await install('acme.stranger')).toContain(WARNING);
    await eventually(() => theia.installed().map((it) => /^[a-z.]+/.exec(it)[0])).toEqual([
      'acme.approved',
      'acme.base',
      'acme.tidy',
      'corp.own',
    ]);
  },
);
