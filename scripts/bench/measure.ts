import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { text } from 'node:stream/consumers';

export const COMMAND = 'dist/cli/main.js';

/** Not the one that npm scripts get, which is the project's own. */
export const NODE = execFileSync('node', ['-p', 'process.execPath'], {
  env: {
    PATH: process.env.PATH?.split(delimiter)
      .filter((it) => !it.includes('node_modules'))
      .join(delimiter),
  },
  encoding: 'utf8',
}).trim();

export interface Measured {
  readonly seconds: number;
  /** Of the process and its children together. Zero where there is no /proc. */
  readonly megabytes: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs Node from start to exit. It must succeed. */
export async function measure(
  args: readonly string[],
  env: Record<string, string> = {},
  node = NODE,
): Promise<Measured> {
  const start = performance.now();
  const child = spawn(node, args, { env });
  let bytes = 0;
  // Not more often, because each look takes its time from a build that keeps every core busy.
  const watch = setInterval(() => (bytes = Math.max(bytes, residentBytes(String(child.pid)))), 100);
  const [stdout, stderr] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  const seconds = (performance.now() - start) / 1000;
  clearInterval(watch);
  if (child.exitCode !== 0)
    throw new Error(`node ${args.join(' ')} failed:\n${stderr.slice(-2000)}`);
  return { seconds, megabytes: bytes / 1e6, stdout, stderr };
}

export function residentBytes(pid: string): number {
  try {
    const own =
      Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) * 1024;
    const children: string[] =
      readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
    return children.reduce((sum, child) => sum + residentBytes(child), own);
  } catch {
    return 0;
  }
}

/** So that no run pays for writing back the files of the one before. */
export function settleDisk(): void {
  spawnSync('sync');
}

export function median<Item>(items: readonly Item[], valueOf: (item: Item) => number): Item {
  return items.toSorted((a, b) => valueOf(a) - valueOf(b))[Math.floor(items.length / 2)] as Item;
}

/** From what `build` prints. */
export function filesWritten(stdout: string): number {
  return Number(/([\d,]+) files? written/.exec(stdout)?.[1]?.replaceAll(',', ''));
}
