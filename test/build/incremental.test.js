import { cpSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildIfChanged } from '../../src/build/build-if-changed.ts';
import { build } from '../../src/build/build.ts';
import { anyChange, applyChange, damage, STARTING_FILES } from '../support/changes.js';
import { COMMAND, run } from '../support/command.js';
import { curated, following } from '../support/curated.js';
import { entries, entry } from '../support/entries.js';
import {
  emptyFolders,
  folderWith,
  hashFiles,
  listFiles,
  PROJECT,
  readText,
  writeFiles,
} from '../support/files.js';
import { DOCUMENTED } from '../support/archives.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const newWorld = (files = STARTING_FILES) => ({
  registry: folderWith(files),
  out: folderWith(),
  cache: folderWith(),
  options: {},
});

const optionsOf = ({ out, cache, options: { baseUrl, variables } }) => ({
  out,
  baseUrl,
  env: { ...variables, PEGBOARD_CACHE: cache },
});
const rebuild = (world) => buildIfChanged(world.registry, optionsOf(world));

async function coldBuild(world) {
  const cold = { ...world, out: folderWith(), cache: folderWith() };
  return { ...(await build(world.registry, optionsOf(cold))), files: hashFiles(cold.out) };
}

/** A file that was replaced has a new inode. */
const inodesOf = (out) =>
  Object.fromEntries(listFiles(out).map((path) => [path, statSync(join(out, path)).ino]));
const changedIn = (before, after) =>
  Object.keys(after).filter((path) => before[path] !== after[path]);

const { PEGBOARD_TEST_RUNS: runs = 6, PEGBOARD_TEST_SEED: seed = 1 } = process.env;

test(
  'after any changes, a rebuild equals a cold build and rewrites only what differs',
  { timeout: runs * 20_000 },
  async () => {
    const steps = fc.array(fc.array(anyChange, { minLength: 1, maxLength: 3 }), {
      minLength: 5,
      maxLength: 8,
    });
    const property = fc.asyncProperty(steps, async (sequence) => {
      const world = newWorld();
      await rebuild(world);
      for (const changes of sequence) {
        for (const change of changes) applyChange(world, change);
        const [hashes, inodes] = [hashFiles(world.out), inodesOf(world.out)];
        const [{ problems }, cold] = [await rebuild(world), await coldBuild(world)];
        const expected = cold.output ? cold.files : hashes;
        expect(problems).toEqual(cold.problems);
        expect(hashFiles(world.out)).toEqual(expected);
        expect(changedIn(inodes, inodesOf(world.out))).toEqual(changedIn(hashes, expected));
      }
    });
    await fc.assert(property, { seed: Number(seed), numRuns: Number(runs), endOnFailure: true });
  },
);

test('with nothing changed it writes nothing, and repeats the warnings', async () => {
  const world = newWorld(entry('acme/a/1', { colour: 'red' }));
  const first = await rebuild(world);
  expect(first.problems).toMatchObject([{ code: 'unknown-key' }]);
  expect(await rebuild(world)).toEqual({
    ...first,
    output: { written: 0, unchanged: first.output.written, removed: 0 },
  });
});

test('it removes what a build with another cache left in the same output', async () => {
  const world = newWorld(entries('acme/a/1'));
  await rebuild(world);
  const whole = hashFiles(world.out);
  await rebuild({ ...newWorld(entries('acme/a/1', 'acme/b/1')), out: world.out });
  await rebuild(world);
  expect(hashFiles(world.out)).toEqual(whole);
});

test('a stricter policy is applied to entries that were not touched, at their lines', async () => {
  const policy = (category) => ({
    'policy.json': JSON.stringify({ properties: { category: { not: { const: category } } } }),
  });
  const world = newWorld({
    ...entry('acme/a/1', { category: 'Theme' }),
    ...policy('Linter'),
    'pegboard.yaml': 'policy: policy.json',
  });
  expect((await rebuild(world)).problems).toEqual([]);
  writeFiles(world.registry, policy('Theme'));
  const { problems, output } = await rebuild(world);
  expect(problems.map(({ code, excerpt }) => [code, excerpt.at(-1)])).toEqual([
    ['policy-violation', 'category: Theme'],
  ]);
  expect(output).toBeUndefined();
});

test.each([
  ['a damaged page', ({ out }) => damage(join(out, 'plugin/acme/one/index.html'))],
  ['a deleted search file', ({ out }) => rmSync(join(out, 'pagefind/pagefind.js'))],
  ['a deleted folder', ({ out }) => rmSync(join(out, 'v3'), { recursive: true })],
  ['a damaged manifest', ({ out }) => damage(join(out, 'pegboard-manifest.json'))],
  ['a damaged cache', ({ cache }) => listFiles(cache).forEach((it) => damage(join(cache, it)))],
  ['a deleted cache', ({ cache }) => rmSync(cache, { recursive: true })],
])('%s is mended', async (_, harm) => {
  const world = newWorld();
  await rebuild(world);
  const whole = hashFiles(world.out);
  harm(world);
  await rebuild(world);
  expect(hashFiles(world.out)).toEqual(whole);
});

test('so is a file that is old enough to be known by its stamp', async () => {
  const world = newWorld();
  await rebuild(world);
  const whole = hashFiles(world.out);
  await setTimeout(2100);
  writeFiles(world.registry, { 'plugins/acme/one/notes.txt': '' });
  await rebuild(world);
  damage(join(world.out, 'plugin/acme/one/index.html'));
  expect((await rebuild(world)).output.written).toBe(1);
  expect(hashFiles(world.out)).toEqual(whole);
});

test('it follows the lock, and takes in documents once they can be had', async () => {
  const openvsx = await startOpenVsx();
  const { path, env, refresh } = curated(following('acme.tool'), { openvsx });
  const world = { ...newWorld(), registry: path };
  for (const version of ['1.0.0', '2.0.0']) {
    openvsx.publish(`acme.tool@${version}`, {
      ...DOCUMENTED,
      files: { 'README.md': `Text of ${version}` },
    });
    await refresh({ env });
    await buildIfChanged(path, { ...optionsOf(world), offline: true });
    expect(readText(world.out, 'plugin/acme/tool/index.html')).not.toContain(`Text of ${version}`);
    await rebuild(world);
    expect(readText(world.out, 'plugin/acme/tool/index.html')).toContain(`Text of ${version}`);
    expect(hashFiles(world.out)).toEqual((await coldBuild(world)).files);
  }
});

test('another version of Pegboard makes every file anew', async () => {
  const [program, { registry, out, cache }] = [folderWith(), newWorld(entries('acme/a/1'))];
  for (const name of ['dist', 'package.json'])
    cpSync(join(PROJECT, name), join(program, name), { recursive: true });
  symlinkSync(join(PROJECT, 'node_modules'), join(program, 'node_modules'), 'junction');
  const buildWithCopy = () =>
    run(process.execPath, [join(program, 'dist/cli/main.js'), 'build', registry, '--out', out], {
      env: { PEGBOARD_CACHE: cache },
    });
  await buildWithCopy();

  for (const path of listFiles(program).filter((it) => /^dist\/renderer\/server\/.*js$/.test(it)))
    writeFiles(program, { [path]: readText(program, path).replaceAll('Skip to', 'Jump to') });
  writeFileSync(join(program, 'dist/digest.txt'), 'another');
  expect((await buildWithCopy()).code).toBe(0);
  expect(readText(out, 'plugin/acme/a/index.html')).toContain('Jump to');
});

test('worker threads make the same files as the main one', async () => {
  const ids = Array.from({ length: 220 }, (_, index) => `many/tool${index}/1`);
  const registry = folderWith({ ...STARTING_FILES, ...entries(...ids) });
  const preload = pathToFileURL(join(PROJECT, 'test/support/with-cores.js')).href;
  async function buildOn(CORES) {
    const out = join(folderWith(), 'out');
    const args = ['--import', preload, COMMAND, 'build', registry, '--out', out];
    const { stdout } = await run(process.execPath, args, { env: { CORES } });
    expect(emptyFolders(out)).toEqual([]);
    return { files: hashFiles(out), answers: Number(/(\d+) answers/.exec(stdout)[1]) };
  }
  const [alone, withWorker] = [await buildOn('1'), await buildOn('2')];
  expect(alone.answers).toBe(0);
  expect(withWorker.answers).toBeGreaterThan(0);
  expect(withWorker.files).toEqual(alone.files);
});
