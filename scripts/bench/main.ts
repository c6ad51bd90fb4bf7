// npm run bench [-- REGISTRY... --sizes 100,1000 --runs 3 --only refresh,serve,build,review,groups]
// [--packages LIST --most 6] [--against OTHER/dist/cli/main.js]
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { measureBuilds, type Build, type Builds } from './builds.ts';
import { measureBundles } from './bundles.ts';
import { measureClients } from './clients.ts';
import { generate, writeFile } from './generate.ts';
import { measureGroups } from './groups.ts';
import { ARCHIVES_FOLDER, fetchArchives, readPackageList } from './harmless-packages.ts';
import { measureRealRegistry } from './real-registry.ts';
import { measureAgainst } from './small-archives.ts';
import { measureHomePage } from './home-page.ts';
import { COMMAND, measure, median, NODE } from './measure.ts';
import { measureRateLimit, measureRefresh, RATE_LIMIT } from './refresh.ts';
import { measureReading } from './review.ts';
import { measureArchive, measureAsset, measureMemory, measureSearch } from './serving.ts';

const { values, positionals: registries } = parseArgs({
  allowPositionals: true,
  options: {
    sizes: { type: 'string', default: '100,1000,10000' },
    runs: { type: 'string', default: '3' },
    only: { type: 'string', default: 'refresh,serve,build,review,groups' },
    packages: { type: 'string' },
    most: { type: 'string' },
    against: { type: 'string' },
  },
});
const sizes = (values.sizes.match(/\d+/g) ?? []).map(Number);
const largest = Math.max(100, ...sizes);
const runs = Number(values.runs);

const say = (what: string, value: string) => {
  console.log(`  ${what.padEnd(22)}${value}`);
};
const time = (seconds: number) => `${seconds.toFixed(2)} s`;
const times = (a: number, b: number) => `${(a / b).toFixed(2)} ×`;

console.log(
  `Node ${execFileSync(NODE, ['-v'], { encoding: 'utf8' }).trim()}, ${availableParallelism()} × ${cpus()[0]?.model ?? 'CPU'}, median of ${runs}`,
);
await reportStart();
const work = mkdtempSync(join(tmpdir(), 'pegboard-bench-'));
try {
  if (values.only.includes('review')) {
    await reportReading(join(work, 'reading'));
    if (values.packages) await reportRealRegistry(join(work, 'real'), values.packages);
    if (values.against) await reportAgainst(join(work, 'against'), values.against);
  }
  if (values.only.includes('refresh'))
    await reportRateLimit(join(work, 'limited'), Math.min(60, largest / 10));
  if (values.only.includes('serve')) await reportServing(join(work, 'serving'));
  if (values.only.includes('groups')) await reportGroups(join(work, 'groups'), largest / 10);
  if (values.only.includes('build')) await reportRegistries();
} finally {
  rmSync(work, { recursive: true, force: true });
}

async function reportRegistries(): Promise<void> {
  for (const [index, registry] of registries.entries()) {
    console.log(`\n${basename(registry)}`);
    const folder = join(work, `real-${index}`);
    cpSync(registry, join(folder, 'registry'), { recursive: true, dereference: true });
    reportBuilds(await measureBuilds(folder, runs));
  }
  let last: { size: number; seconds: number } | undefined;
  for (const size of sizes) {
    console.log(`\n${size.toLocaleString('en-US')} plug-ins`);
    const folder = join(work, String(size));
    await generate(join(folder, 'registry'), size);
    writeFile(join(folder, 'registry/pegboard.yaml'), 'baseUrl: https://ide.example.com/\n');
    const { sources, requests, seconds, allowed } = await measureRefresh(folder, size);
    say(
      'refresh',
      `${time(seconds)} for ${sources} sources and ${requests} requests, ${times(seconds, allowed)} the ${time(allowed)} allowed`,
    );
    const builds = await measureBuilds(folder, runs);
    reportBuilds(builds);
    await reportList(join(folder, 'registry'));
    if (last)
      say(
        'growth',
        `${times(size, last.size)} the plug-ins, ${times(builds.cold.seconds, last.seconds)} the time`,
      );
    last = { size, seconds: builds.cold.seconds };
    if (size === sizes.at(-1)) await reportHomePage(folder);
    rmSync(folder, { recursive: true });
  }
}

async function reportStart(): Promise<void> {
  const [bare, help]: [number[], number[]] = [[], []];
  for (let run = 0; run < runs * 5; run++) {
    bare.push((await measure(['-e', ''])).seconds);
    help.push((await measure([COMMAND, '--help'])).seconds);
  }
  const [floor, own] = [median(bare, Number), median(help, Number)];
  say('--help', `${time(own)}, ${times(own, floor)} the ${time(floor)} of node -e ""`);
}

async function reportReading(folder: string): Promise<void> {
  const { megabytes, floor, own } = await measureReading(folder, runs);
  say(
    'review',
    `${time(own)} for ${megabytes.toFixed(0)} MB of scripts, ${times(own, floor)} the ${time(floor)} of the tokenizer`,
  );
}

async function reportRealRegistry(folder: string, list: string): Promise<void> {
  const specs = readPackageList(list).slice(-Number(values.most ?? Infinity));
  const archives = await fetchArchives(specs, ARCHIVES_FOLDER);
  const { megabytes, oneCore, firstReading, rebuild, commands } = await measureRealRegistry(
    folder,
    archives,
    runs,
  );
  console.log(`\n${archives.length} real archives, ${megabytes.toFixed(0)} MB`);
  say(
    'first reading',
    `${time(firstReading.seconds)}, ${times(oneCore.seconds, firstReading.seconds)} the speed of one core, ${firstReading.megabytes.toFixed(0)} MB`,
  );
  say('rebuild after a block', time(rebuild.seconds));
  for (const [name, { seconds }] of Object.entries(commands))
    say(name, `${time(seconds)}, ${times(seconds, rebuild.seconds)} that`);
  rmSync(folder, { recursive: true });
}

async function reportAgainst(folder: string, command: string): Promise<void> {
  console.log(`\nA cold build of 1,500 small archives, against ${command}`);
  for (const review of ['none', 'changes']) {
    const { own, other } = await measureAgainst(command, join(folder, review), 1500, review, runs);
    say(`review: ${review}`, `${time(own)}, ${times(own, other)} its ${time(other)}`);
  }
}

async function reportList(registry: string): Promise<void> {
  const [check, list]: [number[], number[]] = [[], []];
  for (let run = 0; run < runs; run++) {
    check.push((await measure([COMMAND, 'check', registry])).seconds);
    list.push((await measure([COMMAND, 'list', registry])).seconds);
  }
  const [floor, own] = [median(check, Number), median(list, Number)];
  say('list', `${time(own)}, ${times(own, floor)} the ${time(floor)} of check`);
}

async function reportRateLimit(folder: string, count: number): Promise<void> {
  const { requests, refused, seconds, allowed, unchanged } = await measureRateLimit(
    folder,
    Math.ceil(count),
  );
  const share = ((100 * refused) / (requests + refused)).toFixed(1);
  console.log(`\n${Math.ceil(count)} extensions at ${RATE_LIMIT} requests a second`);
  say(
    'first refresh',
    `${time(seconds)} for ${requests} requests, ${times(seconds, allowed)} the ${time(allowed)} allowed, ${share}% refused`,
  );
  say(
    'unchanged',
    `${unchanged.withCache} requests each, ${unchanged.withoutCache} without a cache`,
  );
}

async function reportClients(folder: string, count: number): Promise<void> {
  const { both, vscode } = await measureClients(folder, count, runs);
  console.log(`\n${count.toLocaleString('en-US')} extensions, dropped`);
  say('both clients', `${time(both.seconds)}, ${both.files} files`);
  say(
    'clients: [vscode]',
    `${time(vscode.seconds)}, ${times(vscode.seconds, both.seconds)} that; ${vscode.files} files, ${times(vscode.files, both.files)} that`,
  );
}

async function reportGroups(folder: string, count: number): Promise<void> {
  const { none, two } = await measureGroups(folder, Math.ceil(count), runs);
  console.log(
    `\n${Math.ceil(count).toLocaleString('en-US')} extensions, with two groups against none`,
  );
  say(
    'rebuild after a block',
    `${time(two.seconds)}, ${times(two.seconds, none.seconds)} the ${time(none.seconds)}`,
  );
  say(
    'bytes of archives',
    `${times(two.stored, none.stored)} on the disk, ${times(two.bundled, none.bundled)} in a bundle`,
  );
}

function reportBuilds({ floor, cold, unchanged, edited }: Builds): void {
  function report(
    name: string,
    { seconds, megabytes, written, phases }: Build,
    ratio: string,
  ): void {
    say(name, `${time(seconds)}, ${ratio}, ${megabytes.toFixed(0)} MB, ${written} files written`);
    say(
      '',
      Object.entries(phases)
        .map(([phase, spent]) => `${phase} ${spent.toFixed(2)}`)
        .join(', '),
    );
  }
  const share = ({ seconds }: Build) => `${((100 * seconds) / cold.seconds).toFixed(0)}% of cold`;
  say('floor', `${time(floor.seconds)}, ${floor.megabytes.toFixed(0)} MB`);
  report('cold', cold, `${times(cold.seconds, floor.seconds)} the floor`);
  report('nothing changed', unchanged, share(unchanged));
  if (edited) report('one entry changed', edited, share(edited));
}

async function reportHomePage(folder: string): Promise<void> {
  const page = await measureHomePage(join(folder, 'out'));
  const kilobytes = (bytes: number) => `${(bytes / 1000).toFixed(0)} kB`;
  say(
    'home page',
    page
      ? `${kilobytes(page.beforeSearch)}, ${kilobytes(page.toFirstResults)} to the first results, ${kilobytes(page.inAll)} in all`
      : 'needs Chromium',
  );
}

async function reportServing(folder: string): Promise<void> {
  const against = ({ own, bare }: { own: number; bare: number }, unit: string) =>
    `${own.toFixed(0)} ${unit}, ${times(own, bare)} the bare server's ${bare.toFixed(0)}`;
  await reportClients(join(folder, 'clients'), Math.ceil(largest / 5));
  const out = join(folder, 'clients/made/out');
  const asset = await measureAsset(out, runs);
  say(`${asset.size} B asset`, against(asset, 'a second'));
  say('memory of serve', against(await measureMemory(out, 3 * runs), 'MB'));
  rmSync(join(folder, 'clients'), { recursive: true });

  console.log('\nServing and bundles');
  const { own, bare } = await measureArchive(join(folder, 'archive'), runs);
  say('100 MB archive', against({ own: own * 100, bare: bare * 100 }, 'MB a second'));
  const counts = [Math.ceil(largest / 10), largest] as const;
  const { small, large } = await measureSearch(join(folder, 'search'), counts, runs);
  say(
    'new searches',
    `${large.toFixed(0)} a second at ${counts[1]}, ${times(large, small)} the ${small.toFixed(0)} at ${counts[0]}`,
  );
  const { whole, update } = await measureBundles(join(folder, 'bundles'));
  say(
    '1 of 30 changed',
    `${update} B, ${((100 * update) / whole).toFixed(1)}% of the whole ${whole} B`,
  );
}
