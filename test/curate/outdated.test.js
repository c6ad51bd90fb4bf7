import { expect, test } from 'vitest';
import { outdated } from '../../src/index.ts';
import { vsix } from '../support/archives.js';
import { codesOf, curated, following, source } from '../support/curated.js';
import { pinTo, withTool } from '../support/decided.js';
import { folderWith, hashFiles } from '../support/files.js';
import { startGitHub } from '../support/stand-ins/github.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { startFileServer } from '../support/stand-ins/server.js';

/** With an empty cache, so that any archive that it reads shows as a download. */
const ask = ({ path, clock }) => outdated(path, { clock, env: { PEGBOARD_CACHE: folderWith() } });
const rowsOf = ({ plugins }) => plugins.map((it) => Object.values(it).join(' '));

test.each([
  ['1.0.0 2.0.0 2.0.0 new', {}, {}, 0],
  ['1.0.0 1.0.0 2.0.0 pin', pinTo('1.0.0'), {}, 0],
  [
    '1.0.0 1.1.0 2.0.0 versions',
    source('acme/tool', { openvsx: 'acme.tool', versions: '^1' }),
    {},
    0,
  ],
  ['1.0.0 1.1.0 2.0.0 blocked', {}, { block: ['acme.tool@2'] }, 0],
  ['1.0.0 1.1.0 2.0.0 cooldown', {}, { cooldown: '3d' }, 0],
  ['1.0.0 1.0.0 2.0.0 policy', {}, { policy: { publishers: ['other'] } }, 0],
  ['1.0.0 1.1.0 2.0.0 policy', {}, { policy: { licenses: ['MIT'] } }, 2],
  [
    '1.0.0 3.0.0 3.0.0 new',
    source('acme/tool', { openvsx: 'acme.tool', preReleases: true }),
    {},
    0,
  ],
])('latest, wanted, newest and reason are %s', async (row, files, settings, downloads) => {
  const { registry, openvsx } = await withTool(['1.0.0']);
  openvsx.publish('acme.tool@1.1.0', { license: 'MIT' });
  openvsx.publish('acme.tool@2.0.0', {
    license: 'GPL-3.0-only',
    timestamp: '2026-06-15T00:00:00Z',
  });
  openvsx.publish('acme.tool@3.0.0', { preRelease: true });
  openvsx.publish('acme.tool@4.0.0', { lacks: 'metadata' });
  registry.write(files);
  registry.configure(settings);
  const before = hashFiles(registry.path);
  const result = await ask(registry);
  expect([rowsOf(result), result.problems]).toEqual([[`acme/tool ${row}`], []]);
  expect([hashFiles(registry.path), openvsx.storage.downloads().length - 1]).toEqual([
    before,
    downloads,
  ]);
});

test('it has dependencies and what is not locked yet, and leaves out what is current or blocked as a whole', async () => {
  const openvsx = await startOpenVsx({ isProxy: true });
  openvsx.publish('acme.app@1.0.0', { extensionDependencies: ['acme.base'] });
  for (const id of ['acme.base', 'acme.fresh', 'acme.bad']) openvsx.publish(`${id}@1.0.0`);
  const registry = curated(following('acme.app', 'acme.bad'), { openvsx, block: ['acme.bad'] });
  await registry.refresh();
  expect(rowsOf(await ask(registry))).toEqual([]);
  openvsx.publish('acme.base@1.1.0');
  registry.write(following('acme.fresh'));
  expect((await ask(registry)).plugins).toEqual([
    { id: 'acme/base', latest: '1.0.0', wanted: '1.1.0', newest: '1.1.0', reason: 'new' },
    { id: 'acme/fresh', latest: null, wanted: '1.0.0', newest: '1.0.0', reason: 'new' },
  ]);
});

test('GitHub and an address go by their archives, and a source that is down is an error', async () => {
  const [openvsx, github] = [await startOpenVsx(), await startGitHub()];
  const server = await startFileServer({ 'plain.vsix': vsix('acme.plain@1.0.0') });
  openvsx.publish('acme.down@1.0.0');
  github.release('v1.0.0', { 'tool.vsix': vsix('acme.tool@1.0.0') });
  const files = {
    ...following('acme.down'),
    ...source('acme/tool', { github: 'acme/tool' }),
    ...source('acme/plain', { url: `${server.url}/plain.vsix` }),
  };
  const registry = curated(files, { openvsx, github });
  await registry.refresh();
  github.release('v1.1.0-vscode', { 'tool.vsix': vsix('acme.tool@1.1.0') });
  server.files.set('plain.vsix', vsix('acme.plain@2.0.0'));
  await openvsx.stop();
  const result = await ask(registry);
  expect(rowsOf(result)).toEqual([
    'acme/plain 1.0.0 2.0.0 2.0.0 new',
    'acme/tool 1.0.0 1.1.0 1.1.0 new',
  ]);
  expect(codesOf(result)).toEqual(['error source-failed']);
});
