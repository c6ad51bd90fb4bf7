// With --missing it keeps the parts that are there, and with --renderer it stops after the first. The tests use both.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { withFolderLock } from '../src/util/folder-lock.ts';
import { bundleCommand } from './bundle-command.ts';

process.env.ASTRO_TELEMETRY_DISABLED = '1';
const root = process.cwd();
const { values: flags } = parseArgs({
  options: { missing: { type: 'boolean' }, renderer: { type: 'boolean' } },
});

await withFolderLock('node_modules/.cache/pegboard-compile', {}, async () => {
  if (!flags.missing) rmSync('dist', { recursive: true, force: true });
  await compileIfMissing('dist/renderer', compileRenderer);
  if (!flags.renderer) await compileIfMissing('dist', compileProgram);
});

/** The digest marks a folder as complete. It is dated to the start, so that an edit made meanwhile is newer. */
async function compileIfMissing(folder: string, compile: () => Promise<void>): Promise<void> {
  const [digest, start] = [join(folder, 'digest.txt'), new Date()];
  if (existsSync(digest)) return;
  await compile();
  writeFileSync(digest, digestOf(folder));
  utimesSync(digest, start, start);
}

async function compileRenderer(): Promise<void> {
  const { build } = await import('astro');
  await build({ root, logLevel: 'warn' });
  removeBuildPath('dist/renderer/server');
}

async function compileProgram(): Promise<void> {
  const tsc = fileURLToPath(import.meta.resolve('typescript/bin/tsc'));
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
  await bundleCommand();
  chmodSync('dist/cli/main.js', 0o755);
  writeFileSync('dist/dependencies.json', runtimeLock());
}

/** The lock without the dev dependencies, for `templates/install.sh`. npm packs no package-lock.json. */
function runtimeLock(): string {
  const lock = JSON.parse(readFileSync('package-lock.json', 'utf8')) as {
    packages: Record<string, { dev?: boolean }>;
  };
  const packages = Object.fromEntries(Object.entries(lock.packages).filter(([, it]) => !it.dev));
  // An address would name the registry of the machine that compiled.
  return JSON.stringify({ ...lock, packages }, (key, value: unknown) =>
    ['devDependencies', 'resolved'].includes(key) ? undefined : value,
  );
}

/** Astro records where it was run. Rendering never uses that, and a package must not carry it. */
function removeBuildPath(folder: string): void {
  for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    if (!/\.m?js$/.test(path)) continue;
    const code = readFileSync(join(folder, path), 'utf8')
      .replaceAll(`${pathToFileURL(root).href}/`, 'file:///C:/pegboard/')
      .replaceAll(`${root.replaceAll(sep, '/')}/`, '/pegboard/');
    writeFileSync(join(folder, path), code);
  }
}

/** What a build remembers is used only by the same code. */
function digestOf(folder: string): string {
  const hash = createHash('sha256');
  for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort())
    if (statSync(join(folder, path)).isFile()) hash.update(readFileSync(join(folder, path)));
  return hash.digest('hex');
}
