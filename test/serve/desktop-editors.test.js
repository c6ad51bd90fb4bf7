import { expect, test } from 'vitest';
import { vsix } from '../support/archives.js';
import { snippetAt } from '../support/connect-page.js';
import { entry } from '../support/entries.js';
import { readJson } from '../support/files.js';
import { built } from '../support/registry.js';
import { dropped, servingFiles } from '../support/served.js';

const TOOL = dropped([
  'acme.tool@1.0.0',
  { description: 'A full-featured tidier', files: { 'themes/dark.json': '{"dark":1}' } },
]);

test('the gallery manifest is served with the address it is asked at, and passes a preflight', async () => {
  const site = await servingFiles(TOOL);
  const path = 'vscode/gallery-manifest.json';
  expect((await site.json(path)).resources[0]).toEqual({
    type: 'ExtensionQueryService',
    id: `${site.url}vscode/gallery/extensionquery`,
  });
  const { ok, headers } = await site.get(path, {
    method: 'OPTIONS',
    headers: { Origin: 'vscode-file://vscode-app', 'Access-Control-Request-Method': 'GET' },
  });
  expect([ok, headers.get('access-control-allow-origin')]).toEqual([true, '*']);
  const out = await built(TOOL, { baseUrl: site.url });
  expect(readJson(out, path)).toEqual(await site.json(path));
});

test("VSCodium's snippet sets every address that would otherwise stay public", async () => {
  const { url } = await servingFiles(TOOL);
  const { extensionsGallery } = JSON.parse(await snippetAt(url, 'VSCodium product.json on Linux'));
  expect(extensionsGallery).toMatchObject({
    serviceUrl: `${url}vscode/gallery`,
    latestUrlTemplate: `${url}vscode/gallery/{publisher}/{name}/latest`,
    controlUrl: `${url}vscode/control.json`,
  });
});

test('WebResources gives the files that unpkg gives', async () => {
  const site = await servingFiles(TOOL);
  const top = 'vscode/asset/acme/tool/1.0.0/Microsoft.VisualStudio.Code.WebResources';
  expect(await site.json(`${top}/extension/themes/dark.json`)).toEqual({ dark: 1 });
  expect((await site.get(`${top}/extension/none.json`)).status).toBe(404);
});

test('a search for "full-featured" finds the text, though the editor adds its filter', async () => {
  const site = await servingFiles(TOOL);
  expect((await site.query([[9], [10, 'full-']])).names).toEqual(['tool']);
  expect((await site.query([[9]])).names).toEqual([]);
});

test.each([
  [true, { storage: false }],
  [false, undefined],
])('automigrate: %s reaches editors', async (automigrate, autoMigrate) => {
  const out = await built({
    ...dropped('acme.tool@1.0.0'),
    'plugins/acme/old/1.0.0/old.vsix': vsix('acme.old@1.0.0'),
    ...entry('acme/old/1.0.0', {
      spec: { extensions: ['old.vsix'] },
      deprecate: { automigrate, migrateTo: 'acme/tool/latest' },
    }),
  });
  const { extension } = readJson(out, 'vscode/control.json').deprecated['acme.old'];
  expect([extension.id, extension.autoMigrate]).toEqual(['acme.tool', autoMigrate]);
});
