import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { GalleryIndex } from '../../src/formats/gallery.ts';
import { paths } from '../../src/model/paths.ts';
import { archiveOf, generate, sampleAt, writeFile } from './generate.ts';
import { rateOf, searchFor, type Ask } from './load.ts';
import { COMMAND, measure, median, residentBytes } from './measure.ts';
import { Random, wordAt } from './random.ts';
import { serveArguments, withServer } from './servers.ts';

export interface Pair {
  readonly bare: number;
  readonly own: number;
}

const PAGE_SIZE = 20;
export const ASSET = 'Microsoft.VisualStudio.Services.';

/** Builds `folder`'s registry/ into one of its folders, and gives that. */
export async function buildIn(folder: string, name = 'out'): Promise<string> {
  await measure([COMMAND, 'build', join(folder, 'registry'), '--out', join(folder, name)], {
    PEGBOARD_CACHE: join(folder, 'cache'),
  });
  return join(folder, name);
}

/** The README or the archive of each extension's newest build: where editors ask for it, and its file. */
function assetsIn(out: string, role: 'readme' | 'archive') {
  const { extensions } = JSON.parse(
    readFileSync(join(out, paths.galleryIndex), 'utf8'),
  ) as GalleryIndex;
  return extensions.map(({ publisher, name, builds: [build] }) => ({
    path: `vscode/asset/${publisher}/${name}/${build.version}/${ASSET}${role === 'readme' ? 'Content.Details' : 'VSIXPackage'}`,
    file: join(out, (role === 'readme' ? build.files.readme : build.path) ?? ''),
  }));
}

/** The two servers take turns, and the run with the middle ratio counts. */
async function compare(out: string, role: 'readme' | 'archive', runs: number) {
  const [{ path, file } = { path: '', file: '' }] = assetsIn(out, role);
  const load = { seconds: 1.5, connections: role === 'readme' ? 16 : 2 };
  const pairs: Pair[] = [];
  await withServer(serveArguments(out), (own) =>
    withServer(['scripts/bench/bare-server.js', file], async (bare) => {
      for (let run = 0; run < runs; run++)
        pairs.push({
          own: await rateOf(own, () => ({ path }), load),
          bare: await rateOf(bare, () => ({ path }), load),
        });
    }),
  );
  return { ...median(pairs, ({ own, bare }) => own / bare), size: statSync(file).size };
}

export function measureAsset(out: string, runs: number) {
  return compare(out, 'readme', runs);
}

export async function measureArchive(folder: string, runs: number) {
  writeFile(
    join(folder, 'registry/plugins/large.vsix'),
    await archiveOf(sampleAt(0), '1.0.0', 100),
  );
  const result = await compare(await buildIn(folder), 'archive', runs);
  rmSync(folder, { recursive: true });
  return result;
}

/** Megabytes: of `serve` at its highest under searches and every README and archive, and of an idle bare server. */
export async function measureMemory(out: string, seconds: number): Promise<Pair> {
  const [readmes, archives] = [assetsIn(out, 'readme'), assetsIn(out, 'archive')];
  const random = new Random(1);
  const askAt = (turn: number): Ask =>
    turn % 3 === 0 ? searchFor(random.word()) : random.pick(turn % 3 === 1 ? readmes : archives);
  const own = await withServer(serveArguments(out), async (url, pid) => {
    let peak = 0;
    const watch = setInterval(() => (peak = Math.max(peak, residentBytes(pid))), 100);
    await rateOf(url, askAt, { seconds });
    clearInterval(watch);
    return peak;
  });
  const bare = await withServer(['scripts/bench/bare-server.js', COMMAND], (_, pid) =>
    Promise.resolve(residentBytes(pid)),
  );
  return { own: own / 1e6, bare: bare / 1e6 };
}

/** Searches a second at two sizes, for the words that fill a page at both. No text is asked for twice. */
export async function measureSearch(
  folder: string,
  counts: readonly [number, number],
  runs: number,
) {
  const outs: string[] = [];
  for (const count of counts) {
    const own = join(folder, String(count));
    await generate(join(own, 'registry'), count, { kind: 'dropped', versions: ['1.0.0'] });
    writeFile(join(own, 'registry/pegboard.yaml'), 'clients: [vscode]\n');
    outs.push(await buildIn(own));
  }
  const [smallOut = '', largeOut = ''] = outs;
  const pageSize = Math.min(PAGE_SIZE, Math.ceil(counts[0] / 10));
  const rates: { small: number; large: number }[] = [];
  await withServer(serveArguments(smallOut), (small) =>
    withServer(serveArguments(largeOut), async (large) => {
      const words = await fillingWords(small, pageSize);
      let asked = 0;
      // Quotes and spaces mean nothing to a search, so they can spell the number of the request.
      const askAt = () => {
        const serial = (asked++).toString(2).replaceAll('0', ' ').replaceAll('1', '"');
        return searchFor(`${words[asked % words.length] ?? ''} ${serial}`, pageSize);
      };
      for (let run = 0; run < runs; run++)
        rates.push({
          small: await rateOf(small, askAt, { seconds: 1.5 }),
          large: await rateOf(large, askAt, { seconds: 1.5 }),
        });
    }),
  );
  rmSync(folder, { recursive: true });
  return median(rates, ({ small, large }) => large / small);
}

async function fillingWords(url: URL, pageSize: number): Promise<string[]> {
  const words: string[] = [];
  for (let rank = 0; rank < 300; rank++) {
    const reply = await fetch(new URL(`api/-/search?size=0&query=${wordAt(rank)}`, url));
    if (((await reply.json()) as { totalSize: number }).totalSize >= pageSize)
      words.push(wordAt(rank));
  }
  return words;
}
