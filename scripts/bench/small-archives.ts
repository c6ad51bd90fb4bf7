import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { generate, VERSIONS, writeFile } from './generate.ts';
import { COMMAND, measure, median, settleDisk } from './measure.ts';

/** Cold builds of dropped archives by this Pegboard and by another, in turns. It gives the median pair. */
export async function measureAgainst(
  other: string,
  folder: string,
  count: number,
  review: string,
  runs: number,
) {
  const [registry, cache, out] = ['registry', 'cache', 'out'].map((it) => join(folder, it)) as [
    string,
    string,
    string,
  ];
  await generate(registry, count / VERSIONS.length, { kind: 'dropped', versions: VERSIONS });
  writeFile(join(registry, 'pegboard.yaml'), `review: ${review}\n`);
  async function build(command: string): Promise<number> {
    for (const path of [cache, out]) rmSync(path, { recursive: true, force: true });
    settleDisk();
    return (await measure([command, 'build', registry, '--out', out], { PEGBOARD_CACHE: cache }))
      .seconds;
  }
  const pairs: { own: number; other: number }[] = [];
  for (let run = 0; run < runs; run++)
    pairs.push({ own: await build(COMMAND), other: await build(other) });
  return median(pairs, (it) => it.own / it.other);
}
