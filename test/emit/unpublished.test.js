import { beforeAll, expect, test } from 'vitest';
import { diff, serve, verify } from '../../src/index.ts';
import { unpublishedOf } from '../../src/model/unpublished.ts';
import { listFiles, readFiles, readJson, readText } from '../support/files.js';
import { catalogOf } from '../support/registry.js';
import { curated } from '../support/curated.js';
import { running, TOKEN } from '../support/reviewed.js';
import { dropped } from '../support/served.js';
import { inEveryState } from '../support/states.js';

const baseUrl = 'https://ide.example.com/';
let registry, out, catalog;
beforeAll(async () => {
  registry = await inEveryState();
  ({ out, catalog } = await registry.build({ baseUrl }));
});

const textAt = (page) =>
  /<main.*<\/main>/s
    .exec(readText(out, `${page}index.html`))[0]
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ');

test('all that is not published has its state', () => {
  expect(Object.fromEntries(unpublishedOf(catalog).map((it) => [it.page, it.state]))).toEqual({
    'plugin/acme/bad/': 'blocked',
    'plugin/acme/bad/1.0.0/': 'blocked',
    'plugin/acme/fresh/': 'waiting',
    'plugin/acme/fresh/1.0.0/': 'waiting',
    'plugin/acme/sick/': 'blocked',
    'plugin/acme/sick/1.0.0/': 'blocked',
    'plugin/acme/tool/1.1.0/': 'blocked',
    'plugin/acme/tool/1.2.0/': 'waiting',
    'plugin/evil/': 'blocked',
    'plugin/evil/fine/': 'blocked',
    'plugin/evil/miner/': 'blocked',
    'plugin/evil/miner/1.0.0/': 'blocked',
    'plugin/ms/partly/': 'blocked',
    'plugin/ms/partly/2.0.0/': 'blocked',
    'plugin/ms/pylance/': 'allowed',
    'plugin/never/had/': 'blocked',
    'plugin/vendor/': 'allowed',
    'plugin/vendor/spy/': 'blocked',
  });
});

test.each([
  [
    'plugin/acme/bad/',
    /Rainbow Brackets.*is blocked.*Taken over.*mentions: snake.*Uninstall it.*@installed acme.bad/,
  ],
  ['plugin/acme/tool/1.1.0/', /&gt;=1.1 &lt;1.2 Deletes files.*Use version 1.0.0 .*keep running/],
  [
    'plugin/acme/tool/1.2.0/',
    /waits for review.*Against 1.1.0, it gains.*Use version 1.0.0.*Alarms.*main.js.*curl https/,
  ],
  ['plugin/acme/fresh/', /It has the alarm &quot;download-to-shell&quot;.*Alarms.*curl https/],
  ['plugin/acme/sick/1.0.0/', /Advisory MAL-2026-1: Steals tokens/],
  ['plugin/never/had/', /No reason was given.*no replacement.*Ask for a replacement/],
  ['plugin/evil/miner/', /Every extension of evil &lt;img src=x/],
  ['publisher/evil/', /Every extension of this publisher is blocked/],
  ['plugin/ms/partly/', /Version 2.0.0.*may not get its other versions/],
  ['plugin/ms/pylance/', /own marketplace.*Where to get it/],
  ['plugin/vendor/', /blocked all the same: Every version of vendor.spy/],
])('%s answers', (page, answer) => expect(textAt(page)).toMatch(answer));

test('nothing of a blocked or waiting archive is published', () => {
  expect(listFiles(out).filter((it) => /(bad|fresh|miner|sick).*\.vsix|\.png$/.test(it))).toEqual(
    [],
  );
  expect(Object.values(readFiles(out)).some((it) => it.includes('blocked README'))).toBe(false);
});

test('the page of a waiting release says nothing of a secret in it', async () => {
  const leaking = dropped(['acme.tool@1.0.0', running(`const token = "${TOKEN}";`)]);
  const { out: own } = await curated(leaking, { review: 'changes' }).build();
  const page = readText(own, 'plugin/acme/tool/1.0.0/index.html');
  expect(page).toContain('waits for review');
  expect(page).not.toMatch(/secret|ghp_|main\.js/);
});

test('the lists and the sitemap have what is allowed, and nothing blocked or waiting', () => {
  const listed = readText(out, 'browse/index.html')
    .match(/(?<=href="\.\.\/plugin\/)[^"]+/g)
    .sort();
  expect(listed).toEqual([
    ...['docker', 'python', 'snake', 'tool'].map((it) => `acme/${it}/`),
    'ms/pylance/',
    'vendor/',
  ]);
  expect(
    readText(out, 'sitemap.xml')
      .match(/(?<=\/plugin\/)[^<]+/g)
      .sort(),
  ).toEqual(listed);
  expect(readText(out, 'sitemap.xml')).not.toMatch(/evil|vscode\/item/);
});

test('every link leads to a file', async () => {
  expect((await verify(out)).problems).toEqual([]);
});

test("editors' links lead to the page, and diff reads the same states from the site", async () => {
  const server = await serve(out, { port: 0 });
  try {
    for (const [link, page] of [
      ['vscode/item?itemName=Acme.Bad', 'plugin/acme/bad/'],
      ['openvsx/vscode/item?itemName=acme.fresh', 'plugin/acme/fresh/'],
      ['vscode/item?itemName=evil.other', 'plugin/evil/'],
      ['vscode/item?itemName=evil', 'plugin/evil/'],
      ['vscode/item?itemName=no.such', 'plugin/no/such/'],
      ['vscode/item?itemName=//other.example/', ''],
      ['extension/acme/tool', 'plugin/acme/tool/'],
      ['extension/ms/pylance/reviews', 'plugin/ms/pylance/'],
    ]) {
      const { headers } = await fetch(server.url + link, { redirect: 'manual' });
      expect(new URL(headers.get('location')).pathname, link).toBe(`/${page}`);
    }
    const { changes } = await diff(registry.path, { since: server.url, env: registry.env });
    // blocked.json has no versions for a publisher's block.
    expect(changes.filter(({ id }) => id !== 'evil/miner')).toEqual([]);
  } finally {
    await server.close();
  }
});

test("the site has VS Code's categories, and Che's API its own", () => {
  expect(readJson(out, 'catalog/v1/plugins/acme/python.json')).toMatchObject({
    category: 'Linter',
    categories: ['Testing', 'Linters'],
  });
  expect(readText(out, 'v3/plugins/acme/python/1.0.0/meta.yaml')).toContain('category: Linter\n');
  expect(textAt('category/testing/')).toMatch(/Testing 1 plug-in .*Python/);
  expect(textAt('category/linter/')).toMatch(/Linters 1 plug-in .*Python/);
});

test('an id that would lead out of its folder gets no page', async () => {
  const blocked = await catalogOf({ 'pegboard.yaml': 'block: ["../..", "...*", a/index.html]' });
  expect(blocked.blocked.records).toHaveLength(3);
  expect(unpublishedOf(blocked)).toEqual([]);
});

test('lifting a block gives the page back, and takes away those of ids that the registry never had', async () => {
  registry.configure({ ...registry.settings, block: [] });
  await registry.build({ out, baseUrl });
  expect(textAt('plugin/acme/bad/')).toContain('blocked README');
  expect(listFiles(out).filter((it) => /never|plugin\/evil\/index/.test(it))).toEqual([]);
});
