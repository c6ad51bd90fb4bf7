import { InvalidArgumentError, type Command } from 'commander';
import { explainFailure } from '../report/failure.ts';

interface Options {
  readonly port?: number;
  readonly host?: string;
  readonly baseUrl?: string;
}

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('serve a built registry over HTTP')
    .argument('[out]', 'the folder that build wrote', 'out')
    .option('--port <n>', 'the port to listen on; 0 picks a free one (default: 8080)', parsePort)
    .option('--host <h>', 'the address to listen on (default: 127.0.0.1)')
    .option('--base-url <url>', 'also serve under the path of this address')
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
  const server = await serve(out, { ...options, onError });
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void server.close());
  console.log(`Serving ${out} at ${server.url}`);
  console.log(`Che's registry URL is ${server.url}v3`);
}
