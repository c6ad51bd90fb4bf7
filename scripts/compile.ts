import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { bundleCommand } from './bundle-command.ts';
import { quickenSpreads } from './quicken-spreads.ts';

process.env.ASTRO_TELEMETRY_DISABLED = '1';
const root = process.cwd();
const { build } = await import('astro');

rmSync('dist', { recursive: true, force: true });
await build({ root, logLevel: 'warn' });
rewriteAll('dist/renderer/server', (code) => withoutResponses(withoutBuildPath(code)));

const tsc = fileURLToPath(import.meta.resolve('typescript/bin/tsc'));
execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
await bundleCommand();
rewriteAll('dist', quickenSpreads);
chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/digest.txt', digestOf('dist'));

function rewriteAll(folder: string, rewrite: (code: string) => string): void {
  for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    const file = join(folder, path);
    // What browsers get is named by its hash, and stays as it is.
    if (/\.m?js$/.test(path) && !file.startsWith(join('dist/renderer/client')))
      writeFileSync(file, rewrite(readFileSync(file, 'utf8')));
  }
}

/** Astro records where it was run. Rendering never uses that, and a package must not carry it. */
function withoutBuildPath(code: string): string {
  return code
    .replaceAll(`${pathToFileURL(root).href}/`, 'file:///C:/pegboard/')
    .replaceAll(`${root.replaceAll(sep, '/')}/`, '/pegboard/');
}

/** No template returns a Response, and the mere name makes Node load its whole HTTP client. */
function withoutResponses(code: string): string {
  return code.replace(/(?<![.\w])\w+ instanceof Response\b/g, 'false');
}

/** What a build remembers is used only by the same code. */
function digestOf(folder: string): string {
  const hash = createHash('sha256');
  for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort())
    if (statSync(join(folder, path)).isFile()) hash.update(readFileSync(join(folder, path)));
  return hash.digest('hex');
}
