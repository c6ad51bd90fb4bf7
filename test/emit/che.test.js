import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cheFilesOf, emitChe } from '../../src/emit/che/emit-che.ts';
import { toYaml } from '../../src/formats/yaml.ts';
import { entries, entry, IMAGE, service } from '../support/entries.js';
import { parseYaml } from '../support/files.js';
import { HOSTILE_REGISTRY, markup } from '../support/hostile.js';
import { emitted } from '../support/registry.js';

const che = (files) => emitted(files, emitChe, cheFilesOf);
const indexOf = (output) => JSON.parse(output['v3/plugins/index.json']);

const container = {
  name: 'tool',
  image: IMAGE,
  memoryLimit: '1Gi',
  memoryRequest: '64Mi',
  cpuLimit: '2',
  cpuRequest: '100m',
  command: ['sh', '-c'],
  args: ['${PLUGIN_REMOTE_ENDPOINT_EXECUTABLE}'],
  env: [
    { name: 'PORT', value: '3130' },
    { name: 'DEBUG', value: 'no' },
  ],
  volumes: [{ name: 'm2', mountPath: '/m2', ephemeral: true }],
  ports: [{ exposedPort: 80 }],
  commands: [{ name: 'hello', workingDir: '$(project)', command: ['echo', 'hi'] }],
  mountSources: true,
  lifecycle: { postStart: { exec: { command: ['a'] } }, preStop: { exec: { command: ['b'] } } },
};

const EVERY_FIELD = {
  title: 'A tool',
  icon: 'https://example.com/a.png',
  repository: 'https://example.com/tool',
  category: 'Linter',
  firstPublicationDate: '2020-01-02',
  latestUpdateDate: '2020-03-04',
  deprecate: { automigrate: false, note: 'unknown' },
  owner: { team: 'tools', seats: 3, paid: true },
  spec: {
    extensions: ['https://example.com/a.vsix', 'https://example.com/b.vsix'],
    containers: [{ ...container, privileged: false }],
    initContainers: [{ image: 'busybox' }],
    endpoints: [
      { name: 'web', public: true, targetPort: 80, attributes: { secure: true, mine: 1 } },
    ],
    workspaceEnv: [{ name: 'ALL', value: '1' }],
    tier: 'gold',
  },
};

test('meta.yaml has every field of the entry, unknown ones too, and latest is a full copy', async () => {
  const files = entry('Acme/Tool/1.10', EVERY_FIELD);
  const written = parseYaml(
    Object.values(files)[0].replace(/(Date|value): (20\S+|no)/g, '$1: "$2"'),
  );
  const output = await che(files);
  expect(parseYaml(output['v3/plugins/Acme/Tool/1.10/meta.yaml'])).toEqual(written);
  expect(parseYaml(output['v3/plugins/Acme/Tool/latest/meta.yaml'])).toEqual({
    ...written,
    version: 'latest',
  });
});

test('meta.yaml has no id and no invented date, and always has an icon', async () => {
  const output = await che(entry('acme/tool/1', { id: 'other.id' }));
  const meta = parseYaml(output['v3/plugins/acme/tool/1/meta.yaml']);
  expect(Object.keys(meta).filter((key) => /^id$|Date$/.test(key))).toEqual([]);
  expect(output[`v3${meta.icon}`]).toContain('<svg');
});

test("the index has a row for each version and for latest, with links under the base URL's path", async () => {
  const rows = indexOf(
    await che({
      'pegboard.yaml': 'baseUrl: https://example.com/sub',
      ...entry('acme/tool/1', { deprecate: { autoMigrate: true, migrateTo: 'acme/tool/latest' } }),
      ...entries('acme/tool/2'),
    }),
  );
  expect(rows.map((row) => row.id)).toEqual(['acme/tool/1', 'acme/tool/2', 'acme/tool/latest']);
  expect(rows[0]).toEqual({
    deprecate: { automigrate: true, migrateTo: 'acme/tool/latest' },
    description: 'About tool.',
    displayName: 'tool',
    id: 'acme/tool/1',
    links: {
      self: '/sub/v3/plugins/acme/tool/1/',
      plugin: '/sub/v3/plugins/acme/tool/1/che-theia-plugin.yaml',
    },
    name: 'tool',
    publisher: 'acme',
    type: 'VS Code extension',
    version: '1',
  });
});

test.each([
  ['VS Code extension', ['che-theia-plugin.yaml']],
  ['Theia plugin', ['che-theia-plugin.yaml', 'devfile.yaml']],
  ['Che Plugin', ['devfile.yaml']],
  ['Che Editor', ['devfile.yaml']],
])('a %s has %j, and its row links to just those', async (type, names) => {
  const files = type.startsWith('Che')
    ? service('a/b/1', { containers: [{ image: IMAGE }] }, { type })
    : entry('a/b/1', { type });
  const output = await che(files);
  const folder = 'v3/plugins/a/b/1/';
  const inFolder = Object.keys(output).filter((path) => path.startsWith(folder));
  expect(inFolder.sort()).toEqual(
    [...names, 'index.html', 'meta.yaml'].map((name) => folder + name),
  );
  expect(Object.values(indexOf(output)[0].links).sort()).toEqual(
    ['', ...names].map((name) => `/${folder}${name}`),
  );
});

test('che-theia-plugin.yaml carries the sidecar and all archives', async () => {
  const output = await che(entry('acme/tool/1', EVERY_FIELD));
  expect(parseYaml(output['v3/plugins/acme/tool/latest/che-theia-plugin.yaml'])).toMatchObject({
    schemaVersion: '1.0.0',
    metadata: { id: 'acme/tool', version: 'latest', categories: ['Linter'] },
    sidecar: {
      image: IMAGE,
      memoryLimit: '1Gi',
      volumeMounts: [{ name: 'm2', path: '/m2' }],
      endpoints: EVERY_FIELD.spec.endpoints,
    },
    extensions: EVERY_FIELD.spec.extensions,
  });
});

test('the image list is sorted, has no repeats, and includes init containers', async () => {
  const output = await che({ ...entry('a/a/1', EVERY_FIELD), ...entry('a/b/1', EVERY_FIELD) });
  expect(output['v3/external_images.txt']).toBe(`busybox\n${IMAGE}\n`);
});

test('a release whose definition is remote has no files and no row', async () => {
  const output = await che({
    'plugins/a.b/1/meta.yaml':
      '{id: a.b, version: 1, type: Che Plugin, url: "https://example.com/b.tar.gz"}',
  });
  expect(indexOf(output)).toEqual([]);
  expect(Object.keys(output).filter((path) => path.startsWith('v3/plugins/a/'))).toEqual([]);
});

test('the copies that answer directory URLs hold the same data, and no markup', async () => {
  const output = await che(HOSTILE_REGISTRY);
  const folder = 'v3/plugins/evil/tool/1.0/';
  expect(output['v3/plugins/index.html']).toBe(output['v3/plugins/index.json']);
  expect(output[`${folder}index.html`]).toBe(output[`${folder}meta.yaml`]);
  expect(parseYaml(output[`${folder}index.html`])).toMatchObject({
    title: markup('title'),
    [markup('key')]: markup('value'),
  });
  expect(output['v3/plugins/index.html'] + output[`${folder}index.html`]).not.toContain('<');
});

test('any text survives being written as YAML and read as YAML 1.1', () => {
  const awkward = fc.constantFrom(
    'no',
    'y',
    'Off',
    '~',
    '1_000',
    '0o7',
    '1:30',
    '.inf',
    '<<',
    '=',
    '\\',
    '<',
    '\n',
    ' ',
    '#',
    ': ',
    '\u2028',
    '\x85',
    '"',
  );
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: awkward, maxLength: 4 }));
  const key = fc.oneof(text, fc.constant('long '.repeat(300)));
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(text, fc.integer(), fc.constantFrom(true, false, null, 0.5)),
      fc.array(tie('tree'), { maxLength: 3 }),
      fc.dictionary(key, tie('tree'), { maxKeys: 3 }),
    ),
  }));
  fc.assert(
    fc.property(fc.tuple(text, tree), (value) => {
      const yaml = toYaml({ value });
      expect(parseYaml(yaml)).toEqual({ value });
      expect(yaml).not.toContain('<');
    }),
    { seed: 1, numRuns: 2000 },
  );
});
