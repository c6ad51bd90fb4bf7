import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished } from 'vitest';
import { needProgram } from './compiled.js';
import { folderWith, PROJECT } from './files.js';
import { shareDigestWithCommand } from './installation.js';

needProgram();
shareDigestWithCommand();

/** `.ci/run` points this at the packed and installed command. */
export const COMMAND = process.env.PEGBOARD_COMMAND ?? join(PROJECT, 'dist/cli/main.js');

export function run(program, args, { cwd, env } = {}) {
  const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 26 };
  return new Promise((resolve) => {
    execFile(program, args, options, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

export const pegboard = (args, options) => run(process.execPath, [COMMAND, ...args], options);

/** Starts the command. `printed(pattern)` waits for standard output, and `exited` gives code and signal. */
export function startPegboard(args, { env } = {}) {
  const child = spawn(process.execPath, [COMMAND, ...args], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].on('data', (chunk) => (output[name] += chunk));
  onTestFinished(() => child.kill('SIGKILL'));
  const printed = (pattern) =>
    expect.poll(() => output.stdout, { timeout: 30_000 }).toMatch(pattern);
  return { child, output, printed, exited: once(child, 'close') };
}

/** Runs `pegboard build`, which must succeed, and returns the output folder. */
export async function buildWithCommand(
  registry,
  args = [],
  { out = join(folderWith(), 'out'), ...options } = {},
) {
  const { code, stderr } = await pegboard(['build', registry, '--out', out, ...args], options);
  expect(code, stderr).toBe(0);
  return out;
}

/** Starts `pegboard serve` on a free port. `stop` gives its exit code. */
export async function serveWithCommand(out, args = []) {
  const child = spawn(
    process.execPath,
    [COMMAND, 'serve', out, '--port', '0', '--quiet', ...args],
    {
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  const exited = once(child, 'exit');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), exited]);
  const url = /http:\S+/.exec(line)?.[0];
  if (!url) throw new Error(`serve printed no address: ${line}`);
  return {
    url,
    async stop() {
      child.kill('SIGTERM');
      return (await exited)[0];
    },
  };
}
