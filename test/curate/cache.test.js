import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cache } from '../../src/index.ts';
import { DOCUMENTED, sha256 } from '../support/archives.js';
import { pegboard } from '../support/command.js';
import { curated, following } from '../support/curated.js';
import { folderWith, hashFiles, writeFiles } from '../support/files.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

/** Two registries that share a cache. */
async function setUp() {
  const openvsx = await startOpenVsx();
  const publish = (release) =>
    sha256(
      openvsx.publish(release, {
        ...DOCUMENTED,
        files: { ...DOCUMENTED.files, 'README.md': release },
      }),
    );
  const hashes = ['acme.tool@1.0.0', 'acme.tool@2.0.0', 'acme.other@1.0.0'].map(publish);
  const one = curated(following('acme.tool'), { openvsx });
  const other = curated(following('acme.other'), { openvsx, env: one.env });
  for (const registry of [one, other]) {
    await registry.refresh();
    await registry.build({ mirror: true });
  }
  const folder = one.env.PEGBOARD_CACHE;
  const command = (...args) => pegboard(['cache', ...args], { env: one.env });
  return { one, other, hashes, folder, command, env: one.env };
}

test('pruning keeps every locked archive, blocked ones too, and all that an offline build needs', async () => {
  const { one, hashes, folder, env } = await setUp();
  const { out } = await one.build({ mirror: true });
  writeFiles(folder, { 'archives/notes.txt': 'mine', [`records-2/${hashes[0]}.json`]: '{}' });
  one.configure({ block: ['acme.tool@1.0.0'] });
  const { kinds } = await cache({ prune: [one.path], env });
  expect(kinds.slice(0, 2)).toMatchObject([
    { kind: 'archives', files: 2, removedFiles: 1 },
    { kind: 'documents', removedFiles: 2 },
  ]);
  expect(readdirSync(join(folder, 'archives')).sort()).toEqual(
    [...hashes.slice(0, 2), 'notes.txt'].sort(),
  );
  expect(readdirSync(join(folder, 'records-2'))).toEqual([]);

  one.configure();
  const offline = await one.build({ mirror: true, offline: true });
  expect([offline.problems, hashFiles(offline.out)]).toEqual([[], hashFiles(out)]);
  expect((await one.refresh()).downloads).toBe(0);
});

test('it shows sizes by kind, and removes nothing in a dry run or that any registry needs', async () => {
  const { one, other, folder, command } = await setUp();
  const before = hashFiles(folder);
  expect((await command()).stdout).toMatch(/^archives +3 +[\d.]+ kB\ndocuments/m);
  expect((await command('--prune', one.path, '--dry-run')).stdout).toMatch(/^archives +2 .* 1 \(/m);
  expect(hashFiles(folder)).toEqual(before);
  const { stdout } = await command('--prune', one.path, other.path, '--format', 'json');
  expect(JSON.parse(stdout).kinds.slice(0, 2)).toMatchObject([
    { removedFiles: 0 },
    { removedFiles: 0 },
  ]);
});

test('a damaged lock, or a folder that is no registry, stops it', async () => {
  const { one, folder, command } = await setUp();
  const before = hashFiles(folder);
  one.write({ 'lock/acme/tool.json': '<<<<<<< HEAD\n' });
  expect(await command('--prune', one.path)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(join(one.path, 'lock/acme/tool.json:1')),
  });
  expect((await command('--prune', folderWith({ 'notes.txt': '' }))).code).toBe(1);
  expect((await command('--prune', join(folder, 'absent'))).code).toBe(2);
  expect(hashFiles(folder)).toEqual(before);
});
