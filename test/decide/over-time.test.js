// Single histories with their right result, and those that histories.test.js does not draw.
import { spawnSync } from 'node:child_process';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { add, approve, audit, list, outdated, remove, review, serve } from '../../src/index.ts';
import { vsix } from '../support/archives.js';
import { codesOf, curated, following, messagesOf, source } from '../support/curated.js';
import { pinTo, statesIn, withTool } from '../support/decided.js';
import { entry } from '../support/entries.js';
import { folderWith, listFiles, readFiles, readJson, readText } from '../support/files.js';
import {
  ALARMING,
  archiveFile,
  PLAIN,
  running,
  SPAWNING,
  underReview,
} from '../support/reviewed.js';
import { startFileServer } from '../support/stand-ins/server.js';

const keeping = (keep) => ({ files: source('acme/tool', { openvsx: 'acme.tool', keep }) });
const removeIn = ({ path }, name) => rmSync(join(path, name), { recursive: true });
const naming = (name, version) =>
  JSON.stringify([
    {
      id: 'MAL-2026-1',
      affected: [{ package: { ecosystem: 'VSCode', name }, versions: [version] }],
    },
  ]);
const ADVISED = { advisories: { from: ['osv.json'] }, files: { 'osv.json': '[]' } };

async function withDropped(files, settings) {
  const registry = curated(files, { review: 'changes', ...settings });
  await registry.refresh();
  return { ...registry, state: async () => (await statesIn(registry.path))['acme/tool'] };
}

describe('only a person lets a waiting release out', () => {
  test.each([
    ['its lock is deleted', (it) => removeIn(it, 'lock')],
    ['its records are not committed', (it) => removeIn(it, 'review-records')],
    [
      'it is removed and added again',
      async (it) => {
        await remove(it.path, ['acme.tool']);
        await add(it.path, 'acme.tool', it);
      },
    ],
  ])('not when %s', async (_, change) => {
    const registry = await underReview();
    await registry.update('1.1.0', SPAWNING);
    await change(registry);
    await registry.refresh();
    expect(await registry.state()).toBe('1.0.0; 1.1.0 review');
  });

  test('a renamed folder keeps what waits, its approvals and its pin', async () => {
    const registry = await underReview();
    const rename = (from, to) =>
      renameSync(...[from, to].map((it) => join(registry.path, 'plugins/acme', it)));
    await registry.update('1.1.0', SPAWNING);
    rename('tool', 'second');
    await registry.refresh();
    expect(await registry.state('acme/second')).toBe('1.0.0; 1.1.0 review');
    await registry.approve('acme.second@1.1.0');
    registry.write({ 'plugins/acme/second/latest.txt': '1.0.0' });
    rename('second', 'third');
    await registry.refresh();
    expect(Object.values(await statesIn(registry.path))).toEqual(Array(3).fill('1.0.0; 1.1.0 pin'));
    await registry.refresh({ prune: true });
    expect(await statesIn(registry.path)).toEqual({ 'acme/third': '1.0.0; 1.1.0 pin' });
  });

  test('a file that is overwritten is compared with what it was', async () => {
    const registry = await withDropped({ 'plugins/tool.vsix': vsix('acme.tool@1.0.0', PLAIN) });
    expect((await registry.check()).notes).toBeUndefined();
    registry.write({ 'plugins/tool.vsix': vsix('acme.tool@1.1.0', SPAWNING) });
    expect(await registry.state()).toBe('none; 1.1.0 review');
    expect((await registry.check()).notes).toMatchObject([{ code: 'not-recorded' }]);
    await registry.refresh({ missing: true });
    expect((await registry.check()).notes).toBeUndefined();
    expect(await registry.state()).toBe('none; 1.1.0 review');
  });

  test('a deleted approval holds back what passed by it, also once it is pruned', async () => {
    const registry = await underReview(PLAIN, keeping(1));
    await registry.update('1.1.0', SPAWNING);
    await registry.approve('acme.tool@1.1.0');
    await registry.update('1.2.0', SPAWNING, { prune: true });
    await registry.update('1.3.0', PLAIN);
    removeIn(registry, 'reviews');
    expect(await registry.state()).toBe('1.3.0; 1.2.0 review');
  });

  test('a build still waits when the risky one that it came with is pruned', async () => {
    const registry = await underReview();
    registry.openvsx.publish('acme.tool@1.1.0', { ...PLAIN, platform: 'linux-x64' });
    await registry.update('1.1.0', { ...SPAWNING, platform: 'win32-x64' });
    registry.configure({ platforms: ['linux-x64'] });
    await registry.refresh({ prune: true });
    expect(await registry.reasons()).toEqual([
      'It came with a win32-x64 build that was never approved.',
    ]);
    await registry.approve('acme.tool@1.1.0');
    expect(await registry.state()).toBe('1.1.0');
  });

  test('a dependency still waits when the waiting release that needs it is pruned', async () => {
    const registry = await underReview(PLAIN, keeping(1));
    registry.openvsx.publish('acme.base@1.0.0', SPAWNING);
    await registry.update('1.1.0', { ...PLAIN, extensionDependencies: ['acme.base'] });
    await registry.update('1.2.0', PLAIN, { prune: true, only: ['acme.tool'] });
    expect(await statesIn(registry.path)).toEqual({
      'acme/base': 'none; 1.0.0 review',
      'acme/tool': '1.2.0',
    });
  });

  test('approving a dependency that waits with its dependent says so, and the fix ends that', async () => {
    const registry = await underReview(PLAIN);
    registry.openvsx.publish('acme.base@1.0.0', PLAIN);
    await registry.update('1.1.0', { ...PLAIN, extensionDependencies: ['acme.base'] });
    const { problems } = await approve(registry.path, ['acme.base@1.0.0'], { by: 'A' });
    expect(problems).toMatchObject([
      { code: 'held-back', fix: expect.stringContaining('add acme.base') },
    ]);
    await add(registry.path, 'acme.base', { env: registry.env });
    expect((await statesIn(registry.path))['acme/base']).toBe('1.0.0');
  });

  test('two branches that have seen different files merge, and both still wait', async () => {
    const registry = await withDropped({ 'plugins/a.vsix': vsix('acme.tool@1.0.0', PLAIN) });
    const git = (...args) =>
      expect(
        spawnSync('git', ['-c', 'user.name=A', '-c', 'user.email=a@example.com', ...args], {
          cwd: registry.path,
        }).status,
      ).toBe(0);
    const commit = () =>
      [
        ['add', '.'],
        ['commit', '-m', 'Add'],
      ].forEach((it) => git(...it));
    git('init', '-b', 'main');
    commit();
    for (const version of ['1.1.0', '1.2.0']) {
      git('switch', '-c', version, 'main');
      await add(registry.path, archiveFile(vsix(`acme.tool@${version}`, SPAWNING)), registry);
      commit();
    }
    git('merge', '--no-edit', '1.1.0');
    expect(await registry.state()).toBe('1.0.0; 1.2.0 review; 1.1.0 review');
  });

  test('a damaged record stops the build', async () => {
    const registry = await underReview();
    const [name] = listFiles(join(registry.path, 'review-records'));
    registry.write({ [`review-records/${name}`]: '{"formatVersion": 1, "id"' });
    expect(codesOf(await registry.check())).toEqual(['error invalid-record']);
  });
});

describe('what arrives withdraws nothing', () => {
  const [x64, arm64] = [
    { ...PLAIN, platform: 'linux-x64' },
    { ...SPAWNING, platform: 'linux-arm64' },
  ];

  test('a dropped build for another platform waits alone', async () => {
    const registry = await withDropped({ 'plugins/a.vsix': vsix('acme.tool@1.0.0', PLAIN) });
    registry.write({ 'plugins/b.vsix': vsix('acme.tool@1.1.0', x64) });
    registry.write({ 'plugins/c.vsix': vsix('acme.tool@1.1.0', arm64) });
    const expected = {
      latest: '1.1.0',
      withheld: [{ reason: 'review', platforms: ['linux-arm64'] }],
    };
    expect((await list(registry.path)).plugins).toMatchObject([expected]);
    await registry.refresh();
    expect((await list(registry.path)).plugins).toMatchObject([expected]);
  });

  test("a dropped file that waits, or is refused, leaves the source's releases alone", async () => {
    const registry = await underReview(x64);
    registry.write({
      'plugins/a.vsix': vsix('acme.tool@1.0.0', arm64),
      'plugins/b.vsix': vsix('acme.tool@1.1.0', SPAWNING),
    });
    registry.configure({ block: ['acme.tool@1.1.0'] });
    expect(await registry.state()).toBe('1.0.0; 1.1.0 blocked; 1.0.0 review');
  });

  test('newer inspection rules neither hold what is published nor count against its successor', async () => {
    const registry = await underReview(PLAIN, { review: 'none' });
    await registry.update(
      '1.1.0',
      running(`${SPAWNING.files['main.js']} ${ALARMING.files['main.js']}`),
    );
    const asOlderRulesRead = (key, value) =>
      key === 'inspection' ? { rules: 0, capabilities: value.capabilities.slice(0, 1) } : value;
    registry.write({
      'lock/acme/tool.json': JSON.stringify(registry.lock('acme/tool'), asOlderRulesRead),
    });
    registry.configure({ review: 'changes' });
    await registry.update('1.2.0', SPAWNING);
    expect(registry.lock('acme/tool').releases[1].archives[0].inspection.alarms).toHaveLength(1);
    expect(await registry.state()).toBe('1.2.0');
  });
});

test.each([
  ['blocked', (it) => it.configure({ block: ['acme.tool@1.0.0'] })],
  ['advisory', (it) => it.write({ 'osv.json': naming('acme.tool', '1.0.0') })],
])('the only release vouches for nothing once its reason is "%s"', async (reason, withdraw) => {
  const registry = await underReview(SPAWNING, ADVISED);
  withdraw(registry);
  await registry.update('1.0.1', SPAWNING);
  expect(await registry.state()).toBe(`none; 1.0.1 review; 1.0.0 ${reason}`);
  registry.configure({ advisories: undefined });
  await registry.refresh();
  expect(await registry.state()).toBe('1.0.0; 1.0.1 review');
});

describe('housekeeping changes nothing that editors get', () => {
  test('--prune keeps the release that stands in for a blocked pin', async () => {
    const { registry } = await withTool(['1.0.0', '1.1.0', '2.0.0']);
    registry.write({ ...pinTo('1.1.0'), ...keeping(1).files });
    registry.configure({ block: ['acme.tool@1.1.0'] });
    await registry.refresh({ prune: true });
    expect(await statesIn(registry.path)).toEqual({
      'acme/tool': '1.0.0; 2.0.0 pin; 1.1.0 blocked',
    });
  });

  test("--prune keeps a dependency's release below one that an advisory names", async () => {
    const registry = await underReview(PLAIN, { ...ADVISED, review: 'none' });
    registry.openvsx.publish('acme.base@1.0.0');
    await registry.update('1.1.0', { extensionDependencies: ['acme.base'] });
    registry.openvsx.publish('acme.base@1.0.1');
    registry.write({ 'osv.json': naming('acme.base', '1.0.1') });
    await registry.refresh({ prune: true });
    expect(await registry.state('acme/base')).toBe('1.0.0; 1.0.1 advisory');
  });

  test('a block leaves the lock alone, and is lifted without a refresh', async () => {
    const registry = await underReview();
    for (const version of ['1.1.0', '1.2.0', '1.3.0']) await registry.update(version, PLAIN);
    const { url } = await startFileServer({ 'a.vsix': vsix('acme.named@1.0.0') });
    registry.write(entry('acme/named/1.0.0', { spec: { extensions: [`${url}/a.vsix`] } }));
    await registry.refresh();
    const [locks, rows] = [registry.locks(), await list(registry.path)];
    for (const block of [['acme.*'], ['acme.tool@1.x']]) {
      registry.openvsx.withdraw('acme.tool@1.2.0');
      registry.configure({ block });
      expect((await registry.refresh({ prune: true })).problems).toEqual([]);
      expect(registry.locks()).toEqual(locks);
    }
    registry.configure({});
    expect(await list(registry.path)).toEqual(rows);
  });
});

describe('an advisory takes effect no later than its release', () => {
  async function withAdvisedUpdate() {
    const registry = await underReview(PLAIN, ADVISED);
    registry.openvsx.publish('acme.tool@1.0.1', PLAIN);
    registry.write({ 'osv.json': naming('acme.tool', '1.0.1') });
    return registry;
  }

  test('while the refresh stalls at another source', async () => {
    const registry = await withAdvisedUpdate();
    registry.write(following('acme.slow'));
    registry.openvsx.override(/slow/, () => undefined);
    const stop = new AbortController();
    const running = registry.refresh({ signal: stop.signal }).catch(() => 'stopped');
    await expect.poll(() => registry.versions('acme/tool')).toContain('1.0.1');
    expect(await registry.state()).toBe('1.0.0; 1.0.1 advisory');
    stop.abort();
    expect(await running).toBe('stopped');
  });

  test('in a shard that does not store the hits', async () => {
    const registry = await withAdvisedUpdate();
    const checked = [];
    for (const index of [2, 3, 4, 5])
      checked.push(...(await registry.refresh({ shard: { index, count: 5 } })).outcomes);
    expect([checked.length, await registry.state()]).toEqual([1, '1.0.0']);
  });
});

describe('an assembly', () => {
  const settings = { assemblies: { team: ['acme.tool', 'acme.other@^1'] } };
  const files = Object.fromEntries(
    Object.entries({
      'acme.tool@1.0.0': PLAIN,
      'acme.other@1.0.0': PLAIN,
      'acme.other@2.0.0': SPAWNING,
      'corp.trading@1.0.0': PLAIN,
      'corp.trading@1.1.0': SPAWNING,
    }).map(([id, options]) => [`plugins/${id}.vsix`, vsix(id, options)]),
  );

  test('is built without a member that is blocked', async () => {
    const registry = await withDropped(files, { ...settings, block: ['acme.tool'] });
    const result = await registry.build({ assembly: 'team' });
    expect(messagesOf(result)).toContain(
      '"acme.tool" is blocked, so the assembly team goes without it.',
    );
    expect(readJson(result.out, 'vscode/extensions.json').extensions).toMatchObject([
      { name: 'other' },
    ]);
  });

  test('names nothing that waits outside it', async () => {
    const { out } = await (await withDropped(files, settings)).build({ assembly: 'team' });
    expect(existsSync(join(out, 'waiting'))).toBe(false);
    expect(Object.values(readFiles(out)).join()).not.toContain('trading');
    expect(readText(out, 'plugin/acme/other/index.html')).not.toContain('2.0.0');
  });
});

describe('every command agrees with the gallery', () => {
  test('when an old file takes the id of a source', async () => {
    const { registry } = await withTool(['1.2.0']);
    const added = await add(registry.path, archiveFile(vsix('acme.tool@0.9.0')), registry);
    expect(messagesOf(added)).toBe(
      "Editors get acme/tool 0.9.0 from this file, and none of the source's releases (1.2.0).",
    );
    expect(await statesIn(registry.path)).toEqual({ 'acme/tool': '0.9.0; 1.2.0 outranked' });
    expect((await outdated(registry.path, registry)).plugins).toEqual([
      { id: 'acme/tool', latest: '0.9.0', wanted: '0.9.0', newest: '1.2.0', reason: 'outranked' },
    ]);
    const server = await serve((await registry.build()).out, { port: 0 });
    const machine = join(folderWith({ 'list.txt': 'acme.tool@1.2.0' }), 'list.txt');
    const { findings } = await audit([machine], { from: server.url }).finally(() => server.close());
    expect(findings).toMatchObject([{ status: 'unknown', latest: '0.9.0' }]);
  });

  test('when a latest/ folder copies an older version', async () => {
    const { url } = await startFileServer({
      1: vsix('acme.tool@1.0.0'),
      2: vsix('acme.tool@2.0.0'),
    });
    const at = (version, file) =>
      entry(`acme/tool/${version}`, { spec: { extensions: [`${url}/${file}`] } });
    const registry = curated({ ...at('1.0.0', 1), ...at('latest', 1), ...at('2.0.0', 2) });
    await registry.refresh();
    expect(await statesIn(registry.path)).toEqual({ 'acme/tool': '1.0.0; 2.0.0 pin' });
    const { extensions } = readJson((await registry.build()).out, 'vscode/extensions.json');
    expect(extensions[0].builds).toMatchObject([{ version: '1.0.0' }]);
  });

  test('outdated says that a new release would wait, and writes nothing', async () => {
    const registry = await underReview();
    registry.openvsx.publish('acme.tool@1.1.0', SPAWNING);
    const before = readFiles(registry.path);
    expect((await outdated(registry.path, registry)).plugins).toMatchObject([
      { wanted: '1.0.0', newest: '1.1.0', reason: 'review' },
    ]);
    expect(readFiles(registry.path)).toEqual(before);
  });
});

test('approvals open whatever their number', async () => {
  const many = Array.from(
    { length: 12_000 },
    (_, index) =>
      `  - { version: 0.0.${index}, by: A, at: 2026-01-02, sha256: [${String(index).padStart(64, 'a')}] }\n`,
  );
  const registry = await withDropped({
    'plugins/a.vsix': vsix('acme.tool@1.0.0', ALARMING),
    'reviews/acme/tool.yaml': `approvals:\n${many.join('')}`,
  });
  await approve(registry.path, [], { all: true, by: 'The curator' });
  expect(await review(registry.path)).toEqual({ waiting: [], problems: [] });
});
