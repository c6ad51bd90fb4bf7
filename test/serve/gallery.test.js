import { rmSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { serve } from '../../src/index.ts';
import { DOCUMENTED, PNG, vsix } from '../support/archives.js';
import { curated, following } from '../support/curated.js';
import { entry } from '../support/entries.js';
import { built } from '../support/registry.js';
import { clientOf, dropped, serving, servingFiles, VSIX_ASSET } from '../support/served.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const [TAG, UUID, CATEGORY, ID, FEATURED, TEXT] = [1, 4, 5, 7, 9, 10];
const ALL_VERSIONS = 439;
const buildsOf = ({ versions }) =>
  versions.map((it) => [it.version, it.targetPlatform].filter(Boolean).join(' '));
const propertiesOf = ({ properties }) =>
  Object.fromEntries(properties.map(({ key, value }) => [key.split('.').at(-1), value]));

const WEB = {
  browser: 'web.js',
  platform: 'web',
  files: { 'web.js': 'run()', 'media/a b.html': '<script>' },
};
const FILES = dropped(
  [
    'Acme.Tool@1.7.1',
    {
      ...DOCUMENTED,
      displayName: 'Tidy',
      extensionDependencies: ['acme.go', 'vscode.git'],
      main: 'a.js',
    },
  ],
  ['Acme.Tool@1.2.0', { displayName: 'Tidy' }],
  ['Acme.Tool@1.20.0', { displayName: 'Tidy', platform: 'linux-x64' }],
  ['Acme.Tool@2.0.0', { displayName: 'Tidy', preRelease: true }],
  [
    'acme.go@1.0.0',
    {
      displayName: 'Go',
      categories: ['Programming Languages'],
      contributes: { languages: [{ id: 'golang', extensions: ['.go'] }] },
    },
  ],
  ['other.cargo@1.0.0', { displayName: 'Cargo', description: 'Größe, and good things.' }],
  ['other.gopher@1.0.0+build.5', { displayName: 'Gopher', contributes: { themes: [{}] } }],
  ['other.web@1.0.0', WEB],
  [
    'other.german@1.0.0',
    {
      contributes: {
        localizations: [{ languageId: 'de', translations: [{ id: 'vscode', path: './de.json' }] }],
      },
      files: { 'de.json': '{"a":1}' },
    },
  ],
);

let site;
beforeAll(async () => {
  const out = await built(FILES);
  site = clientOf(await serve(out, { port: 0 }), out);
});
afterAll(() => site.close());

const find = async (id, options) => (await site.query([[ID, id]], options)).extensions[0];

describe('a query', () => {
  test('finds an id in any letter case, and again by a UUID that no build changes', async () => {
    const tool = await find('acme.TOOL');
    expect(tool).toMatchObject({
      extensionName: 'Tool',
      publisher: { publisherName: 'Acme' },
      flags: '',
      extensionId: '7580e8ca-36a5-89e8-8109-1bde12873525',
    });
    expect(
      (
        await site.query([
          [UUID, tool.extensionId],
          [ID, 'acme.go'],
          [ID, 'acme.tool'],
          [ID, '__proto__'],
        ])
      ).names,
    ).toEqual(['Tool', 'go']);
  });

  test.each([
    [ALL_VERSIONS, ['2.0.0', '1.20.0 linux-x64', '1.7.1', '1.2.0']],
    [950, ['2.0.0', '1.20.0 linux-x64']],
    [0x10000, ['2.0.0', '1.20.0 linux-x64', '1.7.1']],
    [0, []],
  ])('with flags %i lists %j', async (flags, builds) => {
    expect(buildsOf(await find('acme.tool', { flags }))).toEqual(builds);
  });

  test('tells an editor what it needs to choose, and marks every version as private', async () => {
    const [pre, , stable] = (await find('acme.tool', { flags: ALL_VERSIONS })).versions.map(
      propertiesOf,
    );
    expect(pre).toMatchObject({
      PreRelease: 'true',
      ExecutesCode: 'false',
      PrivateMarketplace: 'true',
    });
    expect(stable).toEqual({
      Engine: '^1.60.0',
      ExtensionDependencies: 'acme.go,vscode.git',
      ExtensionKind: 'workspace',
      ExecutesCode: 'true',
      GitHubFlavoredMarkdown: 'true',
      Pricing: 'Free',
      PrivateMarketplace: 'true',
    });
  });

  test('leaves out what was not asked for', async () => {
    const { tags, versions } = await find('acme.go', { flags: 0x202, assetTypes: [VSIX_ASSET] });
    expect([tags, Object.keys(versions[0]), versions[0].files.length]).toEqual([
      undefined,
      ['version', 'lastUpdated', 'files'],
      1,
    ]);
  });

  test.each([
    [[[TEXT, 'go']], ['go', 'gopher', 'cargo']],
    [[[TEXT, 'GRÖßE things']], ['cargo']],
    [[[TEXT, 'acme/tool']], ['Tool']],
    [[[TEXT, 'publisher:"other" go']], ['gopher', 'cargo']],
    [[[TEXT, '.*']], []],
    [[[CATEGORY, 'programming languages']], ['go']],
    [
      [
        [TAG, '__ext_go'],
        [TAG, 'color-theme'],
      ],
      ['go', 'gopher'],
    ],
    [
      [
        [TAG, 'lp-de'],
        [TAG, '__ext_go'],
        [TEXT, 'germ'],
      ],
      ['german'],
    ],
    [[[FEATURED]], []],
  ])('for %j finds %j', async (criteria, names) => {
    expect((await site.query(criteria)).names).toEqual(names);
  });

  test('sorts and pages, and counts all matches', async () => {
    expect(await site.query([], { sortBy: 4, pageSize: 2, pageNumber: 2 })).toMatchObject({
      names: ['go', 'gopher'],
      total: 6,
    });
    expect((await site.query([], { sortBy: 2, sortOrder: 2, pageSize: 2 })).names).toEqual([
      'web',
      'Tool',
    ]);
    expect((await site.query([], { sortBy: 3, pageSize: 3 })).names).toEqual([
      'go',
      'Tool',
      'cargo',
    ]);
    expect(await site.query([], { pageNumber: 9 })).toMatchObject({ names: [], total: 6 });
  });

  test.each([
    ['{', 400],
    ['[]', 400],
    ['', 400],
    ['{"filters":[{"pageSize":-1}]}', 400],
    [JSON.stringify({ filters: [{}], padding: 'x'.repeat(300_000) }), 413],
  ])('that is malformed or too large is refused: %#', async (body, status) => {
    const reply = await site.post(body);
    expect([
      reply.status,
      reply.headers.get('access-control-allow-origin'),
      Object.keys(await reply.json()),
    ]).toEqual([status, '*', ['error']]);
  });
});

describe('assets', () => {
  test('each one that is listed can be had', async () => {
    const { files, assetUri } = (await find('acme.tool', { flags: ALL_VERSIONS })).versions[2];
    const got = {};
    for (const { assetType } of files)
      got[assetType.split('.').at(-1)] = await site.bytes(`${assetUri}/${assetType}?redirect=true`);
    expect([got.VSIXPackage, got.Default]).toEqual([
      FILES['plugins/Acme.Tool@1.7.1-undefined.vsix'],
      PNG,
    ]);
    expect([got.Details, got.Changelog, got.License].map(String)).toEqual(
      ['README.md', 'CHANGELOG.md', 'LICENSE.txt'].map((it) => DOCUMENTED.files[it]),
    );
    expect([JSON.parse(got.Manifest).version, String(got.VsixManifest)]).toEqual([
      '1.7.1',
      expect.stringContaining('<Identity'),
    ]);
    expect(
      (await site.get(`${assetUri}/Microsoft.VisualStudio.Services.VsixSignature`)).status,
    ).toBe(404);
  });

  test('a version with build metadata keeps it, and a language pack has its translation', async () => {
    const [gopher] = (await find('other.gopher')).versions;
    expect([gopher.version, (await site.get(`${gopher.assetUri}/${VSIX_ASSET}`)).status]).toEqual([
      '1.0.0+build.5',
      200,
    ]);
    const [german] = (await find('other.german')).versions;
    expect(
      await site.json(`${german.assetUri}/Microsoft.VisualStudio.Code.Translation.DE`),
    ).toEqual({ a: 1 });
  });

  test.each([
    'vscode/gallery/acme/tool/latest',
    'vscode/gallery/vscode/ACME/tool/latest',
    'openvsx/vscode/gallery/acme/tool/latest',
  ])('%s has the newest release and pre-release of each platform', async (path) => {
    expect(buildsOf(await site.json(path))).toEqual(['2.0.0', '1.20.0 linux-x64', '1.7.1']);
  });

  test('an item leads to its page', async () => {
    expect((await site.get('openvsx/vscode/item?itemName=acme.tool')).url).toBe(
      `${site.url}plugin/acme/tool/`,
    );
  });
});

describe('files inside an archive', () => {
  const top = 'vscode/unpkg/other/web/1.0.0+web/';

  test('are served with their type, but cannot run as the site', async () => {
    const reply = await site.get(`${top}extension/web.js`);
    expect([await reply.text(), reply.headers.get('content-type')]).toEqual([
      'run()',
      'text/javascript; charset=utf-8',
    ]);
    expect(
      (await site.get(`${top}extension/media/a%20b.html`)).headers.get('content-security-policy'),
    ).toBe('sandbox');
    expect(
      (
        await site.get(`${top}extension/web.js`, {
          headers: { 'if-none-match': reply.headers.get('etag') },
        })
      ).status,
    ).toBe(304);
    expect((await find('other.web')).tags).toContain('__web_extension');
  });

  test('a folder lists the addresses of its children', async () => {
    expect(await site.json(`${top}extension`)).toEqual(
      ['package.json', 'web.js', 'media/'].map((name) => `${site.url}${top}extension/${name}`),
    );
    expect(await site.json(`${top}extension/media/`)).toEqual([
      `${site.url}${top}extension/media/a%20b.html`,
    ]);
  });

  test.each([
    'extension/absent',
    '..%2f..%2f..%2findex.html',
    'extension%2f..%2f..%2f..%2f..%2fmeta.yaml',
  ])('%s is not found', async (path) => {
    expect((await site.get(top + path)).status).toBe(404);
  });
});

test('each platform gets its own build, and an unlisted one the universal', async () => {
  const platforms = ['linux-x64', 'darwin-arm64', 'win32-x64', undefined];
  const own = await servingFiles(
    dropped(...platforms.map((platform) => ['acme.tool@1.0.0', { platform }])),
  );
  const download = (platform) =>
    own.bytes(
      `vscode/gallery/publishers/acme/vsextensions/tool/1.0.0/vspackage?targetPlatform=${platform ?? 'alpine-x64'}`,
    );
  for (const platform of platforms)
    expect(await download(platform)).toEqual(vsix('acme.tool@1.0.0', { platform }));
});

test('a page of 50, where one has 500 versions, is small and compressed, and a page has a limit', async () => {
  const many = Array.from({ length: 500 }, (_, patch) => `acme.a@1.0.${patch}`);
  const own = await servingFiles(
    dropped(...many, ...Array.from({ length: 210 }, (_, index) => `acme.p${index}@1.0.0`)),
  );
  const reply = await own.post({ filters: [{ pageSize: 50 }], flags: 950 });
  const text = await reply.text();
  expect(reply.headers.get('content-encoding')).toMatch(/gzip|br/);
  expect(JSON.parse(text).results[0].extensions.flatMap(buildsOf)).toEqual([
    '1.0.499',
    ...Array(49).fill('1.0.0'),
  ]);
  expect(text.length).toBeLessThan(100_000);
  expect((await own.query([], { pageSize: 100_000 })).names).toHaveLength(200);
  expect((await own.json('api/-/search?size=100000')).extensions).toHaveLength(200);
});

describe('a remote archive', () => {
  async function withRemote() {
    const openvsx = await startOpenVsx();
    openvsx.publish('acme.old@1.0.0', { timestamp: '2026-01-01T00:00:00Z' });
    openvsx.publish('acme.old@1.1.0', {
      timestamp: '2026-03-01T00:00:00Z',
      extensionPack: ['acme.new'],
    });
    openvsx.publish('acme.new@1.0.0', { timestamp: '2026-02-01T00:00:00Z' });
    const registry = curated(following('acme.old', 'acme.new'), { openvsx });
    await registry.refresh();
    rmSync(registry.env.PEGBOARD_CACHE, { recursive: true });
    return { registry, own: await serving((await registry.build({ offline: true })).out) };
  }

  test('is a redirect to its source, with a manifest from the lock if the build had none', async () => {
    const { registry, own } = await withRemote();
    const { assetUri } = (await own.query([[ID, 'acme.old']])).extensions[0].versions[0];
    const reply = await own.get(`${assetUri}/${VSIX_ASSET}`, { redirect: 'manual' });
    expect([
      reply.status,
      reply.headers.get('location'),
      reply.headers.get('access-control-allow-origin'),
    ]).toEqual([302, registry.lock('acme/old').releases[0].archives[0].url, '*']);
    expect(await own.json(`${assetUri}/Microsoft.VisualStudio.Code.Manifest`)).toMatchObject({
      name: 'old',
      version: '1.1.0',
      extensionPack: ['acme.new'],
    });
    expect((await own.get('vscode/unpkg/acme/old/1.1.0/extension/package.json')).status).toBe(404);
  });

  test('is sorted by the dates in the lock', async () => {
    const { own } = await withRemote();
    expect((await own.query([], { sortBy: 1 })).names).toEqual(['old', 'new']);
    expect((await own.query([], { sortBy: 10 })).names).toEqual(['new', 'old']);
  });
});

describe('the identity in an archive', () => {
  const shipping = (id, fields, ...releases) => ({
    ...entry(id, { ...fields, spec: { extensions: releases.map((it) => `${it}.vsix`) } }),
    ...Object.fromEntries(releases.map((it) => [`plugins/${id}/${it}.vsix`, vsix(it)])),
  });
  const deprecate = (migrateTo) => ({ deprecate: { migrateTo } });
  const namesAndControl = async (files) => {
    const own = await servingFiles(files);
    return [(await own.query([])).names, await own.json('openvsx/vscode/control.json')];
  };

  test('decides, whichever entries ship it', async () => {
    const own = await servingFiles({
      ...shipping('acme/java8/1', {}, 'acme.java@2.0.0', 'acme.debug@2.0.0'),
      ...shipping('acme/java/2', {}, 'acme.java@2.0.0', 'acme.debug@3.0.0'),
    });
    expect(
      (await own.query([], { flags: ALL_VERSIONS })).extensions.map((it) => [
        it.extensionName,
        ...buildsOf(it),
      ]),
    ).toEqual([
      ['debug', '3.0.0', '2.0.0'],
      ['java', '2.0.0'],
    ]);
  });

  test('is deprecated only if all that ship it are', async () => {
    const [, control] = await namesAndControl({
      ...shipping(
        'acme/old/1',
        deprecate('acme/new/latest'),
        'acme.old@1.0.0',
        'acme.shared@1.0.0',
      ),
      ...shipping('acme/new/1', { displayName: 'New' }, 'acme.new@1.0.0', 'acme.shared@1.0.0'),
      ...shipping('acme/ended/1', { deprecate: { automigrate: false } }, 'acme.ended@1.0.0'),
    });
    expect(control).toEqual({
      malicious: [],
      deprecated: {
        'acme.ended': true,
        'acme.old': { extension: { id: 'acme.new', displayName: 'New' } },
      },
    });
  });

  test('is blocked under either name, unless another entry still offers it', async () => {
    const [names, control] = await namesAndControl({
      ...shipping('acme/wrapper/1', {}, 'vendor.inner@1.0.0'),
      ...shipping('acme/java8/1', {}, 'acme.java@1.0.0'),
      ...shipping('acme/java/2', {}, 'acme.java@2.0.0', 'acme.helper@1.0.0', 'acme.once@1.0.0'),
      'pegboard.yaml': 'block: [acme/wrapper, acme.java8, acme.helper, acme.once@1.0.0]',
    });
    expect([names, control.malicious]).toEqual([
      ['java'],
      ['acme.helper', 'acme.java8', 'acme.wrapper', 'vendor.inner'],
    ]);
  });
});
