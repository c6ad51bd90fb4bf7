import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  eventually,
  expectUsable,
  idsShown,
  PHONE,
  searchFor,
  useBrowser,
} from '../support/browser.js';
import { buildWithCommand, pegboard, serveWithCommand } from '../support/command.js';
import { folderWith, parseYaml, readFiles } from '../support/files.js';
import { HOSTILE_REGISTRY, markup } from '../support/hostile.js';
import { realArchives, realManifests } from '../support/real-extensions.js';
import { dropped } from '../support/served.js';
import { data } from '../support/shared-data.js';

const setting = (index) => [
  `big.group${index % 9}.option${index}`,
  {
    type: 'string',
    default: 'a',
    enum: ['a', 'b'],
    description: `Decides what part ${index} does.`,
  },
];
const BIG = {
  contributes: {
    configuration: {
      properties: Object.fromEntries(Array.from({ length: 500 }, (_, index) => setting(index))),
    },
  },
};
const JAVA = [
  'eclipse/che-theia',
  'eclipse/che-machine-exec-plugin',
  'redhat/java',
  'redhat/vscode-yaml',
];

const open = useBrowser();
let registry, server;
beforeAll(async () => {
  registry = folderWith({
    ...readFiles(data('che-7.18.2')),
    ...realArchives(),
    ...realManifests(),
    ...HOSTILE_REGISTRY,
    ...dropped(['acme.big@1.0.0', BIG], ['acme.main@1.0.0', { description: 'Main rsync helper.' }]),
    'pegboard.yaml': `assemblies: { java: [${JAVA}] }`,
  });
  server = await serveWithCommand(await buildWithCommand(registry), [
    '--base-url',
    'https://example.com/sub/',
  ]);
});
afterAll(() => server?.stop());

const statusOf = (page) => page.locator('[data-plan-status]').textContent();

async function tabTo(page, locator) {
  for (let presses = 0; presses < 40; presses++) {
    if (await locator.evaluate((it) => it === document.activeElement)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`Tab does not reach ${locator}.`);
}

describe.each([
  ['light, desktop', {}],
  ['dark, 360 px', { ...PHONE, colorScheme: 'dark' }],
])('%s', (_, options) => {
  test.each(['file-types/', 'project-types/', 'project-types/maven/', 'assembly/java/'])(
    '/%s is usable',
    async (path) => {
      await expectUsable(await open(server.url + path, options));
    },
  );

  test('a page with every table open is usable', async () => {
    const page = await open(`${server.url}plugin/vscode/references-view/`, options);
    await page.evaluate(() =>
      document.querySelectorAll('details').forEach((it) => (it.open = true)),
    );
    await expectUsable(page);
  });

  test('a workspace is planned, downloaded and changed with the keyboard alone', async () => {
    const page = await open(`${server.url}workspace/`, options);
    await page.getByRole('heading', { name: 'Nothing in it yet' }).waitFor();
    await tabTo(page, page.getByLabel('Add a plug-in'));
    for (const [index, name] of ['che-theia', 'machine-exec', 'java', 'redhat yaml'].entries()) {
      await page.keyboard.type(name);
      await page.locator(`[data-add="${JAVA[index]}"]`).waitFor();
      if (index === 3) await page.keyboard.press('ArrowDown');
      await page.keyboard.press('Enter');
      await eventually(() => statusOf(page)).toMatch(`${index + 1} plug-in`);
    }
    expect(await statusOf(page)).toBe(
      '4 plug-ins in 4 containers. Memory: 2.19 GiB, plus 1 container without a limit. 0 known conflicts.',
    );
    expect(page.url()).toBe(`${server.url}workspace/?plugins=${JAVA}`);

    await tabTo(page, page.getByRole('button', { name: 'devfile.yaml' }));
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.keyboard.press('Enter'),
    ]);
    const { stdout } = await pegboard([
      'plan',
      ...JAVA,
      '--registry',
      registry,
      '--format',
      'devfile',
    ]);
    expect(parseYaml(readFileSync(await download.path(), 'utf8'))).toEqual(parseYaml(stdout));

    await page.getByLabel('Add a plug-in').focus();
    await page.keyboard.type('ws-skeleton/jupyter\n');
    await page.getByText('are editors, and a workspace has one').waitFor();
    await page.keyboard.type('git');
    await page.locator('[data-add]').first().waitFor();
    await expectUsable(page);
    await tabTo(page, page.getByRole('button', { name: 'Remove ws-skeleton/jupyter' }));
    await page.keyboard.press('Enter');
    await eventually(() => statusOf(page)).toContain('0 known conflicts');
  });
});

test("plug-in pages add to the visitor's own workspace, which a shared link leaves alone", async () => {
  const page = await open(`${server.url}plugin/redhat/java/0.57.0/`);
  await page.getByRole('link', { name: 'Add to a workspace' }).click();
  await eventually(() => statusOf(page)).toMatch(/^1 plug-in/);
  await page.goto(`${server.url}workspace/?plugins=${JAVA}`);
  await eventually(() => statusOf(page)).toMatch(/^4 plug-ins/);
  await page.goto(`${server.url}plugin/vscode/go/`);
  await page.getByRole('link', { name: 'Add to a workspace' }).click();
  await eventually(() => page.url()).toBe(
    `${server.url}workspace/?plugins=redhat/java@0.57.0,vscode/go`,
  );

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'extensions.json' }).click(),
  ]);
  // The archives of redhat/java have not been read.
  expect(JSON.parse(readFileSync(await download.path()))).toEqual({
    recommendations: ['vscode.go'],
  });
});

test("an entry's text and the address's stay text in a plan", async () => {
  const page = await open(
    `${server.url}workspace/?plugins=evil/tool,${encodeURIComponent(markup('address'))}`,
  );
  await eventually(() => page.locator('[data-plan]').textContent()).toContain(markup('env value'));
  expect(
    await page.evaluate(() => [window.injected, document.querySelectorAll('.injected').length]),
  ).toEqual([undefined, 0]);
});

test('500 settings start folded, and the filter finds one', async () => {
  const page = await open(`${server.url}plugin/acme/big/`, PHONE);
  const rows = page.locator('[data-kind="settings"] tbody tr:visible');
  expect([
    await rows.count(),
    await page.evaluate(
      () => performance.getEntriesByType('navigation')[0].encodedBodySize < 25_000,
    ),
  ]).toEqual([0, true]);
  await page.getByLabel('Filter what it adds').fill('OPTION417 part');
  expect(await rows.allTextContents()).toEqual([expect.stringContaining('big.group3.option417')]);
  await expectUsable(page);
});

test('search finds a plug-in by a file, a language, a command or a setting', async () => {
  const page = await open(server.url);
  for (const [query, ids] of [
    ['src/lib.rs', ['vscode/rust']],
    ['main.rs', ['vscode/rust', 'acme/main']],
    ['.bashrc', ['vscode/shellscript']],
    ['dockercompose', ['vscode/yaml']],
    ['cherry pick', ['vscode/git']],
    ['emmet.showSuggestionsAsSnippets', ['vscode/emmet']],
    ['big.group3.option417', ['acme/big']],
    ['main.zzz', []],
  ]) {
    expect(await searchFor(page, query), query).toEqual(ids);
  }
  await page.goto(`${server.url}?q=main.rs&sort=name`);
  await eventually(() => idsShown(page)).toEqual(['acme/main', 'vscode/rust']);
  expect(
    await page
      .locator('[data-facet="type"] label:has([value="VS Code extension"]) .count')
      .textContent(),
  ).toBe('2');
});

test('the file types page answers for a name, an end and a first line', async () => {
  const page = await open(`${server.url}file-types/`);
  for (const [typed, ids] of [
    ['main.rs', ['vscode/rust']],
    ['go', ['vscode/go']],
    ['#!/bin/bash', ['vscode/shellscript']],
    ['a.zzz', []],
  ]) {
    await page.getByLabel('File name or first line').fill(typed);
    await eventually(() => page.locator('[data-file-status]').textContent()).toContain(
      `“${typed}”`,
    );
    expect(await page.locator('.file-types a').allTextContents()).toEqual(ids);
  }
});
