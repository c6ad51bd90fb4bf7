import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildWithCommand, run } from '../support/command.js';
import { folderWith, hashFiles, PROJECT, readFiles, writeFiles } from '../support/files.js';
import { data } from '../support/shared-data.js';

const INSTALL_TIMEOUT_MS = 360_000;
const TSC = join(PROJECT, 'node_modules/typescript/bin/tsc');

async function succeed(program, args, cwd) {
  const { code, stdout, stderr } = await run(program, args, { cwd });
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

describe.each([
  ['npm pack', process.env.PEGBOARD_TARBALL],
  ['a git URL, at the last commit', `git+${pathToFileURL(PROJECT)}`],
])('installed from %s', (_, source) => {
  let app;
  beforeAll(async () => {
    expect(source, 'Run this suite through .ci/run, which packs the tarball.').toBeDefined();
    app = folderWith({ 'package.json': '{ "private": true, "type": "module" }' });
    await succeed('npm', ['install', '--prefer-offline', source], app);
  }, INSTALL_TIMEOUT_MS);

  test('builds the real registry, site and search included, as the other suites saw it', async () => {
    await succeed(join(app, 'node_modules/.bin/pegboard'), ['build', data('che-7.18.2')], app);
    const files = hashFiles(join(app, 'out'));
    expect(Object.keys(files)).toEqual(
      expect.arrayContaining(['plugin/redhat/java/index.html', 'pagefind/pagefind-entry.json']),
    );
    expect(files).toEqual(hashFiles(await buildWithCommand(data('che-7.18.2'))));
  });

  test("brings neither Astro nor a Node of its own, and nothing that rules out the user's Node", async () => {
    expect(['astro', 'node'].filter((name) => existsSync(join(app, 'node_modules', name)))).toEqual(
      [],
    );
    await succeed('npm', ['ci', '--dry-run', '--engine-strict', '--ignore-scripts'], app);
  });

  test('carries no path of the machine that compiled it', () => {
    const code = Object.values(readFiles(join(app, 'node_modules/pegboard-registry/dist'))).join(
      '',
    );
    expect(code).not.toContain(`${PROJECT}/`);
    expect(code).not.toContain('git-clone');
  });

  test('has a typed client that loads nothing of the generator or of Node', async () => {
    writeFiles(app, {
      'client.ts': `import { RegistryClient, type PluginRow } from 'pegboard-registry/client';
        const fetch = async () => new Response('{"plugins":[{"id":"a/b"}]}');
        const rows: PluginRow[] = await new RegistryClient('https://example.com', { fetch }).list();
        console.log(rows[0]?.id);`,
      'hooks.js': `export const load = (url, context, next) => (console.error(url), next(url, context));`,
    });
    await succeed(process.execPath, [TSC, '--strict', '--module', 'nodenext', 'client.ts'], app);
    const { stdout, stderr } = await run(
      process.execPath,
      ['--no-warnings', '--loader', './hooks.js', 'client.js'],
      { cwd: app },
    );
    const parts = stderr.match(
      /^node:\w+|(?<=node_modules\/(pegboard-registry\/dist\/)?)(?!pegboard-)[-.\w]+/gm,
    );
    expect([stdout, [...new Set(parts)].sort()]).toEqual([
      'a/b\n',
      ['client.js', 'fastest-levenshtein', 'formats', 'model', 'plan', 'semver', 'util'],
    ]);
  });

  test('is a library with types', async () => {
    writeFiles(app, {
      'use.ts': `import { check, type Problem } from 'pegboard-registry';
        const { catalog, problems } = await check(${JSON.stringify(data('che-7.18.2'))});
        const first: Problem | undefined = problems[0];
        // @ts-expect-error: proves that the types are not "any".
        const wrong: number | undefined = first?.code;
        console.log(catalog?.plugins.length, wrong);`,
    });
    await succeed(process.execPath, [TSC, '--strict', '--module', 'nodenext', 'use.ts'], app);
    expect(await succeed(process.execPath, ['use.js'], app)).toBe('61 unknown-key\n');
  });
});
