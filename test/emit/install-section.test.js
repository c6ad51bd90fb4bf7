import { join } from 'node:path';
import { fromHtml } from 'hast-util-from-html';
import { beforeAll, expect, test } from 'vitest';
import { siteFilesOf } from '../../src/emit/site/emit-site.ts';
import { build } from '../../src/index.ts';
import { sha256 } from '../support/archives.js';
import { descendantsOf, textOf } from '../support/connect-page.js';
import { folderWith, readText, writeFiles } from '../support/files.js';
import { brokenLinks } from '../support/links.js';
import { NEEDY } from '../support/needy.js';
import { catalogOf } from '../support/registry.js';
import { dropped } from '../support/served.js';

const [registry, out] = [folderWith(NEEDY), join(folderWith(), 'out')];
beforeAll(() => build(registry, { out }));

const htmlOf = (page) => readText(out, `plugin/acme/${page}/index.html`);
const nodesOf = (page) => descendantsOf(fromHtml(htmlOf(page)));
const textAt = (page, isWanted) =>
  textOf(nodesOf(page).find(({ properties = {} }) => isWanted(properties)) ?? {}).replace(
    /\s+/g,
    ' ',
  );
const commandOn = (page, label = 'install command in sh') =>
  textAt(page, ({ ariaLabel }) => ariaLabel === label);
const fetchedOn = (...where) =>
  [...commandOn(...where).matchAll(/get_vsix 'acme\.(.*?)'/g)].map(([, name]) => name);
const hashOf = (release, platform) => sha256(NEEDY[`plugins/acme.${release}-${platform}.vsix`]);

test.each([
  ['app', ['base-1.1.0', 'app-1.0.0'], 'acme.app'],
  ['base/1.0.0', ['base-1.0.0'], 'acme.base@1.0.0'],
  ['tool', ['tool-1.2.0'], 'acme.tool'],
  ['native', ['native-2.0.0', 'native-2.0.0'], 'acme.native@2.0.0'],
  ['open', ['open-1.0.0'], 'acme.open'],
  ['able', [], undefined],
  ['eager', [], undefined],
  ['tool/1.3.0', [], undefined],
])(
  'the commands on %s install the version in its heading, or there are none',
  (page, all, name) => {
    expect([fetchedOn(page), /data-install="(.*?)"/.exec(htmlOf(page))?.[1]]).toEqual([all, name]);
  },
);

test('an older editor is offered older dependencies', () => {
  expect(fetchedOn('app', 'install command for an older editor in sh')).toEqual([
    'base-1.0.0',
    'app-1.0.0',
  ]);
});

test.each([
  [
    'able',
    'cannot be installed. acme.able needs acme.bad, which is blocked: It reads <b>keys</b>.',
  ],
  ['eager', 'cannot be installed. acme.eager needs acme.risky, which waits for review.'],
  [
    'open',
    "vendor.closed, which is allowed, but not hosted here. Install it from your editor's own",
  ],
  ['kit', 'acme.able is left out, because it needs acme.bad, which is blocked'],
  ['kit', 'without acme.gone, which this registry does not have'],
  ['native', 'This version is for darwin-arm64 and win32-x64. For linux-x64, use 1.0.0.'],
  ['tool', 'Blocked version: 1.1.0. It sends files away.'],
  ['tool', 'Blocked versions: <0.9. It is unsafe.'],
  ['tool', 'If you have a blocked version, uninstall it and install 1.2.0.'],
  ['tool', 'Waiting for review: 1.4.0.'],
  ['tool', 'Held back: 1.3.0, because the registry is pinned to an older version. Use 1.2.0.'],
  ['tool/1.3.0', 'pinned to an older version'],
])('the page of %s says "%s"', (page, words) => {
  expect(textAt(page, ({ id }) => id === 'content')).toContain(words);
});

test('a blocked or waiting version or dependency links to its page', () => {
  expect(htmlOf('tool')).toMatch(/plugin\/acme\/tool\/1.1.0\/[^]*plugin\/acme\/tool\/1.4.0\//);
  expect(htmlOf('able')).toContain('plugin/acme/bad/');
  expect(brokenLinks(out)).toEqual([]);
});

test("a build's hash stands only beside that build", () => {
  const platforms = ['darwin-arm64', 'win32-x64'];
  const rows = nodesOf('native')
    .filter(({ tagName }) => tagName === 'li')
    .map(textOf);
  for (const platform of platforms)
    expect(rows.find((it) => it.includes(hashOf('native@2.0.0', platform)))).toContain(platform);
  expect(textAt('native', ({ ariaLabel }) => ariaLabel === 'Facts')).not.toMatch(/[\da-f]{64}/);
});

test.each([
  ['rollout', /another group is trying it first. It is due here on 4 Mar 2026.[^]*>Coming</],
  [
    undefined,
    /this version early. Others do not have it yet, and get it from 4 Mar 2026[^]*>Early</,
  ],
])('a release in rollout with the hold %s says when it comes', async (heldBack, words) => {
  const { plugins, settings } = await catalogOf(dropped('acme.tool@1.0.0'));
  const latest = { ...plugins[0].latest, heldBack, rollout: { until: '2026-03-04T05:00:00Z' } };
  const [page] = await siteFilesOf({ ...plugins[0], latest, releases: [latest] }, settings);
  expect(page.content).toMatch(words);
});

test("Connect's example is an extension that can be installed", () => {
  expect(readText(out, 'connect/index.html')).toContain('pegboard install acme.base ');
});

test("a rebuild draws a page again when a dependency's dependency changes", async () => {
  expect(fetchedOn('kit')).toContain('base-1.1.0');
  writeFiles(registry, dropped('acme.base@1.2.0'));
  await build(registry, { out });
  expect(fetchedOn('kit').filter((it) => it.startsWith('base'))).toEqual(['base-1.2.0']);
});
