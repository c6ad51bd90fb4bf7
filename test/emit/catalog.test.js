import { Validator } from '@seriousme/openapi-schema-validator';
import { beforeAll, expect, test } from 'vitest';
import { AWKWARD_ENTRIES } from '../support/awkward-entries.js';
import { entries, entry, IMAGE } from '../support/entries.js';
import { parseYaml, PROJECT, readFiles } from '../support/files.js';
import { HOSTILE_REGISTRY, SCRIPT_URL } from '../support/hostile.js';
import { emitted } from '../support/registry.js';
import { validatorFor } from '../support/schemas.js';

let output;
const json = (path) => JSON.parse(output[`catalog/v1/${path}`]);
const validator = (name) => validatorFor(json(`schemas/${name}.schema.json`));

beforeAll(async () => {
  output = await emitted({
    ...AWKWARD_ENTRIES,
    ...HOSTILE_REGISTRY,
    ...entries('Zed/Tool/1.2.0', 'Zed/Tool/next'),
    ...entry('Zed/Tool/1.9.0', { deprecate: { migrateTo: 'zed.tool' } }),
    ...entry('Zed/Tool/1.10.0', {
      spec: {
        extensions: ['tool.vsix'],
        containers: [{ image: IMAGE, memoryLimit: '1Gi', cpuLimit: '0.5' }],
      },
    }),
    'plugins/Zed/Tool/1.10.0/tool.vsix': 'zip',
  });
});

test('the index has one short row a plug-in, spelt as its entry and linked in lower case', () => {
  expect(json('index.json').plugins).toHaveLength(6);
  expect(json('index.json').plugins.at(-1)).toEqual({
    id: 'Zed/Tool',
    publisher: 'Zed',
    categories: ['Other'],
    name: 'Tool',
    latest: '1.10.0',
    displayName: 'Tool',
    description: 'About Tool.',
    type: 'VS Code extension',
    category: 'Other',
    runsIn: 'sidecar',
    deprecated: false,
    links: { page: 'plugin/zed/tool/', json: 'catalog/v1/plugins/zed/tool.json' },
  });
});

test('a plug-in lists its versions newest first, with links that lead to files', () => {
  const { versions } = json('plugins/zed/tool.json');
  expect(versions).toMatchObject([
    { version: '1.10.0', containers: [{ memoryLimitBytes: 2 ** 30, cpuLimitMillicores: 500 }] },
    { version: '1.9.0', deprecated: true, successor: 'Zed/Tool/latest' },
    { version: '1.2.0', runsIn: 'editor', stability: 'stable' },
    { version: 'next', stability: 'channel' },
  ]);
  const links = versions.flatMap(({ links }) => [`${links.page}index.html`, links.meta]);
  expect(Object.keys(output)).toEqual(
    expect.arrayContaining([...links, versions[0].archives[0].url]),
  );
});

test('a script address is never offered as a link', () => {
  expect(output['catalog/v1/plugins/evil/tool.json']).not.toContain(SCRIPT_URL);
});

test('each file passes the schema that it names, and a spoilt one does not', () => {
  const files = Object.keys(output).filter((path) => /^catalog\/v1\/(index|plugins)/.test(path));
  expect(files).toHaveLength(7);
  for (const path of files) {
    const value = JSON.parse(output[path]);
    const schemaPath = new URL(value.$schema, `https://site.example/${path}`).pathname.slice(1);
    const errorsOf = validatorFor(JSON.parse(output[schemaPath]));
    expect(errorsOf(value)).toEqual([]);
    expect(errorsOf({ ...value, addedLater: 1 })).toEqual([]);
    expect(errorsOf({ ...value, plugins: [{}], versions: [{}] })).not.toEqual([]);
  }
});

test("the schemas for editors accept the sample registry's files", () => {
  const files = Object.entries(readFiles(`${PROJECT}/registry`)).filter(([path]) =>
    path.endsWith('.yaml'),
  );
  const used = new Set();
  for (const [path, bytes] of files) {
    const value = parseYaml(bytes.toString());
    const [, name] = /^(reviews)\//.exec(path) ?? /([-\w]+)\.yaml$/.exec(path);
    const schema = value.id ? `${name}-v1` : name;
    expect(validator(schema)(value), path).toEqual([]);
    used.add(schema);
  }
  expect([...used].sort()).toEqual(['che-plugin', 'meta', 'meta-v1', 'pegboard', 'reviews']);
});

test('the schemas for editors catch slips and carry help', () => {
  expect(validator('pegboard')({ titel: 'x' })).toEqual([' must NOT have additional properties']);
  const meta = { apiVersion: 'v2', publisher: 'a', name: 'b', version: '1', type: 'Che Plugin' };
  expect(
    validator('meta')({ ...meta, spec: { containers: [{ image: 'a', memoryLimit: '1GB' }] } }),
  ).toHaveLength(1);
  for (const field of Object.values(json('schemas/meta.schema.json').properties)) {
    expect(field.description).toMatch(/\w/);
  }
});

test('the OpenAPI document is valid, and each of its routes is a file', async () => {
  const document = json('openapi.json');
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  const example = { publisher: 'acme', name: 'embedded', version: 'latest', schema: 'plugin' };
  const files = Object.keys(document.paths).map((path) =>
    path.slice(1).replace(/\{(\w+)\}/g, (_, name) => example[name]),
  );
  expect(files).toHaveLength(12);
  expect(Object.keys(output)).toEqual(expect.arrayContaining(files));
});
