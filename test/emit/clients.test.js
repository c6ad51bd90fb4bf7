import { expect, test } from 'vitest';
import { check, verify } from '../../src/index.ts';
import { DOCUMENTED, sha256 } from '../support/archives.js';
import { codesOf } from '../support/curated.js';
import { FOR_DESKTOPS } from '../support/desktops.js';
import { entry, IMAGE, service } from '../support/entries.js';
import { folderWith, listFiles, readJson, readText } from '../support/files.js';
import { brokenLinks } from '../support/links.js';
import { built } from '../support/registry.js';
import { dropped, serving, VSIX_ASSET } from '../support/served.js';

const FILES = { ...FOR_DESKTOPS, ...dropped(['acme.docs@1.0.0', DOCUMENTED]) };
const SERVICE = service('acme/db/1.0', { containers: [{ name: 'db', image: IMAGE }] });
const only = (client, files = FILES) => ({ ...files, 'pegboard.yaml': `clients: [${client}]` });
const topsOf = (out) => new Set(listFiles(out).map((path) => path.split('/')[0]));
const visibleIn = (out, path) => readText(out, path).replace(/<script.*?<\/script>|<[^>]*>/gs, ' ');

test.each([{}, { mirror: true }, { baseUrl: 'https://ide.example.com/' }])(
  'for VS Code alone, with %j, no path and no page speaks of Che',
  async (options) => {
    const out = await built(only('vscode'), options);
    expect(topsOf(out)).not.toContain('v3');
    const pages = listFiles(out).filter((path) => path.endsWith('.html'));
    const words = /\b(che|devfiles?|sidecars?|workspaces?)\b/i;
    expect(pages.filter((path) => words.test(visibleIn(out, path)))).toEqual([]);
    expect(brokenLinks(out)).toEqual([]);
    expect((await verify(out)).problems).toEqual([]);
  },
);

test('for VS Code alone, the gallery still gives archives and icons', async () => {
  const site = await serving(await built(only('vscode')));
  const asset = (type) => site.bytes(`vscode/asset/acme/docs/1.0.0/${type}`);
  expect(sha256(await asset(VSIX_ASSET))).toBe(
    sha256(FILES['plugins/acme.docs@1.0.0-undefined.vsix']),
  );
  expect(await asset('Microsoft.VisualStudio.Services.Icons.Default')).toEqual(
    DOCUMENTED.files['icon.png'],
  );
  expect((await verify(site.url)).problems).toEqual([]);
});

test('for VS Code alone, what only Che can run is left out with a warning', async () => {
  const files = only('vscode', { ...dropped('acme.tool@1.0.0'), ...SERVICE });
  expect(codesOf(await check(folderWith(files)))).toEqual(['warning not-installable']);
  expect(listFiles(await built(files)).filter((path) => path.includes('acme/db'))).toEqual([]);
});

test('for Che alone there is no gallery, and its API is the same as by default', async () => {
  const files = { ...dropped('acme.tool@1.0.0'), ...entry('acme/old/1.0'), ...SERVICE };
  const [both, out] = [await built(files), await built(only('che', files))];
  expect([...topsOf(both)].filter((it) => !topsOf(out).has(it))).toEqual(['policies', 'vscode']);
  expect(readJson(out, 'v3/plugins/index.json')).toEqual(readJson(both, 'v3/plugins/index.json'));
  expect(brokenLinks(out)).toEqual([]);
  const site = await serving(out);
  expect((await site.query([])).total).toBe(0);
  expect((await verify(site.url)).problems).toEqual([]);
});

test.each(['[]', '[vscod]'])('clients: %s is an error on its line', async (value) => {
  const { problems } = await check(
    folderWith({ ...FILES, 'pegboard.yaml': `\nclients: ${value}` }),
  );
  expect(problems.filter((it) => it.severity === 'error')).toMatchObject([{ line: 2 }]);
});

test('a site speaks first to the editor that its content is for', async () => {
  const firstOf = async (files) =>
    /<html[^>]* data-editor="([-\w]+)"/.exec(readText(await built(files), 'index.html'))[1];
  expect(await firstOf({ ...FILES, ...SERVICE })).toBe('vscode');
  expect(await firstOf(SERVICE)).toBe('che');
});
