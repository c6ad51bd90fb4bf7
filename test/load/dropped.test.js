import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DOCUMENTED, PNG, sha256, tarball, vsix, zip } from '../support/archives.js';
import { source } from '../support/curated.js';
import { entry, IMAGE } from '../support/entries.js';
import { readJson, readText, readYaml } from '../support/files.js';
import { brokenLinks } from '../support/links.js';
import { built, catalogOf, checkFiles, problemsIn, releaseOf } from '../support/registry.js';

const fileNames = (meta) => meta.spec.extensions.map((url) => url.split('/').at(-1));

test('an archive anywhere under plugins/ gets a page, a Che entry and a catalog record', async () => {
  const bytes = vsix('Acme.Tool@1.0.0', {
    ...DOCUMENTED,
    displayName: 'Tidy',
    categories: ['Formatters'],
  });
  const out = await built({ 'plugins/a/b/c/d/e/My Download (1).VSIX': bytes });

  const meta = readYaml(out, 'v3/plugins/Acme/Tool/latest/meta.yaml');
  expect(meta).toMatchObject({
    type: 'VS Code extension',
    displayName: 'Tidy',
    category: 'Formatter',
  });
  expect(
    readFileSync(join(out, meta.spec.extensions[0].replace('relative:extension', 'v3'))),
  ).toEqual(bytes);
  expect(readFileSync(join(out, 'v3', meta.icon))).toEqual(PNG);

  const [archive] = readJson(out, 'catalog/v1/plugins/acme/tool.json').versions[0].archives;
  expect(archive).toMatchObject({
    sha256: sha256(bytes),
    size: bytes.length,
    extension: { id: 'Acme.Tool', license: 'MIT' },
  });
  expect(readText(out, archive.links.readme)).toBe(DOCUMENTED.files['README.md']);
  expect(readJson(out, archive.links.manifest).displayName).toBe('Tidy');

  const page = readText(out, 'plugin/acme/tool/index.html');
  for (const text of ['It tidies files.', 'Faster.', 'Use it &#x3C;freely>.', 'MIT', sha256(bytes)])
    expect(page).toContain(text);
  expect(brokenLinks(out)).toEqual([]);
});

test('builds for several platforms are one release, and Che gets the universal one, else linux-x64', async () => {
  const builds = (version, ...platforms) =>
    platforms.map((platform) => [
      `plugins/${version}-${platform}.vsix`,
      vsix(`acme.tool@${version}`, { platform }),
    ]);
  const out = await built(
    Object.fromEntries([
      ...builds('1.0.0', 'linux-x64', 'win32-x64', undefined),
      ...builds('1.1.0', 'darwin-arm64', 'linux-x64'),
      ...builds('1.2.0', 'win32-x64'),
    ]),
  );
  const cheGets = (version) =>
    fileNames(readYaml(out, `v3/plugins/acme/tool/${version}/meta.yaml`));
  expect(cheGets('1.0.0')).toEqual(['acme.tool-1.0.0.vsix']);
  expect(cheGets('1.1.0')).toEqual(['acme.tool-1.1.0-linux-x64.vsix']);
  expect(cheGets('latest')).toEqual(cheGets('1.1.0'));
  const { latest, versions } = readJson(out, 'catalog/v1/plugins/acme/tool.json');
  expect([latest, versions.map((it) => it.archives.length)]).toEqual(['1.2.0', [1, 2, 3]]);
  expect(readText(out, 'plugin/acme/tool/index.html')).toContain(
    'no build for the Linux workspaces',
  );
  expect(brokenLinks(out)).toEqual([]);
});

test('Che gets what an extension depends on, through packs and circles, but no built-in', async () => {
  const out = await built({
    'plugins/app.vsix': vsix('acme.app@1.0.0', {
      extensionDependencies: ['ACME.base', 'vscode.git'],
    }),
    'plugins/base.vsix': vsix('acme.base@2.0.0', { extensionPack: ['acme.app', 'acme.extra'] }),
    'plugins/extra.vsix': vsix('acme.extra@3.0.0'),
  });
  const folder = 'v3/plugins/acme/app/1.0.0';
  expect(fileNames(readYaml(out, folder, 'meta.yaml'))).toEqual([
    'acme.app-1.0.0.vsix',
    'acme.base-2.0.0.vsix',
    'acme.extra-3.0.0.vsix',
  ]);
  expect(readYaml(out, folder, 'che-theia-plugin.yaml')).toMatchObject({
    dependencies: ['acme/base'],
    extensions: [expect.stringContaining('acme.app')],
  });
});

test('a dependency that is not there is a warning that names both', async () => {
  const { problems } = await checkFiles({
    'plugins/a.vsix': vsix('acme.app@1.0.0', { extensionDependencies: ['acme.gone'] }),
  });
  expect(problems).toMatchObject([
    { code: 'missing-dependency', message: expect.stringMatching(/acme\/app.*acme\.gone/) },
  ]);
});

test('a pre-release by its flag alone is not latest', async () => {
  const files = {
    'plugins/a.vsix': vsix('acme.tool@1.5.0', { preRelease: true }),
    'plugins/b.vsix': vsix('acme.tool@1.4.0'),
  };
  expect((await releaseOf(files)).version).toBe('1.4.0');
});

test('a source.yaml lays its sidecar over a dropped archive', async () => {
  const spec = { containers: [{ image: IMAGE }] };
  const files = {
    'plugins/a.vsix': vsix('acme.tool@1.0.0'),
    ...source('acme/tool', { openvsx: 'acme.tool', spec }),
  };
  expect(await releaseOf(files)).toMatchObject(spec);
});

test('a .theia file and a tarball are entries too', async () => {
  const definition = `{ id: acme.db, version: 1.0, type: Che Plugin, name: DB, description: A database., containers: [{ image: "${IMAGE}" }] }`;
  const { plugins } = await catalogOf({
    'plugins/a.theia': zip({
      'package.json': '{"publisher":"acme","name":"old","version":"0.1.0"}',
    }),
    'plugins/db.tar.gz': tarball({ 'che-plugin.yaml': definition }),
  });
  expect(plugins.map(({ latest }) => [latest.name, latest.type])).toEqual([
    ['db', 'Che Plugin'],
    ['old', 'Theia plugin'],
  ]);
});

const tool = vsix('acme.tool@1.0.0');

test.each([
  ['a copy', { 'plugins/b.vsix': tool }, 'warning duplicate-entry'],
  [
    'other bytes',
    { 'plugins/b.vsix': vsix('acme.tool@1.0.0', { level: 0 }) },
    'error duplicate-entry',
  ],
  ['an entry', entry('acme/tool/1.0.0'), 'warning ignored-file'],
  ['a broken file', { 'plugins/b.vsix': 'Not found' }, 'error invalid-archive'],
])('an archive beside %s is reported', async (_, files, problem) => {
  expect(await problemsIn({ 'plugins/a.vsix': tool, ...files })).toEqual([`1:1 ${problem}`]);
});
