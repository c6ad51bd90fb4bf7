import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { vsix } from '../support/archives.js';
import { COMMAND, run } from '../support/command.js';
import { codesOf, curated } from '../support/curated.js';
import { entries, IMAGE } from '../support/entries.js';
import { folderWith, listFiles, readFiles } from '../support/files.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { startFileServer } from '../support/stand-ins/server.js';
import { EDITOR } from '../support/written-files.js';
import { importInto, linesOf } from './importing.js';

describe('a list', () => {
  test.each([
    ['Extensions installed on SSH: box:\nAcme.A\nacme.b@1.2.3\n'],
    ['{ "recommendations": ["Acme.A", "acme.b@1.2.3"] }'],
    ['{ "customizations": { "vscode": { "extensions": ["Acme.A", "acme.b@1.2.3"] } } }'],
    ['{ "image": "x", "extensions": ["Acme.A", "acme.b@1.2.3"] }'],
    ['{ "folders": [], "extensions": { "recommendations": ["Acme.A", "acme.b@1.2.3"] } }'],
    ['[{ "id": "Acme.A" }, { "id": "acme.b", "version": "1.2.3" }]'],
  ])('%j', async (text) => {
    const { sources, problems } = await importInto(curated({}), text);
    expect([sources, problems]).toEqual([
      { 'acme/a': { openvsx: 'Acme.A' }, 'acme/b': { openvsx: 'acme.b', versions: '1.2.3' } },
      [],
    ]);
  });

  test('all that is left out is named, and the rest is imported', async () => {
    const text =
      '{"recommendations": [\n"acme.a@prerelease",\n"-acme.b",\n"../../c.d",\n"acme.bad",\n{"id": "acme.e", "download": "file:///x"}],\n"unwantedRecommendations": ["acme.f"]}';
    const result = await importInto(curated({}, { block: ['acme.bad'] }), text);
    expect(result.sources).toEqual({ 'acme/a': { openvsx: 'acme.a', preReleases: true } });
    expect(linesOf(result)).toEqual([
      '3 warning not-carried-over',
      '4 error not-imported',
      '5 warning not-carried-over',
      '6 error invalid-url',
      '7 warning not-carried-over',
    ]);
  });

  test('every version that several lists name is locked, even a pre-release', async () => {
    const openvsx = await startOpenVsx();
    for (const minor of [0, 1, 2, 3, 4, 5])
      openvsx.publish(`acme.a@1.${minor}.0`, { preRelease: minor === 1 });
    const registry = curated({}, { openvsx });
    await importInto(
      registry,
      [0, 1, 2, 3, 4, 9].map((minor) => `acme.a@1.${minor}.0`),
    );
    expect(codesOf(await registry.refresh())).toEqual(['warning no-release']);
    expect(registry.versions('acme/a')).toEqual(['1.4.0', '1.3.0', '1.2.0', '1.1.0', '1.0.0']);
  });

  test("a second run keeps the curator's edits and own plug-ins", async () => {
    const registry = curated(entries('acme/own/1'));
    const list = 'acme.a\nacme.b\nacme.own';
    await importInto(registry, list);
    registry.write({ 'plugins/acme/b/source.yaml': 'openvsx: acme.b\nkeep: 9' });
    const before = readFiles(registry.path);
    expect((await importInto(registry, list)).entries.map((it) => it.outcome)).toEqual([
      'unchanged',
      'kept',
      'kept',
    ]);
    expect(readFiles(registry.path)).toEqual(before);
  });

  test('may come through a pipe, into a folder that is not there yet', async () => {
    const cwd = folderWith();
    const script = 'echo __proto__.constructor | "$0" "$1" import - --registry new';
    const { code, stdout } = await run('sh', ['-c', script, process.execPath, COMMAND], { cwd });
    expect([code, listFiles(cwd)]).toEqual([0, ['new/plugins/__proto__/constructor/source.yaml']]);
    expect(stdout).toContain('1 file written, 0 unchanged, 0 kept');
  });

  test.each(['', '{ "name": "no extensions" }', 'kind: Pod'])(
    '%j is not taken for an empty list',
    async (text) => {
      expect(codesOf(await importInto(curated({}), text))).toEqual(['error not-imported']);
    },
  );
});

describe('a Theia catalog', () => {
  async function setUp() {
    const open = 'api/Acme/open/1.0.0/file/open.vsix';
    const files = await startFileServer({
      'a.vsix': vsix('Acme.Hidden@1.2.3'),
      'b.vsix': vsix('acme.java@2.0.0'),
      [open]: vsix('Acme.open@1.0.0'),
    });
    const catalog = stringify({
      plugins: [
        { extension: `${files.url}/a.vsix`, aliases: ['acme/former'], featured: true },
        { extension: `${files.url}/${open}`, featured: true, preferences: { a: 1 } },
        {
          id: 'acme/java8/2.0.0',
          extension: `${files.url}/b.vsix`,
          preferences: { 'java.mode': 'Standard' },
          metaYaml: { extraDependencies: ['acme/hidden'] },
          sidecar: {
            directory: 'java',
            volumeMounts: [{ name: 'm2', path: '/m2' }],
            endpoints: [{ name: 'web', targetPort: 80 }],
          },
        },
      ],
    });
    return { files, catalog, registry: curated({}) };
  }

  test('asks the network only for ids that nothing else tells, and only once', async () => {
    const { files, catalog, registry } = await setUp();
    const result = await importInto(registry, catalog, { java: IMAGE });
    expect(result.sources).toEqual({
      'acme/hidden': { url: `${files.url}/a.vsix` },
      'acme/former': {
        url: `${files.url}/a.vsix`,
        deprecate: { automigrate: true, migrateTo: 'acme/hidden/latest' },
      },
      'acme/open': { url: expect.stringContaining('open.vsix') },
      'acme/java8': {
        url: `${files.url}/b.vsix`,
        spec: {
          extensions: [`${files.url}/a.vsix`],
          endpoints: [{ name: 'web', targetPort: 80 }],
          containers: [
            {
              image: IMAGE,
              volumes: [{ name: 'm2', mountPath: '/m2' }],
              ports: [{ exposedPort: 80 }],
              env: [{ name: 'CHE_THEIA_SIDECAR_PREFERENCES', value: '{"java.mode":"Standard"}' }],
            },
          ],
        },
      },
    });
    expect(result.problems.map((it) => it.message)).toEqual([
      '"featured" is not carried over, here or on line 7.',
      '"preferences" is not carried over.',
    ]);
    expect(
      (await importInto(registry, catalog, { java: IMAGE })).entries.map((it) => it.outcome),
    ).toEqual(Array(4).fill('unchanged'));
    expect(files.requests.map((it) => it.path)).toEqual(['/a.vsix']);
  });

  test('leaves out an item whose image is not given, until it is', async () => {
    const { catalog, registry } = await setUp();
    const first = await importInto(registry, catalog);
    expect(first.problems.at(-1)).toMatchObject({
      severity: 'error',
      fix: expect.stringContaining('--image java='),
    });
    expect(Object.keys(first.sources)).toEqual(['acme/former', 'acme/hidden', 'acme/open']);
    expect((await importInto(registry, catalog, { java: IMAGE })).sources).toHaveProperty([
      'acme/java8',
    ]);
  });

  test('writes no item without an extra dependency that a later run could find', async () => {
    const { files, catalog, registry } = await setUp();
    files.files.delete('a.vsix');
    const result = await importInto(registry, catalog, { java: IMAGE });
    expect(codesOf(result).filter((it) => it.startsWith('error'))).toEqual([
      'error not-imported',
      'error not-imported',
    ]);
    expect(Object.keys(result.sources)).toEqual(['acme/open']);
  });
});

test('an item that would break the registry, or lead out of it, is left out', async () => {
  const item = (id, image = IMAGE) => ({ id, containers: [{ image }] });
  const registry = curated({});
  const catalog = stringify({
    plugins: [
      item('../../x'),
      item('acme/a/1/../../..'),
      item('acme/b/1', 'no image'),
      item('acme/c/1'),
    ],
  });
  const result = await importInto(registry, [
    catalog,
    EDITOR.replace('publisher: acme', 'publisher: ..'),
  ]);
  expect(codesOf(result).sort()).toEqual([
    ...Array(3).fill('error invalid-id'),
    'error invalid-image',
  ]);
  expect(listFiles(registry.path)).toEqual(['pegboard.yaml', 'plugins/acme/c/1/meta.yaml']);
});
