// A registry of real size: the archives of harmless packages, dropped in under `review: changes`.
import { copyFileSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { COMMAND, measure, median, NODE, type Measured } from './measure.ts';

const SETTINGS = 'review: changes\n';

/** Each command in seconds, beside a rebuild after one block. */
export async function measureRealRegistry(
  folder: string,
  archives: readonly string[],
  runs: number,
) {
  const [registry, cache, out] = ['registry', 'cache', 'out'].map((it) => join(folder, it)) as [
    string,
    string,
    string,
  ];
  const env = { PEGBOARD_CACHE: cache };
  mkdirSync(join(registry, 'plugins'), { recursive: true });
  for (const archive of archives)
    copyFileSync(archive, join(registry, 'plugins', basename(archive)));
  const run = (...args: string[]) => measure([COMMAND, ...args], env);
  function reset(): void {
    writeFileSync(join(registry, 'pegboard.yaml'), SETTINGS);
    for (const name of ['reviews', 'review-records'])
      rmSync(join(registry, name), { recursive: true, force: true });
  }
  async function middle(once: () => Promise<Measured>): Promise<Measured> {
    const all: Measured[] = [];
    for (let index = 0; index < runs; index++) {
      reset();
      all.push(await once());
    }
    return median(all, (it) => it.seconds);
  }

  const oneCore = await middle(() => {
    rmSync(cache, { recursive: true, force: true });
    return measure(
      ['--cpu-list', firstCore(), NODE, COMMAND, 'check', registry],
      env,
      '/usr/bin/taskset',
    );
  });
  const firstReading = await middle(() => {
    rmSync(cache, { recursive: true, force: true });
    return run('check', registry);
  });
  const { plugins } = JSON.parse((await run('list', registry, '--format', 'json')).stdout) as {
    plugins: { id: string; latest: string | null }[];
  };
  const release =
    plugins.flatMap(({ id, latest }) => (latest ? `${id}@${latest}` : [])).at(-1) ?? '';
  const build = () => run('build', registry, '--out', out);
  const rebuild = await middle(async () => {
    await build();
    await run('block', release, '--registry', registry);
    return build();
  });
  const commands = {
    list: await middle(() => run('list', registry)),
    check: await middle(() => run('check', registry)),
    review: await middle(() => run('review', '--registry', registry)),
    approve: await middle(() =>
      run('approve', release, '--by', 'A curator', '--registry', registry),
    ),
    'block, empty cache': await middle(() => {
      rmSync(cache, { recursive: true, force: true });
      return run('block', release, '--registry', registry);
    }),
  };
  const megabytes = archives.reduce((sum, it) => sum + statSync(it).size, 0) / 1e6;
  return { megabytes, oneCore, firstReading, rebuild, commands };
}

function firstCore(): string {
  return /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1] ?? '0';
}
