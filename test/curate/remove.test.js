import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check, remove } from '../../src/index.ts';
import { PNG, vsix } from '../support/archives.js';
import { COMMAND, run } from '../support/command.js';
import { codesOf, curated, following, messagesOf, source } from '../support/curated.js';
import { statesIn } from '../support/decided.js';
import { entries, entry } from '../support/entries.js';
import { emptyFolders, folderWith, hashFiles, listFiles, PROJECT } from '../support/files.js';
import { dropped } from '../support/served.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

/** app needs own, which needs deep; app and other share base. `other` has more releases than it keeps. */
async function withApp() {
  const openvsx = await startOpenVsx();
  openvsx.publish('acme.app@1.0.0', { extensionDependencies: ['acme.base', 'acme.own'] });
  openvsx.publish('acme.app@2.0.0');
  openvsx.publish('acme.own@1.0.0', { extensionPack: ['acme.deep'] });
  openvsx.publish('acme.other@1.0.0', { extensionDependencies: ['acme.base'] });
  for (const release of ['acme.base@1.0.0', 'acme.deep@1.0.0', 'acme.other@2.0.0'])
    openvsx.publish(release);
  const registry = curated(
    { ...following('acme.app', 'acme.other'), 'plugins/acme/app/latest.txt': '1.0.0' },
    { openvsx },
  );
  await registry.refresh();
  registry.write(source('acme/other', { openvsx: 'acme.other', keep: 1 }));
  return registry;
}

test('a plug-in goes with its lock and the dependencies that only it needs, and nothing else changes', async () => {
  const { path } = await withApp();
  const before = hashFiles(path);
  const { removed, problems } = await remove(path, ['ACME.app']);
  expect([removed.map((it) => it.id), problems]).toEqual([
    ['acme/app', 'acme/own', 'acme/deep'],
    [],
  ]);
  const rest = Object.entries(before).filter(([file]) => !/app|own|deep/.test(file));
  expect([hashFiles(path), emptyFolders(path)]).toEqual([Object.fromEntries(rest), []]);
});

test('what another needs stays without --force, and following the fix keeps it out', async () => {
  const registry = await withApp();
  const before = hashFiles(registry.path);
  const refused = await remove(registry.path, ['acme/base']);
  expect(messagesOf(refused)).toBe(
    'acme/base is needed by acme/app (1.0.0) and acme/other (1.0.0).',
  );
  expect([refused.removed, hashFiles(registry.path)]).toEqual([undefined, before]);

  const forced = await remove(registry.path, ['acme/base'], { force: true });
  expect(codesOf(forced)).toEqual(['warning missing-dependency']);
  registry.configure({ without: ['acme.base'] });
  await registry.refresh();
  expect([registry.lock('acme/base'), codesOf(await registry.check())]).toEqual([undefined, []]);
});

test('plug-ins that are removed together may need each other', async () => {
  const { path } = await withApp();
  await remove(path, ['acme.base', 'acme.app', 'acme.other']);
  expect([listFiles(path), await statesIn(path)]).toEqual([['pegboard.yaml'], {}]);
});

test('every file that makes it goes, and what is shared or unknown stays', async () => {
  const kept = {
    'plugins/acme/tool/NOTES.md': 'Ours',
    'plugins/acme/tool/guest.vsix': vsix('acme.guest@1.0.0'),
    ...entries('acme/toolbox/1'),
  };
  const path = folderWith({
    ...kept,
    ...entry('acme/tool/1.0', { spec: { extensions: ['named.vsix'] } }),
    'plugins/acme/tool/1.0/named.vsix': vsix('other.inner@1.0.0'),
    'plugins/acme/tool/1.0/icon.png': PNG,
    'plugins/acme/tool/0.1/meta.yaml': 'broken: [',
    'v3/plugins/acme/tool/1.0/meta.yaml': Object.values(entry('acme/tool/1.0'))[0],
    ...dropped('acme.tool@2.0.0', ['acme.tool@2.0.0', { platform: 'win32-x64' }]),
    'plugins/inbox/twin.vsix': vsix('acme.tool@2.0.0'),
  });
  const result = await remove(path, ['acme.tool']);
  expect([listFiles(path), result.problems]).toEqual([Object.keys(kept).sort(), []]);
  expect(result.kept).toEqual(Object.keys(kept).slice(0, 2));
});

test('an archive that another entry names stays', async () => {
  const spec = { extensions: ['relative:extension/resources/shared.vsix'] };
  const path = folderWith({
    ...entry('acme/a/1', { spec }),
    ...entry('acme/b/1', { spec }),
    'v3/resources/shared.vsix': vsix('acme.shared@1.0.0'),
  });
  expect((await remove(path, ['acme.a'])).kept).toEqual(['v3/resources/shared.vsix']);
  await remove(path, ['acme.b']);
  expect(listFiles(path)).toEqual([]);
});

test("another plug-in's broken entry stops it, because that may need this one", async () => {
  const path = folderWith({ ...entries('acme/tool/1'), 'plugins/acme/broken/1/meta.yaml': '[' });
  expect([codesOf(await remove(path, ['acme.tool'])), listFiles(path).length]).toEqual([
    ['error yaml-syntax'],
    2,
  ]);
  expect((await remove(path, ['acme.broken'])).removed).toHaveLength(1);
});

test.each([
  [['acme.tool', 'acme.toll'], 'Did you mean "acme.tool"?'],
  [['acme.tool@1'], 'pegboard block acme.tool@1'],
  [['../..'], 'is not in the registry'],
])('%j is refused, and removes nothing', async (ids, text) => {
  const path = folderWith(entries('acme/tool/1'));
  await expect(remove(path, ids)).rejects.toThrow(text);
  expect(listFiles(path)).toHaveLength(1);
});

test('killed at any point, it never lets out what was held back, and a second run finishes', async () => {
  const { path: original } = await withApp();
  const preload = join(PROJECT, 'test/support/kill-at.js');
  let kills = 0;
  for (; ; kills++) {
    const path = folderWith();
    cpSync(original, path, { recursive: true });
    const args = ['--import', preload, COMMAND, 'remove', 'acme.app', '--registry', path];
    if ((await run(process.execPath, args, { env: { KILL_AT: String(kills + 1) } })).code === 0)
      break;
    const { catalog } = await check(path);
    expect(catalog?.plugins.find((it) => it.name === 'app')?.latest.version).not.toBe('2.0.0');
    if (listFiles(path).some((it) => it.includes('app'))) await remove(path, ['acme.app']);
    expect(Object.keys(await statesIn(path))).toEqual(['acme/base', 'acme/other']);
  }
  expect(kills).toBeGreaterThan(3);
});
