import { describe, expect, test } from 'vitest';
import { RegistryClient } from '../../src/client.ts';
import { build, plan, recommend, verify } from '../../src/index.ts';
import { vsix } from '../support/archives.js';
import { codesOf, source } from '../support/curated.js';
import { galleryVersions, pinTo, statesIn, TOOL_VERSIONS, withTool } from '../support/decided.js';
import { entries, entry } from '../support/entries.js';
import { folderWith, listFiles, readJson, readText, readYaml } from '../support/files.js';
import { dropped, serving, VSIX_ASSET } from '../support/served.js';

const within = (versions) => source('acme/tool', { openvsx: 'acme.tool', versions });

describe.each([
  ['pin', pinTo('10.1.0')],
  ['versions', within('<=10.1.0')],
])('a locked release that is held back by %s', (reason, files) => {
  async function held() {
    const { registry, bytes } = await withTool(TOOL_VERSIONS, {
      baseUrl: 'https://ide.example.com/',
      mirror: true,
    });
    registry.write(files);
    const { out, problems } = await registry.build({ offline: true });
    expect(problems).toEqual([]);
    return { registry, bytes, out, client: await serving(out) };
  }

  test('is in no list that an editor reads, with no refresh', async () => {
    const { registry, client, out } = await held();
    expect(await statesIn(registry.path)).toEqual({ 'acme/tool': `10.1.0; 10.2.0 ${reason}` });
    expect(await galleryVersions(client, 'acme.tool')).toEqual(['10.1.0', '10.0.0']);
    for (const path of [
      'vscode/gallery/acme/tool/latest',
      'api/acme/tool',
      'api/acme/tool/latest',
      'api/acme/tool/10.1.0',
      'api/acme/tool/universal',
      'api/acme/tool/version-references',
      'api/-/search?includeAllVersions=true',
      'api/v2/-/query?extensionId=acme.tool&includeAllVersions=true',
      'api/acme/tool/index.json',
      'api/acme/tool/version-references/index.json',
      'feed.xml',
    ]) {
      const text = path.endsWith('.json') ? readText(out, path) : String(await client.bytes(path));
      expect([text.includes('10.1.0'), text.includes('10.2.0')], path).toEqual([true, false]);
    }
    expect((await verify(out)).problems).toEqual([]);
  });

  test('is still handed out by its exact version', async () => {
    const { client, out, bytes } = await held();
    const metadata = await client.json('api/acme/tool/10.2.0');
    expect([metadata.versionAlias, Object.keys(metadata.allVersions)]).toEqual([
      [],
      ['latest', '10.1.0', '10.0.0'],
    ]);
    for (const path of [
      metadata.files.download,
      'vscode/gallery/publishers/acme/vsextensions/tool/10.2.0/vspackage',
      `vscode/asset/acme/tool/10.2.0/${VSIX_ASSET}`,
    ])
      expect(await client.bytes(path), path).toEqual(bytes['10.2.0']);
    expect(readYaml(out, 'v3/plugins/acme/tool/10.2.0/meta.yaml').version).toBe('10.2.0');
    expect(readJson(out, 'api/acme/tool/universal/10.2.0/index.json').version).toBe('10.2.0');
  });

  test('is marked, and is taken by a plan or the client only by its version', async () => {
    const { registry, client, out } = await held();
    expect(readText(out, 'plugin/acme/tool/index.html')).toContain('Held back');
    const page = readText(out, 'plugin/acme/tool/10.2.0/index.html');
    expect([page.includes('is held back'), page.includes('--install-extension')]).toEqual([
      true,
      false,
    ]);

    const reader = new RegistryClient(client.url);
    const resolved = async (options) =>
      (await reader.resolve('acme.tool', options))?.release.version;
    const planned = async (request) => (await plan(registry.path, [request], registry)).plan;
    expect([await resolved({ preReleases: true }), await resolved({ range: '>10.1' })]).toEqual([
      '10.1.0',
      undefined,
    ]);
    expect(await resolved({ range: '10.2.0' })).toBe('10.2.0');
    expect((await planned('acme.tool@10.2.x')).conflicts[0].message).toContain(
      '10.2.0 is held back',
    );
    expect((await planned('acme.tool@10.2.0')).plugins[0].version).toBe('10.2.0');
  });
});

test.each([
  ['only higher numbers', '1.10', '1.10; 2.0.0-rc.1 pin; 1.11 pin'],
  ['nothing, if it names a channel', 'next', 'next'],
])('a pin holds back %s', async (_, version, expected) => {
  const versions = ['1.9', '1.10', '1.11', '2.0.0-rc.1', 'next'].map((it) => `acme/tool/${it}`);
  expect(await statesIn(folderWith({ ...entries(...versions), ...pinTo(version) }))).toEqual({
    'acme/tool': expected,
  });
});

test('a pin outranks "versions"', async () => {
  const { registry } = await withTool();
  registry.write({ ...pinTo('10.1.0'), ...within('10.2.x') });
  expect(await statesIn(registry.path)).toEqual({
    'acme/tool': '10.1.0; 10.2.0 pin; 10.0.0 versions',
  });
});

test('blocking the pinned version lets out nothing newer, before or after a refresh', async () => {
  const { registry } = await withTool();
  registry.write(pinTo('10.1.0'));
  registry.configure({ block: ['acme.tool@10.1.0'] });
  for (const step of ['check', 'refresh']) {
    await registry[step]();
    expect(await statesIn(registry.path)).toEqual({
      'acme/tool': '10.0.0; 10.2.0 pin; 10.1.0 blocked',
    });
    expect(codesOf(await registry.check())).toEqual(['warning blocked-pin']);
  }
});

test('with every release held back there is no latest, and the printed fix ends that', async () => {
  const { registry, openvsx } = await withTool();
  openvsx.publish('acme.tool@10.3.0', { activationEvents: ['workspaceContains:tool.ini'] });
  await registry.refresh();
  const advised = async () =>
    (await recommend(registry.path, folderWith({ 'tool.ini': '' }))).advice.recommendations;
  expect(await advised()).toHaveLength(1);

  openvsx.publish('acme.tool@9.0.0');
  registry.write(within('9.x'));
  const result = await registry.build();
  expect(codesOf(result)).toEqual(['warning held-back']);
  expect(readJson(result.out, 'catalog/v1/index.json').plugins[0].latest).toBe('');
  expect(listFiles(result.out).filter((it) => it.includes('/latest/'))).toEqual([]);
  const client = await serving(result.out);
  expect([await galleryVersions(client, 'acme.tool'), await advised()]).toEqual([[], []]);
  expect((await client.get('api/acme/tool')).status).toBe(404);
  expect((await client.get('api/acme/tool/10.2.0')).status).toBe(200);

  await registry.refresh({ only: ['acme/tool'] });
  expect(codesOf(await registry.check())).toEqual([]);
});

test("the owner's pin also holds back a copy that another plug-in ships", async () => {
  const files = {
    ...dropped('acme.tool@1.0.0', 'acme.tool@2.0.0'),
    ...pinTo('1.0.0'),
    ...entry('acme/alias/1.0', { spec: { extensions: ['copy.vsix'] } }),
    'plugins/acme/alias/1.0/copy.vsix': vsix('acme.tool@2.0.0'),
  };
  const out = folderWith();
  expect((await build(folderWith(files), { out })).problems).toEqual([]);
  expect(await galleryVersions(await serving(out), 'acme.tool')).toEqual(['1.0.0']);
});
