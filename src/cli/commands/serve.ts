import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { paths } from '../../model/paths.ts';
import type { ServeOptions } from '../../serve/serve.ts';
import { parsePort } from '../port.ts';
import { SERVER_LOGS } from '../report/server-log.ts';
import { printable } from '../report/text.ts';

interface Options extends ServeOptions {
  readonly quiet?: boolean;
  readonly log: keyof typeof SERVER_LOGS;
}

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('serve a built registry, its VS Code gallery and its Open VSX API')
    .argument('[out]', 'the folder that build wrote', 'out')
    .option('--port <n>', 'the port to listen on; 0 picks a free one (default: 8080)', parsePort)
    .option('--host <h>', 'the address to listen on (default: 127.0.0.1)')
    .option('--base-url <url>', "the address that clients use (default: each request's own)")
    .option('--metrics-port <n>', 'answer /metrics on this port, for Prometheus', parsePort)
    .addOption(new Option('--log <format>', 'how to log').choices(['text', 'json']).default('text'))
    .option('--trust-proxy', 'log the client that the proxy in front names in X-Forwarded-For')
    .option('--quiet', 'log no requests')
    .action(run);
}

async function run(out: string, options: Options): Promise<void> {
  const { serve } = await import('../../serve/serve.ts');
  const { onError, onRequest, onRevision } = SERVER_LOGS[options.log];
  const server = await serve(out, {
    ...options,
    onError,
    onRevision,
    onRequest: options.quiet ? undefined : onRequest,
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void server.close());
  console.log(`Serving ${out} at ${server.url}`);
  if (server.revision) console.log(`The revision is ${printable(server.revision)}`);
  const isForChe = existsSync(join(out, paths.cheIndex));
  if (isForChe) console.log(`Che's registry URL is ${server.url}${paths.che}`);
  console.log(`Settings for ${isForChe ? 'other IDEs' : 'editors'} are at ${server.url}connect/`);
  if (server.metricsUrl) console.log(`Metrics are at ${server.metricsUrl}`);
}
