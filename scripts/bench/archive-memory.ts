// Peak memory of the compiled command with a 500 MB VSIX, against the same with a tiny one.
import { once } from 'node:events';
import {
  createReadStream,
  createWriteStream,
  linkSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import yazl from 'yazl';
import { COMMAND, measure as run } from './measure.ts';
import { noise } from './noise.ts';

/** `npm run bench:memory -- NODE` measures another Node than the system's. */
const [node] = process.argv.slice(2);
const MB = 1_000_000;
const PRINT_PEAK = `data:text/javascript,process.on('exit', () => console.log(process.resourceUsage().maxRSS))`;

const work = mkdtempSync(join(tmpdir(), 'pegboard-bench-'));
try {
  const [tiny, large] = [await measure(0), await measure(500)];
  console.table(
    Object.entries(large).map(([command, peak]) => ({
      command,
      'tiny (MB)': tiny[command],
      '500 MB (MB)': peak,
      ratio: Number((peak / (tiny[command] ?? NaN)).toFixed(2)),
    })),
  );
} finally {
  rmSync(work, { recursive: true, force: true });
}

async function measure(megabytes: number): Promise<Record<string, number>> {
  const folder = join(work, String(megabytes));
  const [archive, dropped, remote] = [
    join(folder, 'big.vsix'),
    join(folder, 'dropped'),
    join(folder, 'remote'),
  ];
  mkdirSync(join(dropped, 'plugins'), { recursive: true });
  mkdirSync(join(remote, 'plugins/acme/big'), { recursive: true });
  await writeArchive(archive, megabytes);
  linkSync(archive, join(dropped, 'plugins/big.vsix'));

  const server = createServer((_, response) => createReadStream(archive).pipe(response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  writeFileSync(join(remote, 'plugins/acme/big/source.yaml'), `url: http://${host}/big.vsix`);
  writeFileSync(join(remote, 'pegboard.yaml'), `network: { allowPrivate: ["${host}"] }`);
  try {
    return {
      'check, dropped': await peakOf('check', dropped),
      'build, dropped': await peakOf('build', dropped, '--out', join(folder, 'out-1')),
      review: await peakOf('review', archive),
      refresh: await peakOf('refresh', remote),
      'build, from the lock': await peakOf('build', remote, '--out', join(folder, 'out-2')),
    };
  } finally {
    server.close();
  }
}

/** A fifth of it is two scripts, each nearly as long as a review reads. */
async function writeArchive(path: string, megabytes: number): Promise<void> {
  const zip = new yazl.ZipFile();
  zip.addBuffer(
    Buffer.from(
      '{"publisher":"acme","name":"big","version":"1.0.0","engines":{"vscode":"^1.80.0"}}',
    ),
    'extension/package.json',
  );
  zip.addBuffer(Buffer.from('# Big'), 'extension/README.md');
  zip.addReadStream(noise(megabytes * 0.8), 'extension/server.bin', { compress: false });
  // A character beyond Latin-1 doubles the memory of a text.
  const module = `(() => { '…'; ${readFileSync('node_modules/typescript/lib/typescript.js', 'utf8')}\n})();\n`;
  const copies = Array<Buffer>(Math.ceil((megabytes * MB) / 10 / module.length)).fill(
    Buffer.from(module),
  );
  for (const name of ['a.js', 'b.js'])
    zip.addReadStream(Readable.from(copies), `extension/${name}`, { compress: false });
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(path));
}

/** Resident megabytes at their highest. Each run starts with an empty cache. */
async function peakOf(...args: string[]): Promise<number> {
  const env = { PEGBOARD_CACHE: mkdtempSync(join(work, 'cache-')) };
  const { stdout, stderr } = await run(['--import', PRINT_PEAK, COMMAND, ...args], env, node);
  if (stderr.includes('warning')) throw new Error(stderr);
  return Math.round((Number(stdout.trim().split('\n').at(-1)) * 1024) / MB);
}
