import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readTar } from '../../src/bundle/tar.ts';
import { distinctBy } from '../../src/util/collections.ts';
import { archiveOf, generate, sampleAt, VERSIONS, writeFile } from './generate.ts';
import { COMMAND, measure, median, settleDisk } from './measure.ts';

interface Cost {
  /** Of a rebuild after one block. */
  readonly seconds: number;
  /** The bytes of archives on the disk, with those of hard links counted once. */
  readonly stored: number;
  readonly bundled: number;
}

/**
 * A mirror of extensions with three archives each, without groups and with two: a pilot that has one update first,
 * and a subset of a tenth. Each block withdraws a latest release that both groups have.
 */
export async function measureGroups(
  folder: string,
  count: number,
  runs: number,
): Promise<{ none: Cost; two: Cost }> {
  const registry = join(folder, 'registry');
  await generate(registry, count, { kind: 'dropped', versions: VERSIONS });
  const idAt = (index: number) => `${sampleAt(index).publisher}.${sampleAt(index).name}`;
  const only = Array.from({ length: Math.max(runs + 1, count / 10) }, (_, index) => idAt(index));
  const groups = { none: {}, two: { pilot: { ahead: '7d' }, contractors: { only } } };
  const env = { PEGBOARD_CACHE: join(folder, 'cache') };
  const configure = (kind: keyof typeof groups, block: string[] = []) => {
    writeFile(
      join(registry, 'pegboard.yaml'),
      JSON.stringify({ mirror: true, groups: groups[kind], block }),
    );
  };
  configure('two');
  await measure([COMMAND, 'refresh', registry], env);
  writeFile(join(registry, 'plugins/update.vsix'), await archiveOf(sampleAt(0), '3.0.0'));

  const seconds = { none: [] as number[], two: [] as number[] };
  for (let run = 0; run <= runs; run++) {
    for (const kind of ['none', 'two'] as const) {
      configure(
        kind,
        only.slice(1, run + 1).map((id) => `${id}@2.0.0`),
      );
      settleDisk();
      const built = await measure([COMMAND, 'build', registry, '--out', join(folder, kind)], env);
      if (run > 0) seconds[kind].push(built.seconds);
    }
  }
  async function costOf(kind: keyof typeof groups): Promise<Cost> {
    const [out, tar] = [join(folder, kind), join(folder, `${kind}.tar`)];
    await measure([COMMAND, 'bundle', out, '--to', tar]);
    const archives = readdirSync(out, { recursive: true, encoding: 'utf8' })
      .filter((it) => it.endsWith('.vsix'))
      .map((it) => statSync(join(out, it)));
    let bundled = 0;
    const ignore = { write: () => undefined, end: () => undefined };
    await readTar(tar, ({ path, size }) => {
      if (path.endsWith('.vsix')) bundled += size;
      return ignore;
    });
    const stored = distinctBy(archives, (it) => it.ino).reduce((sum, it) => sum + it.size, 0);
    return { seconds: median(seconds[kind], Number), stored, bundled };
  }
  const costs = { none: await costOf('none'), two: await costOf('two') };
  rmSync(folder, { recursive: true });
  return costs;
}
