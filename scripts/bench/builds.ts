import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { attachContents } from '../../src/build/contents/attach.ts';
import { toSearchRecords } from '../../src/emit/search/records.ts';
import { parseManifest } from '../../src/formats/output-manifest.ts';
import { paths } from '../../src/model/paths.ts';
import { loadAndResolve } from '../../src/resolve/load-and-resolve.ts';
import { withStore } from '../../src/cache/with-store.ts';
import { COMMAND, filesWritten, measure, median, settleDisk, type Measured } from './measure.ts';

export interface Build extends Measured {
  readonly phases: Record<string, number>;
  readonly written: number;
}

export interface Builds {
  readonly floor: Measured;
  readonly cold: Build;
  readonly unchanged: Build;
  /** Absent for a registry with no meta.yaml to edit. */
  readonly edited?: Build;
}

/** `folder` holds `registry/`, and `downloads/` if that has a lock. The last output stays in its `out/`. */
export async function measureBuilds(folder: string, runs: number): Promise<Builds> {
  const [registry = '', downloads = '', cache = '', out = '', job = ''] = [
    'registry',
    'downloads',
    'cache',
    'out',
    'job',
  ].map((it) => join(folder, it));
  const env = { PEGBOARD_CACHE: cache };
  const yamlFiles = readdirSync(registry, { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.ya?ml$/.test(path))
    .map((path) => join(registry, path));
  // The newest version of a plug-in, so that its page, the lists and the search all change.
  const entry = yamlFiles
    .filter((path) => path.endsWith('meta.yaml'))
    .sort()
    .at(-1);

  async function build(): Promise<Build> {
    settleDisk();
    const run = await measure(
      [
        '--import',
        './scripts/bench/phases.js',
        COMMAND,
        'build',
        registry,
        '--out',
        out,
        '--offline',
      ],
      env,
    );
    return {
      ...run,
      written: filesWritten(run.stdout),
      phases: JSON.parse(run.stdout.trim().split('\n').at(-1) ?? '') as Build['phases'],
    };
  }

  const all = {
    floor: [] as Measured[],
    cold: [] as Build[],
    unchanged: [] as Build[],
    edited: [] as Build[],
  };
  for (let run = 0; run < runs; run++) {
    for (const path of [cache, out]) rmSync(path, { recursive: true, force: true });
    if (existsSync(downloads)) cpSync(downloads, cache, { recursive: true });
    all.cold.push(await build());
    all.unchanged.push(await build());
    if (run === 0) await prepareFloor(job, { registry, out, yamlFiles, env });
    if (entry) {
      writeFileSync(
        entry,
        readFileSync(entry, 'utf8').replace(/^description: ["']?/m, '$&Edited '),
      );
      all.edited.push(await build());
    }
    settleDisk();
    all.floor.push(await measure(['scripts/bench/floor.js', job, join(job, 'out')]));
    rmSync(join(job, 'out'), { recursive: true });
  }
  rmSync(job, { recursive: true });
  const middle = <Run extends Measured>(items: Run[]) => median(items, (it) => it.seconds);
  return {
    floor: middle(all.floor),
    cold: middle(all.cold),
    unchanged: middle(all.unchanged),
    edited: entry ? middle(all.edited) : undefined,
  };
}

/** Gives the floor its output as one file, so that it pays for writing and next to nothing for reading. */
async function prepareFloor(
  job: string,
  {
    registry,
    out,
    yamlFiles,
    env,
  }: { registry: string; out: string; yamlFiles: string[]; env: Record<string, string> },
): Promise<void> {
  const { catalog, registry: read } = await loadAndResolve(registry);
  const manifest = parseManifest(readFileSync(join(out, paths.manifest), 'utf8'));
  if (!catalog || !manifest) throw new Error(`${registry} did not build.`);
  const plugins = await withStore(read.refresh, { env, offline: true }, (store) =>
    attachContents(catalog.plugins, { store, report: () => undefined }),
  );
  mkdirSync(job);
  const outputs = [...manifest.files.map(({ path }) => path), paths.manifest].map((path) => {
    const bytes = readFileSync(join(out, path));
    appendFileSync(join(job, 'bytes'), bytes);
    return [path, bytes.length];
  });
  writeFileSync(
    join(job, 'job.json'),
    JSON.stringify({ yamlFiles, outputs, records: toSearchRecords({ ...catalog, plugins }) }),
  );
}
