import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS } from '../../src/model/limits.ts';
import { expect, test } from 'vitest';
import { add, importFiles, outdated } from '../../src/index.ts';
import { vsix, zip } from '../support/archives.js';
import { codesOf, curated, messagesOf } from '../support/curated.js';
import { statesIn, withTool } from '../support/decided.js';
import { folderWith, readJson } from '../support/files.js';
import { archiveFile, PLAIN, SPAWNING, underReview } from '../support/reviewed.js';
import { startFileServer } from '../support/stand-ins/server.js';

const ALL = 'none; 10.2.0 advisory; 10.1.0 advisory; 10.0.0 advisory';
const osv = (affected, more) => ({
  id: 'MAL-2026-1',
  modified: '2026-01-01T00:00:00Z',
  affected: [{ package: { ecosystem: 'VSCode', name: 'Acme.Tool' }, ...affected }],
  ...more,
});
const events = (...list) => ({ ranges: [{ type: 'SEMVER', events: list }] });

/** acme.tool is locked, and then the list is read. */
async function advised(list, ignore) {
  const { registry, openvsx } = await withTool();
  const server = await startFileServer({
    list: Buffer.isBuffer(list) ? list : JSON.stringify(list),
  });
  const advisories = { from: [`${server.url}/list`], ignore };
  registry.configure({ advisories });
  const lock = registry.lock('acme/tool');
  const result = await registry.refresh();
  expect(registry.lock('acme/tool')).toEqual(lock);
  return {
    registry,
    openvsx,
    server,
    advisories,
    result,
    state: async () => (await statesIn(registry.path))['acme/tool'],
  };
}

test.each([
  ['an id in any case, twice', { malicious: ['ACME.tool', 'acme.tool'] }, ALL],
  ['a slash for the dot', { malicious: ['acme/tool'] }, ALL],
  ['a version glued on', { malicious: ['acme.tool-1.0.0'] }, ALL],
  ['a comment and a last comma', Buffer.from('// Ours\n{"malicious": [" acme.tool ",]}'), ALL],
  ['a publisher', { malicious: ['acme'] }, ALL],
  [
    'other ids',
    { malicious: ['acme.tool-pro', 'acme.too'], deprecated: { 'acme.tool': true } },
    '10.2.0',
  ],
  ['a version', osv({ versions: ['10.2.0'] }), '10.1.0; 10.2.0 advisory'],
  [
    'a record for Open VSX',
    [
      osv({
        package: { ecosystem: 'VSCode:https://open-vsx.org', name: 'acme.tool' },
        versions: ['10.2.0'],
      }),
    ],
    '10.1.0; 10.2.0 advisory',
  ],
  ['every version', { vulns: [osv(events({ introduced: '0' }))] }, ALL],
  [
    'a fixed range, out of order',
    osv(events({ fixed: '10.2.0' }, { introduced: '10.1.0' })),
    '10.2.0; 10.1.0 advisory',
  ],
  [
    'two ranges',
    osv(events({ introduced: '0' }, { last_affected: '10.0.0' }, { introduced: '10.2.0' })),
    '10.1.0; 10.2.0 advisory; 10.0.0 advisory',
  ],
  [
    'a withdrawn record',
    osv({ versions: ['10.2.0'] }, { withdrawn: '2026-02-01T00:00:00Z' }),
    '10.2.0',
  ],
  ['another ecosystem', osv({ package: { ecosystem: 'npm', name: 'acme.tool' } }), '10.2.0'],
  [
    'a dump',
    zip({ 'MAL-2026-1.json': JSON.stringify(osv({ versions: ['10.0.0'] })) }),
    '10.2.0; 10.0.0 advisory',
  ],
])('a list with %s', async (_, list, expected) => {
  expect(await (await advised(list)).state()).toBe(expected);
});

test('a hit is reported, reaches the output and editors, and its fix undoes it with no refresh', async () => {
  const { registry, result, advisories, state } = await advised({ malicious: ['acme.tool'] });
  expect(codesOf(result)).toEqual(['warning advisory']);
  expect(result.report).toMatch(/## Blocked by an advisory\n\n- acme.tool is on the list/);
  expect((await outdated(registry.path, registry)).plugins).toMatchObject([{ reason: 'advisory' }]);
  const { out, problems } = await registry.build();
  expect(readJson(out, 'vscode/control.json').malicious).toEqual(['acme.tool']);
  expect(readJson(out, 'catalog/v1/blocked.json').blocked).toMatchObject([
    { id: 'acme/tool', reason: 'It is on a list of malicious extensions.' },
  ]);
  registry.configure({
    advisories: { ...advisories, ignore: [/list (\S+) under/.exec(problems[0].fix)[1]] },
  });
  expect([await state(), (await registry.check()).problems]).toEqual(['10.2.0', []]);
});

test.each([
  ['MAL-2026-1', '10.2.0'],
  ['MAL-2026-2', ALL],
  ['acme/tool@10.1.0', '10.1.0; 10.2.0 advisory; 10.0.0 advisory'],
])('ignore: [%s]', async (item, expected) => {
  expect(await (await advised(osv(events({ introduced: '0' })), [item])).state()).toBe(expected);
});

test.each([
  ['gone', undefined, 'error'],
  ['empty', '', 'error'],
  ['cut short', '{"malicious": ["acme.to', 'error'],
  ['a login page', '<html><title>Sign in</title>', 'error'],
  ['another document', '{"message": "Try later", "id": "7"}', 'error'],
  ['a zip that is cut short', zip({ 'a.json': '{}' }).subarray(0, 40), 'error'],
  [
    'damaged in part',
    zip({ 'a.json': '{', 'b.json': JSON.stringify({ malicious: ['other.one'] }) }),
    'warning',
  ],
])('a list that is %s keeps its last hits', async (_, content, severity) => {
  const { registry, server, state } = await advised({ malicious: ['acme.tool'] });
  const locks = registry.locks();
  server.files.set('list', content);
  const { problems } = await registry.refresh();
  expect(problems[0]).toMatchObject({
    severity,
    file: 'pegboard.yaml',
    message: expect.stringContaining('its last hits stay'),
  });
  expect([await state(), registry.locks()]).toEqual([ALL, locks]);
});

test('a hit that leaves its list is lifted, and the report says so', async () => {
  const { registry, server, state } = await advised({ malicious: ['acme.tool'] });
  server.files.set('list', '{"malicious": []}');
  expect((await registry.refresh()).report).toContain('This hit is gone: acme.tool');
  expect(await state()).toBe('10.2.0');
});

test('a hit from a file beats an approval, and its release is no baseline for the next', async () => {
  const registry = await underReview(PLAIN, {
    advisories: { from: ['osv/a.json'] },
    files: { 'osv/a.json': '[]' },
  });
  await registry.update('1.1.0', SPAWNING);
  await registry.approve('acme.tool@1.1.0');
  registry.write({ 'osv/a.json': JSON.stringify(osv({ versions: ['1.1.0'] })) });
  await registry.update('1.2.0', SPAWNING);
  expect(await registry.state()).toBe('1.0.0; 1.2.0 review; 1.1.0 advisory');
  expect(messagesOf(await registry.approve('acme.tool@1.1.0'))).toContain(
    'stays blocked by an advisory',
  );
});

test('hits that were never read warn, and a damaged file of them stops the build', async () => {
  const files = {
    'plugins/a.vsix': vsix('acme.tool@1.0.0'),
    'list.json': '{"malicious": ["acme.tool"]}',
  };
  const registry = curated(files, { advisories: { from: 'list.json' } });
  expect(codesOf(await registry.check())).toEqual(['warning not-locked']);
  await registry.refresh({ dryRun: true });
  expect(registry.locks()).toEqual({});
  await registry.refresh();
  expect(await statesIn(registry.path)).toEqual({ 'acme/tool': 'none; 1.0.0 advisory' });
  registry.write({ 'lock/advisories.json': '{"formatVersion": 1, "hi' });
  expect(codesOf(await registry.build())).toEqual(['error invalid-lock']);
});

test.each([
  ['juanbIanco.solidity', true],
  ['juan-blanco.solidity-vlang', true],
  ['juanblanc.solidity', true],
  ['juanblanco.s0lidity', true],
  ['stranger.material-icon-theme', true],
  ['juanblanco.solidity-tools', false],
  ['ethereum.solidity', false],
])('adding %s warns of a lookalike: %s', async (id, warns) => {
  const files = {
    'plugins/a.vsix': vsix('juanblanco.solidity@1.0.0'),
    'plugins/b.vsix': vsix('pk.material-icon-theme@1.0.0'),
  };
  const expected = warns ? ['warning lookalike-id'] : [];
  const [dropped, imported] = [curated(files), curated(files)];
  expect(codesOf(await add(dropped.path, archiveFile(vsix(`${id}@1.0.0`)), dropped))).toEqual(
    expected,
  );
  expect(
    codesOf(await importFiles(imported.path, [`${folderWith({ 'ids.txt': id })}/ids.txt`])),
  ).toEqual(expected);
});

test('a source or a new dependency that looks like a plug-in of the registry warns once', async () => {
  const registry = await underReview();
  for (const id of ['acrne.tool', 'acme.too1']) registry.openvsx.publish(`${id}@1.0.0`);
  expect(codesOf(await add(registry.path, 'acrne.tool', registry))).toEqual([
    'warning lookalike-id',
  ]);
  expect(messagesOf(await registry.update('1.1.0', { extensionPack: ['acme.too1'] }))).toMatch(
    /^acme\/too1 looks like acme\/tool/,
  );
  expect((await registry.refresh()).problems).toEqual([]);
});

test('a list that is over the limit is refused for that reason', async () => {
  const registry = curated({ 'list.json': '' }, { advisories: { from: ['list.json'] } });
  truncateSync(join(registry.path, 'list.json'), LIMITS.advisoryBytes + 1);
  expect((await registry.refresh()).problems).toMatchObject([
    {
      code: 'limit-exceeded',
      message: expect.stringContaining('256 MiB'),
      fix: expect.stringContaining('Split'),
    },
  ]);
});
