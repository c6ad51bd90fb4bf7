// No test sees stale code: a run starts by deleting what is out of date, and a test compiles the part that it needs.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';

const PROJECT = join(import.meta.dirname, '../..');
const TOOLING = ['scripts', 'package.json', 'package-lock.json', 'tsconfig.json'];

/** The parts of what `npm run compile` makes. Each is as new as its stamp, and is made from its inputs and their imports. */
const RENDERER = {
  stamp: 'dist/renderer/digest.txt',
  inputs: ['src/site', 'public', 'astro.config.mjs'],
  script: ['scripts/compile.ts', '--missing', '--renderer'],
};
const PROGRAM = {
  stamp: 'dist/digest.txt',
  inputs: ['src', 'tsconfig.build.json'],
  script: ['scripts/compile.ts', '--missing'],
};
const SAMPLE = {
  stamp: 'registry/plugins/pegboard',
  inputs: ['registry/extensions', 'scripts/pack-extensions.ts'],
  script: ['scripts/pack-extensions.ts'],
};

const RELATIVE_IMPORT = /(?<=\b(?:from|import)[ (]*['"])\.\.?\/[^'"?]+/g;

/** Folders count too, because a deletion changes only their time. */
function lastChangeIn(paths, { withImports }) {
  const found = new Set(paths);
  let last = 0;
  for (const path of found) {
    const stats = statSync(path, { throwIfNoEntry: false });
    last = Math.max(last, stats?.mtimeMs ?? 0);
    if (stats?.isDirectory()) for (const name of readdirSync(path)) found.add(join(path, name));
    else if (stats && withImports)
      for (const [name] of readFileSync(path, 'utf8').matchAll(RELATIVE_IMPORT))
        for (const ending of ['', '.ts']) found.add(join(dirname(path), name + ending));
  }
  return last;
}

function isStale(project, { stamp, inputs }) {
  const within = (paths) => paths.map((path) => join(project, path));
  const madeAt = statSync(join(project, stamp), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return (
    madeAt < lastChangeIn(within(inputs), { withImports: true }) ||
    madeAt < lastChangeIn(within(TOOLING), { withImports: false })
  );
}

export function removeStale(project) {
  const remove = (...path) => rmSync(join(project, ...path), { recursive: true, force: true });
  if (isStale(project, SAMPLE)) remove(SAMPLE.stamp);
  if (isStale(project, RENDERER)) remove('dist');
  else if (isStale(project, PROGRAM))
    for (const name of readdirSync(join(project, 'dist')))
      if (name !== 'renderer') remove('dist', name);
}

function run({ script }) {
  const { status, error, stdout, stderr } = spawnSync(
    join(PROJECT, 'node_modules/node/bin/node'),
    script,
    // Astro would take NODE_ENV and BASE_URL from Vitest.
    { cwd: PROJECT, env: { PATH: process.env.PATH }, encoding: 'utf8' },
  );
  if (status !== 0) throw error ?? new Error(`${script[0]} failed.\n${stdout}${stderr}`);
}

/** So that a worker does not try again for each test. */
let failure;

function need(part) {
  if (failure) throw failure;
  try {
    if (!existsSync(join(PROJECT, part.stamp))) run(part);
  } catch (error) {
    throw (failure = error);
  }
}

export const needRenderer = () => need(RENDERER);
/** All of `dist/`. */
export const needProgram = () => need(PROGRAM);

export function packSample() {
  const [folder, start] = [join(PROJECT, SAMPLE.stamp), new Date()];
  if (existsSync(folder)) return;
  try {
    run(SAMPLE);
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
  // So that an edit made meanwhile is newer.
  utimesSync(folder, start, start);
}
