import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { bundleCommand } from './bundle-command.ts';

process.env.ASTRO_TELEMETRY_DISABLED = '1';
const root = process.cwd();
const { build } = await import('astro');

rmSync('dist', { recursive: true, force: true });
await build({ root, logLevel: 'warn' });
removeBuildPath('dist/renderer/server');

const tsc = fileURLToPath(import.meta.resolve('typescript/bin/tsc'));
execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
await bundleCommand();
chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/digest.txt', digestOf('dist'));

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
