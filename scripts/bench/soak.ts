// npm run bench:soak [-- SECONDS]: mixed load on `serve`, while builds and bundles take turns to update its folder.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { hashBytes } from '../../src/util/hash.ts';
import { archiveOf, generate, sampleAt, writeFile } from './generate.ts';
import { searchFor, type Ask } from './load.ts';
import { COMMAND, measure, median, residentBytes } from './measure.ts';
import { Random } from './random.ts';
import { withServer } from './servers.ts';
import { ASSET, buildIn } from './serving.ts';

const [seconds = 600] = process.argv.slice(2).map(Number);
const CLIENTS = 8;
const PAUSE_MS = 1000;
/** A release outlives the next two, so a client that was just told of it can still fetch it. */
const KEPT = 3;

const work = mkdtempSync(join(tmpdir(), 'pegboard-soak-'));
const changing = sampleAt(1000);
const hashes = new Map<string, string>();
const [failures, memory]: [unknown[], number[]] = [[], []];
let [requests, updates, end] = [0, 0, 0];

async function release(number: number): Promise<void> {
  const fileOf = (it: number) => join(work, `registry/plugins/changing-${it}.vsix`);
  const archive = await archiveOf(changing, `1.${number}.0`, 1);
  hashes.set(`1.${number}.0`, hashBytes(archive).sha256);
  writeFile(fileOf(number), archive);
  rmSync(fileOf(number - KEPT), { force: true });
}

async function keepUpdating(out: string): Promise<void> {
  const file = join(work, 'update.tar');
  while (Date.now() < end) {
    await release(++updates);
    if (updates % 2 === 0) await buildIn(work);
    else {
      await measure([
        COMMAND,
        'bundle',
        await buildIn(work, 'outside'),
        '--to',
        file,
        '--since',
        out,
      ]);
      await measure([COMMAND, 'unbundle', file, '--out', out]);
    }
    await setTimeout(PAUSE_MS);
  }
}

async function visit(url: URL, random: Random): Promise<void> {
  async function ask({ path, body }: Ask): Promise<Buffer> {
    requests++;
    const reply = await fetch(new URL(path, url), { method: body ? 'POST' : 'GET', body });
    const bytes = Buffer.from(await reply.arrayBuffer());
    if (reply.status !== 200) throw new Error(`${reply.status} for ${path}`);
    return bytes;
  }
  const id = `${changing.publisher}/${changing.name}`;
  const { version } = JSON.parse(String(await ask({ path: `api/${id}` }))) as { version: string };
  const archive = await ask({ path: `vscode/asset/${id}/${version}/${ASSET}VSIXPackage` });
  if (hashBytes(archive).sha256 !== hashes.get(version))
    throw new Error(`${version} has other bytes`);
  await ask(searchFor(random.word()));
  const { publisher, name } = sampleAt(random.below(50));
  for (const path of [
    `vscode/asset/${id}/${version}/${ASSET}Content.Details`,
    `vscode/unpkg/${id}/${version}/extension/package.json`,
    `v3/plugins/${id}/${version}/meta.yaml`,
    `plugin/${id}/${version}/`,
    `plugin/${publisher}/${name}/`,
    'catalog/v1/index.json',
  ])
    await ask({ path });
}

try {
  await generate(join(work, 'registry'), 50, { kind: 'dropped', versions: ['1.0.0'] });
  await release(0);
  const out = await buildIn(work);
  const args = [COMMAND, 'serve', out, '--port', '0', '--quiet', '--metrics-port', '0'];
  await withServer(args, async (url, pid) => {
    end = Date.now() + seconds * 1000;
    const watch = setInterval(() => memory.push(residentBytes(pid) / 1e6), 500).unref();
    const clients = Array.from({ length: CLIENTS }, async (_, seed) => {
      const random = new Random(seed);
      while (Date.now() < end) await visit(url, random).catch((it: unknown) => failures.push(it));
    });
    await Promise.all([keepUpdating(out), ...clients]);
    clearInterval(watch);
  });
} finally {
  rmSync(work, { recursive: true, force: true });
}

const fifths = [0, 1, 2, 3, 4].map((fifth) =>
  median(memory.slice((fifth * memory.length) / 5, ((fifth + 1) * memory.length) / 5), Number),
);
console.log(
  `${requests} requests and ${updates} updates in ${seconds} s; ${failures.length} went wrong`,
);
console.log(
  `Memory in each fifth of that time: ${fifths.map((it) => it.toFixed(0)).join(', ')} MB`,
);
for (const failure of failures.slice(0, 5)) console.error(failure);
if (failures.length > 0 || updates < 2) process.exitCode = 1;
