import { afterAll, beforeAll, expect, test } from 'vitest';
import { approve, serve } from '../../src/index.ts';
import { DOCUMENTED, sha256, vsix } from '../support/archives.js';
import { codesOf, curated, following, source } from '../support/curated.js';
import { built } from '../support/registry.js';
import { clientOf, dropped, serving } from '../support/served.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const STABLE = { ...DOCUMENTED, extensionDependencies: ['acme.base'] };

let site;
beforeAll(async () => {
  const out = await built(
    dropped(
      ['Acme.Tool@1.7.1', STABLE],
      'Acme.Tool@1.2.0',
      ['Acme.Tool@1.20.0', { platform: 'linux-x64' }],
      ['Acme.Tool@2.0.0', { preRelease: true }],
      ['acme.base@1.0.0+b1', { categories: ['Linters'] }],
    ),
  );
  site = clientOf(await serve(out, { port: 0 }), out);
});
afterAll(() => site.close());

const labelOf = ({ version, targetPlatform }) => `${version} ${targetPlatform}`;

test.each([
  ['acme/tool', '1.20.0 linux-x64'],
  ['ACME/TOOL/linux-x64', '1.20.0 linux-x64'],
  ['acme/tool/darwin-arm64', '1.7.1 universal'],
  ['acme/tool/universal/latest', '1.7.1 universal'],
  ['acme/tool/pre-release', '2.0.0 universal'],
  ['acme/tool/1.2.0/', '1.2.0 universal'],
  ['acme/tool/linux-x64/1.2.0', '1.2.0 universal'],
])('/api/%s is %s', async (path, label) => {
  expect(labelOf(await site.json(`api/${path}`))).toBe(label);
});

test.each([
  'nobody',
  'acme/gone',
  'acme/tool/9.9.9',
  'acme/tool/universal/1.20.0',
  'acme/tool/1.2.0/x',
  'acme/tool/1.2.0/file/README.md',
  'constructor/__proto__',
])('/api/%s is a 404 with an error', async (path) => {
  const reply = await site.get(`api/${path}`);
  expect([reply.status, Object.keys(await reply.json())]).toEqual([404, ['error']]);
});

test('metadata has what clients read, and each link in it leads somewhere', async () => {
  const record = await site.json('openvsx/api/acme/tool/universal');
  expect(record).toMatchObject({
    namespace: 'Acme',
    name: 'Tool',
    publishedBy: { loginName: 'Acme' },
    license: 'MIT',
    dependencies: [{ namespace: 'acme', extension: 'base' }],
  });
  expect(Object.keys(record.allVersions)).toEqual([
    'latest',
    'pre-release',
    '2.0.0',
    '1.7.1',
    '1.2.0',
  ]);
  const links = JSON.stringify(record).match(/http:[^"]+/g);
  for (const link of links)
    expect(
      [link.startsWith(`${site.url}openvsx/api/`), (await site.get(link)).status],
      link,
    ).toEqual([true, 200]);
  expect(record.files.download).toMatch(/\/Acme\.Tool-1\.7\.1\.vsix$/);
  expect(String(await site.bytes(record.files.sha256))).toBe(
    sha256(await site.bytes(record.files.download)),
  );
});

test.each([
  [
    'extensionId=acme.tool&includeAllVersions=true&targetPlatform=universal',
    3,
    ['2.0.0 universal', '1.7.1 universal', '1.2.0 universal'],
  ],
  [
    'extensionId=acme.tool&includeAllVersions=true&offset=1&size=2',
    4,
    ['1.20.0 linux-x64', '1.7.1 universal'],
  ],
  ['namespaceName=acme&extensionName=tool&extensionVersion=1.2.0', 1, ['1.2.0 universal']],
  ['namespaceName=acme', 2, ['1.0.0+b1 universal', '1.20.0 linux-x64']],
  ['extensionId=acme.tool&targetPlatform=win32-x64', 0, []],
  ['extensionId=no.such', 0, []],
])('the query %s has %i in all', async (query, total, labels) => {
  const { totalSize, extensions } = await site.json(`api/v2/-/query?${query}`);
  expect([totalSize, extensions.map(labelOf)]).toEqual([total, labels]);
});

test('search filters and pages, and lists versions only on request', async () => {
  expect(await site.json('api/-/search?category=linters')).toMatchObject({
    totalSize: 1,
    extensions: [{ name: 'base' }],
  });
  const { totalSize, extensions } = await site.json(
    'api/-/search?query=acme&offset=1&size=5&includeAllVersions=true',
  );
  expect([totalSize, extensions[0].allVersions.length]).toEqual([2, 4]);
  expect((await site.json('api/-/search')).extensions[0].allVersions).toBeUndefined();
  expect((await site.get('api/-/search?offset=-1')).status).toBe(400);
});

test('a second registry refreshes from this one, and then downloads nothing', async () => {
  const second = curated(source('acme/tool', { openvsx: 'acme.tool', keep: 2 }), { openvsx: site });
  expect(codesOf(await second.refresh())).toEqual([]);
  expect([second.versions('acme/tool'), second.versions('acme/base')]).toEqual([
    ['1.20.0', '1.7.1'],
    ['1.0.0_b1'],
  ]);
  expect(second.lock('acme/tool').releases[1].archives[0].sha256).toBe(
    sha256(vsix('Acme.Tool@1.7.1', STABLE)),
  );
  expect((await second.refresh()).report).toContain('0 changed, 0 failed, 0 archives downloaded');
});

test.each([false, true])(
  'with mirror: %s, a build is verified if it is our own, approved, or verified upstream',
  async (mirror) => {
    const openvsx = await startOpenVsx();
    openvsx.publish('acme.known@1.0.0');
    for (const version of ['1.0.0', '1.1.0'])
      openvsx.publish(`acme.stranger@${version}`, { verified: false });
    const files = { ...following('acme.known', 'acme.stranger'), ...dropped('corp.own@1.0.0') };
    const registry = curated(files, { openvsx, mirror });
    await registry.refresh();
    await approve(registry.path, ['acme.stranger@1.0.0'], { env: registry.env, by: 'Ada' });
    const served = await serving((await registry.build()).out);
    const expected = {
      'corp/own': true,
      'acme/known': true,
      'acme/stranger/1.0.0': true,
      'acme/stranger/1.1.0': false,
      corp: true,
      acme: false,
    };
    for (const [path, verified] of Object.entries(expected))
      expect(await served.json(`api/${path}`), path).toMatchObject({ verified });
    const { extensions } = await served.json('api/-/search');
    expect(extensions.filter((it) => !it.verified).map((it) => it.name)).toEqual(['stranger']);
  },
);
