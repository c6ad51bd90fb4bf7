import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DOCUMENTED, PNG, sha256, tarball, vsix } from '../support/archives.js';
import { codesOf, curated, source } from '../support/curated.js';
import { entry } from '../support/entries.js';
import { readJson, readText, readYaml } from '../support/files.js';
import { startOci } from '../support/stand-ins/oci.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { startFileServer } from '../support/stand-ins/server.js';

const v1 = (fields) => ({
  'plugins/acme.tool/1.0.0/meta.yaml': JSON.stringify({
    id: 'acme.tool',
    version: '1.0.0',
    name: 'Tool',
    description: 'Does.',
    ...fields,
  }),
});

test("an entry's archives and icon are locked, and Che's files keep their addresses", async () => {
  const server = await startFileServer({
    'a.vsix': vsix('other.helper@2.0.0'),
    'b.vsix': vsix('acme.tool@1.0.0', DOCUMENTED),
    logo: PNG,
  });
  const [icon, spec] = [
    `${server.url}/logo`,
    { extensions: [`${server.url}/a.vsix`, `${server.url}/b.vsix`] },
  ];
  const registry = curated(entry('acme/tool/1.0.0', { icon, spec }));
  expect(codesOf(await registry.refresh())).toEqual([]);
  expect(registry.lock('acme/tool')).toMatchObject({
    archives: [{ extension: { id: 'other.helper' } }, { extension: { id: 'acme.tool' } }],
    icons: [{ url: icon, sha256: sha256(PNG), type: 'png' }],
  });

  const { out } = await registry.build();
  expect(readYaml(out, 'v3/plugins/acme/tool/1.0.0/meta.yaml')).toMatchObject({ icon, spec });
  expect(readFileSync(join(out, readJson(out, 'catalog/v1/index.json').plugins[0].icon))).toEqual(
    PNG,
  );
  expect(readText(out, 'plugin/acme/tool/index.html')).toContain('It tidies files.');
});

test('a dead archive is an error at its line, and a dead icon a warning', async () => {
  const { url } = await startFileServer();
  const registry = curated(
    entry('acme/tool/1.0.0', { spec: { extensions: [`${url}/a.vsix`] }, icon: `${url}/logo` }),
  );
  const { problems } = await registry.refresh();
  expect(problems.map((it) => [it.severity, it.code, it.excerpt.at(-1).trim()])).toEqual([
    ['error', 'dead-link', `- ${url}/a.vsix`],
    ['warning', 'dead-link', `icon: ${url}/logo`],
  ]);
});

test('what no entry names any more is forgotten', async () => {
  const server = await startFileServer({ a: vsix('acme.tool@1.0.0'), b: vsix('acme.tool@1.0.0') });
  const naming = (name) =>
    entry('acme/tool/1.0.0', { spec: { extensions: [`${server.url}/${name}`] } });
  const registry = curated(naming('a'));
  await registry.refresh();
  registry.write(naming('b'));
  await registry.refresh();
  expect(registry.lock('acme/tool').archives).toMatchObject([{ url: `${server.url}/b` }]);
});

test('a v1 entry gets its v3/ files once its remote definition is locked, images included', async () => {
  const oci = await startOci();
  const { digest } = oci.push('1.0');
  const definition = `containers:\n  - image: ${oci.image('1.0')}\n    memory-limit: 64M\n`;
  const server = await startFileServer({ 'p.tar.gz': tarball({ 'che-plugin.yaml': definition }) });
  const registry = curated(v1({ type: 'Che Plugin', url: `${server.url}/p.tar.gz` }));
  expect(codesOf(await registry.check())).toEqual(['warning remote-definition']);
  expect(codesOf(await registry.refresh())).toEqual([]);
  expect(registry.lock('acme/tool').images).toMatchObject([{ digest }]);

  const { out, problems } = await registry.build({ offline: true });
  expect(problems).toEqual([]);
  expect(readYaml(out, 'v3/plugins/acme/tool/1.0.0/meta.yaml').spec.containers).toMatchObject([
    { memoryLimit: '64M' },
  ]);
});

test.each([
  [['0.9.0', '1.0.0', '2.0.0'], '1.0.0'],
  [['0.9.0', '2.0.0'], '2.0.0'],
])('vscode:extension/ is looked up on Open VSX: among %j it is %s', async (versions, taken) => {
  const openvsx = await startOpenVsx();
  for (const version of versions) openvsx.publish(`acme.tool@${version}`);
  const registry = curated(
    v1({ type: 'VS Code extension', attributes: { extension: 'vscode:extension/acme.tool' } }),
    { openvsx },
  );
  await registry.refresh();
  openvsx.publish('acme.tool@3.0.0');
  await registry.refresh();
  const { out, problems } = await registry.build();
  expect(problems).toEqual([]);
  expect(readYaml(out, 'v3/plugins/acme/tool/1.0.0/meta.yaml').spec.extensions).toEqual([
    expect.stringContaining(`acme.tool-${taken}.vsix`),
  ]);
});

test("a source's spec is laid over every release, and a scope refreshes only its half", async () => {
  const [openvsx, oci] = [await startOpenVsx(), await startOci()];
  openvsx.publish('acme.tool@1.0.0');
  const { digest } = oci.push('21');
  const spec = { containers: [{ image: oci.image('21'), memoryLimit: '1500Mi' }] };
  const registry = curated(source('acme/tool', { openvsx: 'acme.tool', spec }), { openvsx });

  await registry.refresh({ scope: 'images' });
  expect([openvsx.requests, registry.lock('acme/tool').images]).toMatchObject([[], [{ digest }]]);
  oci.push('21', 'moved');
  await registry.refresh({ scope: 'archives' });
  expect((await registry.check()).catalog.plugins[0].latest).toMatchObject({
    version: '1.0.0',
    ...spec,
    images: [{ digest }],
  });
});

test('while an entry has an error no source is asked, so that it cannot lose its lock', async () => {
  const openvsx = await startOpenVsx();
  const registry = curated(
    { ...source('acme/tool', { openvsx: 'acme.tool' }), 'plugins/a/b/1/meta.yaml': '[' },
    { openvsx },
  );
  const result = await registry.refresh();
  expect([result.outcomes, codesOf(result), openvsx.requests]).toEqual([
    undefined,
    ['error yaml-syntax'],
    [],
  ]);
});
