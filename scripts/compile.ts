import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

process.env.ASTRO_TELEMETRY_DISABLED = '1';
const root = process.cwd();
const { build } = await import('astro');

rmSync('dist', { recursive: true, force: true });
await build({ root, logLevel: 'warn' });
scrubBuildPath('dist/renderer/server');

const tsc = fileURLToPath(import.meta.resolve('typescript/bin/tsc'));
execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
chmodSync('dist/cli/main.js', 0o755);

/** Astro records where it was run. Rendering never uses that, and a package must not carry it. */
function scrubBuildPath(folder: string): void {
  for (const item of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (!item.isFile()) continue;
    const file = join(item.parentPath, item.name);
    const scrubbed = readFileSync(file, 'utf8')
      .replaceAll(`${pathToFileURL(root).href}/`, 'file:///C:/pegboard/')
      .replaceAll(`${root.replaceAll(sep, '/')}/`, '/pegboard/');
    writeFileSync(file, scrubbed);
  }
}
