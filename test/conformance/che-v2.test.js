import { beforeAll, expect, test } from 'vitest';
import { buildWithCommand, pegboard } from '../support/command.js';
import {
  folderWith,
  hashFiles,
  parseYaml,
  readFiles,
  readJson,
  readText,
  readYaml,
} from '../support/files.js';
import { brokenLinks } from '../support/links.js';
import { validateCatalog, validateDevfiles } from '../support/output-checks.js';
import { data } from '../support/shared-data.js';

const REGISTRY = data('che-7.18.2');
const sources = Object.entries(readFiles(REGISTRY)).filter(([path]) => path.startsWith('v3/'));
const metas = sources.filter(([path]) => path.endsWith('meta.yaml'));
const pins = sources
  .filter(([path]) => path.endsWith('latest.txt'))
  .map(([path, text]) => [path.split('/').slice(2, 4).join('/'), text.toString().trim()]);

let out;
beforeAll(async () => {
  out = await buildWithCommand(REGISTRY, [], { env: { TZ: 'Pacific/Kiritimati' } });
});

const respelt = (value) =>
  JSON.parse(JSON.stringify(value).replace('"autoMigrate"', '"automigrate"'));

test('it passes with three warnings', async () => {
  const { code, stdout } = await pegboard(['check', REGISTRY, '--format', 'json']);
  expect(code).toBe(0);
  expect(JSON.parse(stdout).problems.map(({ file, code }) => `${file} ${code}`)).toEqual([
    'v3/plugins/che-incubator/theia-dev/0.0.1/meta.yaml unknown-key',
    'v3/plugins/redhat/rhamt/0.0.11/meta.yaml unknown-key',
    'v3/plugins/redhat/rhamt/0.0.8/meta.yaml unknown-key',
  ]);
});

test("the index has all 224 of upstream's rows, in order, with only links added", () => {
  const expected = readJson(REGISTRY, 'expected/index.json').map(respelt);
  const rows = readJson(out, 'v3/plugins/index.json');
  expect(expected).toHaveLength(224);
  expect(rows.map((row) => ({ ...row, links: { self: row.links.self } }))).toEqual(expected);
});

test("the image list is upstream's 91 lines", () => {
  const images = readText(out, 'v3/external_images.txt');
  expect(images).toBe(readText(REGISTRY, 'expected/external_images.txt'));
  expect(images.match(/\n/g)).toHaveLength(91);
});

test('each of the 163 meta.yaml files says what its source says, apart from slips', () => {
  expect(metas).toHaveLength(163);
  for (const [path, bytes] of metas) {
    const source = respelt(parseYaml(bytes.toString()));
    delete source.id;
    source.firstPublicationDate &&= source.firstPublicationDate.replace(/-(\d)$/, '-0$1');
    for (const endpoint of source.spec.endpoints ?? []) endpoint.attributes ??= undefined;
    expect(readYaml(out, path), path).toEqual(source);
  }
});

test('without any latest.txt, the same 61 releases are latest', async () => {
  const unpinned = await buildWithCommand(folderWith(Object.fromEntries(metas)));
  const chosen = readJson(unpinned, 'catalog/v1/index.json').plugins.map(({ id, latest }) => [
    id,
    latest,
  ]);
  expect(pins).toHaveLength(61);
  expect(Object.fromEntries(chosen)).toEqual(Object.fromEntries(pins));
  expect(hashFiles(unpinned)).toEqual(hashFiles(out));
});

test('with committed latest/ folders in place of latest.txt, the Che API is the same', async () => {
  const copies = pins.map(([id, version]) => [
    `v3/plugins/${id}/latest/meta.yaml`,
    readText(REGISTRY, 'v3/plugins', id, version, 'meta.yaml').replace(
      /^version:.*/m,
      'version: latest',
    ),
  ]);
  const older = await buildWithCommand(folderWith(Object.fromEntries([...metas, ...copies])));
  expect(hashFiles(`${older}/v3`)).toEqual(hashFiles(`${out}/v3`));
});

test('a build from another folder, time zone and locale is equal byte for byte', async () => {
  const cwd = folderWith(Object.fromEntries(sources.toReversed()));
  const other = await buildWithCommand('.', [], {
    cwd,
    env: { TZ: 'America/Adak', LC_ALL: 'tr_TR.UTF-8' },
  });
  expect(hashFiles(other)).toEqual(hashFiles(out));
});

test('every devfile passes the devfile 2.1.0 schema', () => {
  expect(validateDevfiles(out)).toEqual({ checked: 55, errors: [] });
});

test('every catalog file passes its published schema', () => {
  expect(validateCatalog(out)).toEqual({ checked: 62, errors: [] });
});

test('no page has a broken link', () => expect(brokenLinks(out)).toEqual([]));
