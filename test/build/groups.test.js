import { execFileSync } from 'node:child_process';
import { existsSync, statSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { audit, bundle, list, unbundle, UsageError, verify } from '../../src/index.ts';
import { compareAccess } from '../../src/curate/diff/access.ts';
import { statesInFolder } from '../../src/curate/diff/states.ts';
import { codesOf, curated } from '../support/curated.js';
import { entry } from '../support/entries.js';
import {
  folderWith,
  hashFiles,
  listFiles,
  PROJECT,
  readFiles,
  readJson,
  readText,
} from '../support/files.js';
import { checkFiles } from '../support/registry.js';
import { SPAWNING } from '../support/reviewed.js';
import { dropped, serving } from '../support/served.js';

const CONTRACTORS = 'groups/contractors';
const SETTINGS = {
  review: 'changes',
  baseUrl: 'https://ide.example.com/registry/',
  groups: { pilot: { ahead: '7d' }, contractors: { only: ['acme.*', 'ms.pylance'] } },
  allow: ['ms.*', 'secretvendor.tool'],
  without: ['secretdep.gone'],
  block: ['evil.thing', { id: 'corp.secretold@1.0.0', reason: 'secret reason' }, 'acme.bad'],
  assemblies: { 'secret-team': ['corp.secretapp', 'acme.app'], team: ['acme.app'] },
};
const FILES = {
  ...dropped(
    ['acme.app@1.0.0', { extensionDependencies: ['lib.base', 'ms.remote'] }],
    'lib.base@1.0.0',
    ['corp.secretapp@1.0.0', { extensionDependencies: ['acme.app', 'secretdep.gone'] }],
    'corp.secretold@1.0.0',
  ),
  'project-types.yaml': 'own: { files: [own.json], plugins: [corp.secretapp] }',
};

let registry, out;
const archiveIn = (folder) =>
  listFiles(folder).find(
    (it) => /^v3.*1\.1\.0.*\.vsix$/.test(it) && it.includes('app') && !it.includes('secret'),
  );
const inodesOf = (folder) =>
  new Set(
    ['', 'groups/pilot', CONTRACTORS].map(
      (it) => statSync(join(folder, it, archiveIn(folder))).ino,
    ),
  );

beforeAll(async () => {
  registry = curated(FILES, SETTINGS);
  await registry.refresh();
  registry.write({
    ...dropped(
      ['acme.app@1.1.0', { extensionDependencies: ['lib.base', 'ms.remote'] }],
      ['corp.secretapp@1.1.0', SPAWNING],
      // What a waiting release needs is not yet needed.
      ['lib.base@1.1.0', { ...SPAWNING, extensionDependencies: ['corp.secretapp'] }],
    ),
    ...entry('acme/old/1.0.0', { deprecate: { migrateTo: 'corp/secretapp/latest' } }),
  });
  ({ out } = await registry.build({ offline: true }));
});

test('no file of a subset names what is outside it, but editors are told of every blocked id', () => {
  const naming = (pattern) =>
    Object.entries(readFiles(join(out, CONTRACTORS)))
      .map(([path, bytes]) => [path, bytes[0] === 0x1f ? gunzipSync(bytes) : bytes])
      .filter(([path, bytes]) => pattern.test(path + bytes.toString('latin1').replaceAll('\0', '')))
      .map(([path]) => path);
  expect(naming(/secret(app|old|vendor|dep|-team| reason)/i)).toEqual([]);
  expect(naming(/evil\W+thing/).filter((it) => !/^policies\//.test(it))).toEqual([
    'vscode/control.json',
  ]);
  expect(readJson(out, CONTRACTORS, 'policies/allowed-extensions.json')).toEqual({
    'acme.app': true,
    'lib.base': true,
    'ms.pylance': true,
    'ms.remote': true,
    'acme.bad': false,
    'evil.thing': false,
    '*': false,
  });
  expect(existsSync(join(out, CONTRACTORS, 'assembly/team/index.html'))).toBe(true);
});

test('each site says whom it is for', () => {
  expect(readText(out, 'groups/pilot/index.html')).toMatch(
    /for the group <strong>pilot<\/strong>\. It gets updates 7 days before/,
  );
  expect(
    ['', 'groups/pilot'].map(
      (it) => readText(out, it, 'publisher/acme/index.html').match(/>Early</g)?.length,
    ),
  ).toEqual([undefined, 1]);
  expect(readText(out, CONTRACTORS, 'plugin/acme/app/index.html')).toContain(
    'only what was chosen',
  );
  expect(readText(out, 'index.html')).not.toContain('for the group');
});

test('one serve answers for each group from its folder alone', async () => {
  const site = await serving(out);
  const search = async (folder) => {
    const body = JSON.stringify({ filters: [{ criteria: [] }], flags: 950 });
    const { results } = await site.json(`${folder}vscode/gallery/extensionquery`, {
      method: 'POST',
      body,
    });
    return results[0].extensions.map((it) => it.versions[0].assetUri.replace(site.url, '')).sort();
  };
  expect(await search('groups/contractors/')).toEqual([
    expect.stringMatching(/^groups\/contractors\/vscode\/asset\/acme\/app\/.*1\.0\.0/),
    expect.stringMatching(/^groups\/contractors\/vscode\/asset\/lib\/base\//),
  ]);
  expect((await search('groups/pilot/openvsx/'))[0]).toMatch(
    /^groups\/pilot\/openvsx\/vscode\/.*1\.1\.0/,
  );
  expect((await search(''))[0]).toMatch(/^vscode\/.*1\.0\.0/);

  // Not with fetch, which resolves dot segments itself.
  const statusOf = (path) =>
    new Promise((done) =>
      request(site.url, { path: `/registry/${path}` }, (it) => done(it.resume().statusCode)).end(),
    );
  expect(await statusOf('api/corp/secretapp')).toBe(200);
  for (const path of [
    'groups/contractors/api/corp/secretapp',
    'groups/contractors/plugin/corp/secretapp/',
    'groups/contractors/../../index.html',
    'groups/contractors/%2e%2e%2f%2e%2e/index.html',
    'vscode/unpkg/corp/secretapp/1.0.0/../../../../../groups/contractors/',
    'groups/nobody/api/corp/secretapp',
    'GROUPS/pilot/api/acme/app',
  ])
    expect(await statusOf(path), path).toBe(404);
  expect(await (await site.get('groups/contractors/no/such')).text()).toContain(
    '<strong>contractors</strong>',
  );
  expect((await verify(site.url)).problems).toEqual([]);
  expect((await verify(`${site.url}groups/pilot/`)).problems).toEqual([]);
});

test("with no baseUrl, a group's links stay in that group, also when it is served alone", async () => {
  const settings = { groups: { contractors: { only: ['acme.app'] } } };
  const { out: own } = await curated(dropped('acme.app@1.0.0'), settings).build();
  expect(readJson(own, CONTRACTORS, 'v3/plugins/index.json')[0].links.self).toMatch(
    /^\/groups\/contractors\/v3\//,
  );
  const [whole, alone] = [await serving(own), await serving(join(own, CONTRACTORS))];
  for (const target of [own, join(own, CONTRACTORS), `${whole.url}${CONTRACTORS}/`, alone.url])
    expect((await verify(target)).problems, target).toEqual([]);
});

test('audit knows of a block from outside the subset', async () => {
  const file = join(
    folderWith({ 'list.txt': 'evil.thing@1.0.0\nms.pylance@1.0.0\nms.other@1.0.0' }),
    'list.txt',
  );
  const { findings } = await audit([file], { from: join(out, CONTRACTORS) });
  expect(findings.map((it) => `${it.id} ${it.status}`)).toEqual([
    'evil/thing blocked',
    'ms/other unknown',
  ]);
});

test('an archive is stored once, in the output and in a bundle, and one group is a registry by itself', async () => {
  expect(inodesOf(out).size).toBe(1);
  const work = folderWith();
  const [whole, one] = [join(work, 'whole.tar'), join(work, 'one.tar')];
  await bundle(out, { to: whole });
  const members = execFileSync('tar', ['-tvf', whole], { encoding: 'utf8' }).split('\n');
  const archive = archiveIn(out);
  expect(members.filter((it) => it.includes(archive)).map((it) => it[0])).toEqual(['-', 'h', 'h']);
  await unbundle(whole, { out: join(work, 'whole') });
  expect(hashFiles(join(work, 'whole'))).toEqual(hashFiles(out));
  expect(inodesOf(join(work, 'whole')).size).toBe(1);

  await bundle(join(out, CONTRACTORS), { to: one });
  await unbundle(one, { out: join(work, 'one') });
  expect((await verify(join(work, 'one'))).problems).toEqual([]);
});

test('one build brings a block to every group, mends a damaged archive, and removes a group', async () => {
  const before = join(folderWith(), 'before.tar');
  const copy = folderWith();
  await bundle(out, { to: before });
  await unbundle(before, { out: copy });
  const { access } = await statesInFolder(registry.path);
  // An update that is first recorded after its baseline is blocked would wait.
  await registry.refresh();

  writeFileSync(join(out, CONTRACTORS, archiveIn(out)), 'damaged');
  const groups = {
    contractors: { only: ['acme.*', 'corp.secretapp'] },
    pilot: SETTINGS.groups.pilot,
  };
  registry.configure({ groups, block: [...SETTINGS.block, 'acme.app@1.0.0'] });
  await registry.build({ out, offline: true });
  expect((await verify(out)).problems).toEqual([]);
  expect(inodesOf(out).size).toBe(1);
  expect(listFiles(out).filter((it) => /acme.*app.*1\.0\.0.*vsix$/.test(it))).toEqual([]);
  expect(compareAccess(access, (await statesInFolder(registry.path)).access)).toEqual([
    { id: 'corp/secretapp', group: 'contractors', change: 'added' },
    { id: 'ms/pylance', group: 'contractors', change: 'removed' },
  ]);

  // The other side has the archive that the subset gains, so it is not sent again.
  const update = join(folderWith(), 'update.tar');
  await bundle(out, { to: update, since: before });
  expect(execFileSync('tar', ['-tf', update], { encoding: 'utf8' })).not.toContain('.vsix');
  await unbundle(update, { out: copy });
  expect(hashFiles(copy)).toEqual(hashFiles(out));

  registry.configure({ groups: undefined });
  await registry.build({ out, offline: true });
  expect(existsSync(join(out, 'groups'))).toBe(false);
});

test('a bundle in format 2 opens whole', async () => {
  const folder = folderWith();
  await unbundle(join(PROJECT, 'test/fixtures/bundle-format-2/whole.tar'), { out: folder });
  expect((await verify(folder)).problems).toEqual([]);
  expect(readText(folder, 'groups/pilot/a.txt')).toBe(readText(folder, 'a.txt'));
});

test('a no-break space after a key is named', async () => {
  const { problems } = await checkFiles({ 'pegboard.yaml': 'groups:\n  a:\n    ahead:\u00a07d' });
  expect(problems).toMatchObject([{ line: 3, fix: expect.stringContaining('no-break space') }]);
});

test.each([
  ['groups:\n  a b: { ahead: 7d }', 'error invalid-id', 2],
  ['groups:\n  a: { ahead: 7d }\n  A: { ahead: 1d }', 'error invalid-id', 3],
  ['groups:\n  a:\n    ahead: 7', 'error invalid-value', 3],
  ['groups:\n  a:\n    ahead: 0d', 'error invalid-value', 3],
  ['groups:\n  a:\n    ahead: 7d\n    only:', 'error missing-field', 4],
  ['groups:\n  a:\n    only: []', 'error missing-field', 3],
  ['groups:\n  a:', 'error invalid-value', 2],
  ['groups:\n  a: {}', 'error missing-field', 2],
  ['groups:\n  a:\n    onyl: [acme.*]', 'error unknown-key', 3],
  ['groups:\n  a:\n    only:\n      - acme', 'error invalid-id', 4],
  ['groups:\n  a:\n    only:\n      - acme.app@1.0.0', 'error invalid-id', 4],
  ['groups:\n  a:\n    only:\n      - acme.ap', 'warning unknown-plugin', 4],
  ['allow:\n  - ms.*\n  - "*"', 'error invalid-id', 3],
  ['allow:\n  - ms.py*', 'error invalid-id', 2],
])('%j is reported at its line', async (text, code, line) => {
  const result = await checkFiles({ ...dropped('acme.app@1.0.0'), 'pegboard.yaml': text });
  expect([codesOf(result), result.problems[0].line]).toEqual([[code], line]);
});

test('list names the groups that there are', async () => {
  const { path } = curated({}, { groups: SETTINGS.groups });
  await expect(list(path, { group: 'pilto' })).rejects.toThrow(UsageError);
  await expect(list(path, { group: 'pilto' })).rejects.toThrow('Did you mean "pilot"?');
});
