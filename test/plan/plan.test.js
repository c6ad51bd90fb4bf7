import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { RegistryClient } from '../../src/client.ts';
import { build, plan, verify } from '../../src/index.ts';
import { planToDevfile, planToExtensionsJson } from '../../src/plan/files.ts';
import { describeTotals } from '../../src/plan/words.ts';
import { pegboard } from '../support/command.js';
import { curated, source } from '../support/curated.js';
import { entries, entry, IMAGE, service } from '../support/entries.js';
import { folderWith, parseYaml, readJson, readText, readYaml } from '../support/files.js';
import { built, problemsIn } from '../support/registry.js';
import { dropped, serving } from '../support/served.js';
import { startOci } from '../support/stand-ins/oci.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const editor = (id, container) =>
  entry(id, { type: 'Che Editor', spec: { containers: [{ image: IMAGE, ...container }] } });
const listening = (id, port, name) =>
  service(id, {
    containers: [{ image: IMAGE, ports: [{ exposedPort: port }] }],
    endpoints: [{ name, targetPort: port }],
  });
const binding = (release, ...keybindings) => [release, { contributes: { keybindings } }];

const FILES = {
  ...editor('eclipse/che-theia/1', {
    memoryLimit: '1Gi',
    cpuLimit: '500m',
    volumes: [{ name: 'plugins', mountPath: '/plugins' }],
  }),
  ...editor('acme/notebook/1'),
  ...listening('acme/db/1', 80, 'web'),
  ...listening('acme/proxy/1', 80, 'front'),
  ...listening('acme/site/1', 81, 'web'),
  ...entries(
    'acme/tool/1.2.0',
    'acme/tool/1.10.0',
    'acme/tool/2.0.0',
    'acme/tool/2.1.0-rc.1',
    'acme/tool/next',
    'acme/pinned/1.0',
    'acme/pinned/1.1',
  ),
  'plugins/acme/pinned/latest.txt': '1.0',
  'plugins/old.v1.shell/1/che-plugin.yaml': `{id: old.v1.shell, version: 1, type: Che Plugin, containers: [{image: "${IMAGE}"}], editors: [{id: org.eclipse.che.editor.theia}]}`,
  ...dropped(
    ['acme.app@1.0.0', { extensionDependencies: ['acme.base'], extensionPack: ['acme.absent'] }],
    ['acme.base@1.0.0', { extensionPack: ['acme.app'] }],
    ['acme.needy@1.0.0', { extensionDependencies: ['acme.gone'] }],
    ['acme.windows@1.0.0', { platform: 'win32-x64' }],
    binding(
      'keys.a@1.0.0',
      { command: 'a', key: 'ctrl+shift+k', mac: 'cmd+j' },
      { command: 'x', key: 'f1', when: 'inGo' },
    ),
    binding('keys.b@1.0.0', { command: 'b', key: 'Shift+Ctrl+K', when: 'focus' }),
    binding(
      'keys.c@1.0.0',
      { command: 'y', key: 'f1', when: 'inRust' },
      { command: '-a', key: 'ctrl+shift+k' },
      { command: 'z', key: 'ctrl+k shift' },
    ),
  ),
};
const planOf = async (requests, files = FILES) =>
  (await plan(folderWith(files), requests.split(' '))).plan;

test.each([
  ['ACME.tool', '2.0.0'],
  ['acme/tool@^1', '1.10.0'],
  ['acme/tool/1.2.0', '1.2.0'],
  ['acme/tool/latest', '2.0.0'],
  ['acme.tool@next', 'next'],
  ['acme.tool@>2.0.0', '2.1.0-rc.1'],
  ['acme.tool@^1 acme/tool@<1.5', '1.2.0'],
  ['acme.pinned@^1', '1.0'],
])('%s is version %s', async (requests, version) => {
  expect((await planOf(requests)).plugins).toMatchObject([{ version }]);
});

test.each([
  ['acme.tol', 'unmet', 'is not in the registry, or is blocked. Did you mean "acme/tool"?'],
  ['tool', 'unmet', 'does not name a plug-in'],
  [
    'acme.tool@^1 acme.tool@^2',
    'unmet',
    'matches "acme.tool@^1" and "acme.tool@^2". It has 2.1.0-rc.1, 2.0.0',
  ],
  ['acme.needy', 'unmet', 'acme/needy depends on acme.gone, which is not in the registry.'],
  ['acme.windows', 'unmet', 'no build for Linux'],
  ['eclipse.che-theia acme.notebook', 'editors', 'eclipse/che-theia and acme/notebook are editors'],
  [
    'acme.notebook old.v1.shell',
    'unsupported-editor',
    'is made for org.eclipse.che.editor.theia, not for acme/notebook',
  ],
  ['acme.notebook acme.tool', 'unsupported-editor', 'does not mount the volume "plugins"'],
  ['acme.db acme.proxy', 'port', 'listen on port 80'],
  ['acme.db acme.site', 'endpoint', 'an endpoint named "web"'],
  [
    'keys.a keys.b',
    'keybinding',
    '"ctrl+shift+k" is bound by keys/a to "a", and by keys/b to "b" on Linux and Windows.',
  ],
])('%s has the conflict %s', async (requests, kind, message) => {
  expect((await planOf(requests)).conflicts).toMatchObject([
    { kind, message: expect.stringContaining(message) },
  ]);
});

test.each([
  'eclipse.che-theia old.v1.shell acme.tool acme.db',
  'keys.a keys.c',
  'acme.app acme.app',
])('%s has none', async (requests) => {
  expect((await planOf(requests)).conflicts).toEqual([]);
});

test('dependencies are added through circles, and both files list them', async () => {
  const found = await planOf('acme.app');
  expect(found.plugins.map((it) => [it.id, it.requiredBy])).toEqual([
    ['acme/app', ['acme/base']],
    ['acme/base', ['acme/app']],
  ]);
  expect(found.notes).toContain(
    'The pack acme/app includes acme.absent, which is not in the registry.',
  );
  expect(JSON.parse(planToExtensionsJson(found))).toEqual({
    recommendations: ['acme.app', 'acme.base'],
  });
  expect(
    Object.values(parseYaml(planToDevfile(found, 'https://example.com/')).attributes)[0][1],
  ).toBe('https://example.com/v3/plugins/acme/base/1.0.0/acme.base-1.0.0.vsix');
});

test('a container without a limit is unknown, not zero', async () => {
  const some = await planOf('eclipse.che-theia acme.db');
  expect(some.totals).toMatchObject({
    memoryLimitBytes: 2 ** 30,
    unknown: ['db'],
    cpuLimitMillicores: 500,
  });
  expect(describeTotals(some)[0]).toEqual({
    label: 'Memory',
    amount: '1 GiB',
    rest: 'plus 1 container without a limit',
  });
  expect(describeTotals(await planOf('acme.db'))[0].amount).toBe('unknown');
});

test('sizes come from the lock, and only the archive of the chosen release is fetched', async () => {
  const [openvsx, oci] = [await startOpenVsx(), await startOci()];
  const sizes = [
    oci.push('1').size,
    ...['1.0.0', '2.0.0'].map((version) => openvsx.publish(`acme.tool@${version}`).length),
  ];
  const registry = curated(
    source('acme/tool', {
      openvsx: 'acme.tool',
      spec: { containers: [{ image: oci.image('1') }] },
    }),
    { openvsx },
  );
  await registry.refresh();
  rmSync(registry.env.PEGBOARD_CACHE, { recursive: true });
  openvsx.storage.requests.length = 0;
  const { totals, containers } = (await plan(registry.path, ['acme.tool@1'], { env: registry.env }))
    .plan;
  expect(totals).toMatchObject({ downloadBytes: sizes[0] + sizes[1], unknownDownloads: [] });
  expect(containers[0]).toMatchObject({
    mountSources: true,
    env: [{ name: 'THEIA_PLUGINS', value: 'local-dir:///plugins/sidecars/acme_tool_1_0_0' }],
  });
  expect(openvsx.storage.downloads()).toEqual(['acme.tool-1.0.0.vsix']);
});

test('the command and the client of a built registry give the same plan', async () => {
  const requests = [
    'eclipse/che-theia',
    'old.v1.shell',
    'acme.app',
    'acme.tool@^1',
    'keys.a',
    'keys.b',
    'acme.tol',
  ];
  const { code, stdout } = await pegboard([
    'plan',
    ...requests,
    '--registry',
    folderWith(FILES),
    '--format',
    'json',
  ]);
  const { url } = await serving(await built(FILES));
  expect([code, JSON.parse(stdout)]).toEqual([1, await new RegistryClient(url).plan(requests)]);
});

describe('an assembly', () => {
  const files = {
    ...FILES,
    ...entry('acme/retired/1', { deprecate: { migrateTo: 'acme/db/latest' } }),
    'pegboard.yaml':
      'assemblies:\n  Small: [eclipse/che-theia, acme.app, acme.tool@^1, acme.retired]\n  broken: [acme.tool@^9]',
  };

  test('has a page with its plan and its files', async () => {
    const out = await built(files);
    expect(readText(out, 'assembly/small/index.html')).toContain('1 GiB');
    expect(readYaml(out, 'assembly/small/devfile.yaml').components[0].name).toBe('che-theia');
    expect(readText(out, 'assembly/broken/index.html')).toContain(
      'No version of acme/tool matches',
    );
  });

  test('builds as a registry of just that set and its dependencies, with no link out of it', async () => {
    const out = await built(files, { assembly: 'small' });
    expect(
      readJson(out, 'catalog/v1/index.json').plugins.map((it) => `${it.id} ${it.latest}`),
    ).toEqual([
      'acme/app 1.0.0',
      'acme/base 1.0.0',
      'acme/retired 1',
      'acme/tool 1.10.0',
      'eclipse/che-theia 1',
    ]);
    expect(readJson(out, 'catalog/v1/plugins/acme/tool.json').versions).toHaveLength(2);
    expect((await verify(out)).problems).toEqual([]);
  });

  test('with a member that leads nowhere is a warning, and an error when it is built', async () => {
    expect(await problemsIn(files)).toContain('3:12 warning unknown-plugin');
    const building = (assembly) => build(folderWith(files), { out: folderWith(), assembly });
    expect((await building('broken')).output).toBeUndefined();
    await expect(building('smal')).rejects.toThrow('Did you mean "small"?');
  });
});
