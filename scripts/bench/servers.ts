import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { COMMAND, NODE } from './measure.ts';

export const serveArguments = (out: string): string[] => [
  COMMAND,
  'serve',
  out,
  '--port',
  '0',
  '--quiet',
];

/** Runs a server that prints its address in its first line, for as long as `use` takes. */
export async function withServer<Result>(
  args: readonly string[],
  use: (url: URL, pid: string) => Promise<Result>,
): Promise<Result> {
  const child = spawn(NODE, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  try {
    const [line] = (await Promise.race([
      once(createInterface(child.stdout), 'line'),
      exited,
    ])) as unknown[];
    return await use(new URL(/http:\S+/.exec(String(line))?.[0] ?? ''), String(child.pid));
  } finally {
    child.kill();
    await exited;
  }
}
