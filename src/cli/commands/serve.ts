import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { paths } from '../../model/paths.ts';
import { toTimestamp } from '../../util/dates.ts';
import type { ServedRequest } from '../../serve/listeners.ts';
import { explainFailure } from '../report/failure.ts';
import { printable } from '../report/text.ts';

interface Options {
  readonly port?: number;
  readonly host?: string;
  readonly baseUrl?: string;
  readonly quiet?: boolean;
}

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('serve a built registry, its VS Code gallery and its Open VSX API')
    .argument('[out]', 'the folder that build wrote', 'out')
    .option('--port <n>', 'the port to listen on; 0 picks a free one (default: 8080)', parsePort)
    .option('--host <h>', 'the address to listen on (default: 127.0.0.1)')
    .option('--base-url <url>', "the address that clients use (default: each request's own)")
    .option('--quiet', 'log no requests')
    .action(run);
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('Write a number from 0 to 65535.');
}

async function run(out: string, options: Options): Promise<void> {
  const { serve } = await import('../../serve/serve.ts');
  const onError = (error: unknown) => {
    console.error(`error: ${explainFailure(error)}`);
  };
  const server = await serve(out, {
    ...options,
    onError,
    onRequest: options.quiet ? undefined : logRequest,
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void server.close());
  console.log(`Serving ${out} at ${server.url}`);
  const isForChe = existsSync(join(out, paths.cheIndex));
  if (isForChe) console.log(`Che's registry URL is ${server.url}${paths.che}`);
  console.log(`Settings for ${isForChe ? 'other IDEs' : 'editors'} are at ${server.url}connect/`);
}

function logRequest({
  client,
  method,
  path,
  status,
  milliseconds,
  isComplete,
}: ServedRequest): void {
  const line = `${toTimestamp(Date.now())} ${client} ${method} ${path} ${status} ${milliseconds}ms`;
  console.error(printable(line) + (isComplete ? '' : ' aborted'));
}
