import { expect, test } from 'vitest';
import { sha256, vsix } from '../support/archives.js';
import { curated } from '../support/curated.js';
import { folderWith, readText } from '../support/files.js';
import { PLAIN, SPAWNING, underReview } from '../support/reviewed.js';
import { validSbom } from '../support/sbom.js';
import { startWorld } from '../support/stand-ins/world.js';

test('it has each archive and image with its hash and its needs, and is the same on another machine', async () => {
  const world = await startWorld();
  const registry = world.registry({ network: { plainHttp: [world.oci.host] } });
  await registry.refresh();
  const { out } = await registry.build();
  const { components, dependencies } = await validSbom(out);
  const named = (name, version) =>
    components.find((it) => it.name === name && it.version === version);
  const needsOf = (component) =>
    dependencies.find((it) => it.ref === component['bom-ref']).dependsOn;
  expect(named('p1', '1.1.0')).toMatchObject({
    group: 'acme',
    purl: `pkg:vscode-extension/acme/p1@1.1.0?repository_url=${world.openvsx.url.replaceAll('/', '%2F')}`,
    hashes: [{ alg: 'SHA-256', content: registry.lock('acme/p1').releases[0].archives[0].sha256 }],
    licenses: [{ license: { id: 'MIT' } }],
  });
  expect(needsOf(named('p1', '1.1.0'))).toEqual([named('base', '1.0.0')['bom-ref']]);
  const image = components.find((it) => it.type === 'container');
  expect(`sha256:${image.hashes[0].content}`).toBe(registry.lock('acme/written').images[0].digest);
  expect(needsOf(named('written', '1.0.0'))).toEqual([image['bom-ref']]);
  const again = await registry.build({ offline: true, env: { PEGBOARD_CACHE: folderWith() } });
  expect(readText(again.out, 'sbom.cdx.json')).toBe(readText(out, 'sbom.cdx.json'));
});

test.each([
  ['mit', { license: { id: 'MIT' } }],
  ['(MIT OR Apache-2.0)', { expression: '(MIT OR Apache-2.0)' }],
  ['SEE LICENSE IN LICENSE.txt', { license: { name: 'SEE LICENSE IN LICENSE.txt' } }],
  [undefined, undefined],
])('a dropped build under the licence %s', async (license, expected) => {
  const bytes = vsix('Acme.Tool@1.0.0+7', { license, platform: 'linux-x64' });
  const { out } = await curated(
    { 'plugins/a.vsix': bytes },
    { baseUrl: 'https://ide.example.com/' },
  ).build();
  const [component] = (await validSbom(out)).components;
  expect(component).toMatchObject({
    purl: 'pkg:vscode-extension/acme/tool@1.0.0%2B7?platform=linux-x64&repository_url=https:%2F%2Fide.example.com',
    hashes: [{ content: sha256(bytes) }],
  });
  expect(component.licenses?.[0]).toEqual(expected);
});

test('it has nothing that waits or is blocked', async () => {
  const registry = await underReview();
  await registry.update('1.1.0', PLAIN);
  await registry.update('1.2.0', SPAWNING);
  registry.configure({ block: ['acme.tool@1.1.0'] });
  expect(
    (await validSbom((await registry.build()).out)).components.map((it) => it.version),
  ).toEqual(['1.0.0']);
});
