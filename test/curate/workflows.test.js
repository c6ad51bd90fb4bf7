import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { init } from '../../src/index.ts';
import { run } from '../support/command.js';
import { curated, following } from '../support/curated.js';
import { folderWith, listFiles, PROJECT, readText } from '../support/files.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

function started(ci, path = folderWith()) {
  init(path, { ci });
  return path;
}

/** The steps of each job that refreshes or builds. */
function fetchingJobs(path) {
  const folder = join(path, '.github/workflows');
  return listFiles(folder)
    .flatMap((name) => Object.values(parse(readText(folder, name)).jobs))
    .map(({ steps = [] }) => steps)

    .filter((steps) => steps.some(({ env }) => env?.OPENVSX_TOKEN));
}

async function succeed(script, cwd, env) {
  const { code, stderr } = await run('bash', ['-ec', script], { cwd, env });
  expect(code, stderr).toBe(0);
}

describe.each([
  ['from init', () => started('github'), 4, 3],
  ["of Pegboard's own repository", () => PROJECT, 2, 2],
])('the GitHub workflows %s', (_, folder, jobCount, cacheCount) => {
  test('store a cache only for a new lock, and trim it first', () => {
    const caching = fetchingJobs(folder()).filter((steps) =>
      steps.some(({ uses }) => uses?.startsWith('actions/cache')),
    );
    expect(caching).toHaveLength(cacheCount);
    for (const steps of caching) {
      const [restore, save] = steps.filter(({ uses }) => uses?.startsWith('actions/cache'));
      expect(restore.with.key.replace('${{ matrix.shard }}', '1')).toMatch(
        /^[-\w]+\$\{\{ hashFiles\('(registry\/)?lock\/\*\*'\) \}\}$/,
      );
      const trim = steps.findIndex((step) => step.run?.includes('trim-cache.sh'));
      expect(trim).toBeGreaterThan(steps.findIndex(({ env }) => env?.OPENVSX_TOKEN));
      if (!save) continue;
      expect(steps.indexOf(save)).toBeGreaterThan(trim);
      expect(save.if).toContain(`steps.${restore.id}.outputs.cache-hit != 'true'`);
      expect(save.with.key).toBe(`\${{ steps.${restore.id}.outputs.cache-primary-key }}`);
    }
  });

  test("take the user's token, and logins that stay text and outside the checkout", async () => {
    const cwd = folder();
    expect(fetchingJobs(cwd)).toHaveLength(jobCount);
    for (const steps of fetchingJobs(cwd)) {
      const fetching = steps.findIndex(({ env }) => env?.OPENVSX_TOKEN);
      expect(steps[fetching].env).toMatchObject({
        GITHUB_TOKEN: '${{ github.token }}',
        PEGBOARD_GITHUB_TOKEN: '${{ secrets.PEGBOARD_GITHUB_TOKEN }}',
      });
      const step = steps.slice(0, fetching).find(({ env }) => env?.PEGBOARD_NETRC);
      const temp = folderWith();
      const runner = { RUNNER_TEMP: temp, GITHUB_ENV: join(temp, 'env') };
      await succeed(step.run, cwd, { ...runner, PEGBOARD_NETRC: '' });
      expect(listFiles(temp)).toEqual([]);

      const logins = 'machine a.example.com\nlogin me password $(id)"%s\\n';
      await succeed(step.run, cwd, { ...runner, PEGBOARD_NETRC: logins });
      const [, file] = /^NETRC=(.*)\n$/.exec(readText(temp, 'env'));
      expect([readText(file), statSync(file).mode & 0o777]).toEqual([`${logins}\n`, 0o600]);
    }
  });
});

test.each([
  ['github', 'out', (path) => fetchingJobs(path).flatMap((steps) => steps.map((step) => step.run))],
  [
    'gitlab',
    'public',
    (path) => {
      const { refresh, pages } = parse(readText(path, '.gitlab-ci.yml'));
      return [...pages.script, ...refresh.after_script];
    },
  ],
])(
  'night after night, the cache on %s holds only mirrored archives',
  async (ci, out, scriptsOf) => {
    const openvsx = await startOpenVsx();
    const registry = curated(following('acme.a'), { openvsx, mirror: true });
    const { path, env } = registry;
    const [afterBuild, afterRefresh] = scriptsOf(started(ci, path)).filter((it) =>
      it?.includes('trim-cache.sh'),
    );
    const archives = () => readdirSync(join(env.PEGBOARD_CACHE, 'archives'));
    const counts = [];
    for (const night of [1, 2, 3]) {
      if (night === 3) registry.configure({ block: ['acme.a@1.0.0', 'acme.a@2.0.0'] });
      openvsx.publish(`acme.a@${night}.0.0`);
      await registry.refresh();
      await registry.build({ out: join(path, out) });
      await succeed(afterBuild, path, env);
      counts.push(archives().length);
    }
    expect(counts).toEqual([1, 2, 1]);

    await succeed(afterRefresh, path, env);
    expect((await registry.refresh()).problems).toEqual([]);
    expect(archives()).toEqual([]);
  },
);
