import { execFileSync } from 'node:child_process';
import { readFileSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { extract } from 'tar';
import { beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { pegboard, run } from '../support/command.js';
import { entries } from '../support/entries.js';
import { folderWith, hashFiles, PROJECT, readJson, readText } from '../support/files.js';

const INSTALL_TIMEOUT_MS = 360_000;
const TARBALL = '.pegboard/pegboard.tgz';

let npmSettings;
beforeAll(() => {
  // Dependencies come from this machine's registry. One cache spares each job the same downloads.
  const passed = ['registry', 'cafile'].map((key) => [
    `npm_config_${key}`,
    String(execFileSync('npm', ['config', 'get', key])).trim(),
  ]);
  npmSettings = {
    ...Object.fromEntries(passed.filter(([, value]) => value !== 'null')),
    npm_config_cache: folderWith(),
    npm_config_prefer_offline: 'true',
    npm_config_update_notifier: 'false',
    npm_config_loglevel: 'http',
  };
});

async function registryFor(ci) {
  const cwd = folderWith(entries('acme/tool/1.0.0'));
  expect((await pegboard(['init', '--ci', ci], { cwd })).code).toBe(0);
  return cwd;
}

/** Runs scripts as a new runner would: with an empty home, and nothing installed. */
function runner(cwd, variables = {}) {
  const [home, prefix] = [folderWith(), folderWith()];
  const env = {
    ...npmSettings,
    HOME: home,
    PATH: `${prefix}/bin:${process.env.PATH}`,
    npm_config_userconfig: join(home, '.npmrc'),
    npm_config_prefix: prefix,
    PEGBOARD_PACKAGE: undefined,
    ...variables,
  };
  async function shell(script) {
    const result = await run('bash', ['-ec', script], { cwd, env });
    expect(result.code, result.stderr).toBe(0);
    return result;
  }
  return { prefix, shell };
}

/** A job's install step, with the variables that GitHub would give it. */
function githubInstall(cwd, file, job, secrets = {}) {
  const workflow = parse(readText(cwd, '.github/workflows', file));
  const filled = Object.entries(workflow.env).map(([name, value]) => [
    name,
    value.replace(/\$\{\{ secrets\.(\w+) \}\}/, (_, key) => secrets[key] ?? ''),
  ]);
  return {
    script: workflow.jobs[job].steps.find((step) => step.run?.includes('install.sh')).run,
    variables: { ...Object.fromEntries(filled), PEGBOARD_CACHE: folderWith() },
  };
}

function gitlabInstall(cwd, file) {
  const { default: defaults, variables } = parse(readText(cwd, file));
  return {
    script: defaults.before_script.join('\n'),
    variables: { ...variables, PEGBOARD_CACHE: folderWith() },
  };
}

test.each([
  ['check.yml', 'check', 'github', githubInstall],

  ['.gitlab-ci.yml', 'default', 'gitlab', gitlabInstall],
])(
  '%s installs a working Pegboard in "%s", with the dependencies of our lock file, and never asks a registry for its name',
  async (file, job, ci, installOf) => {
    const cwd = await registryFor(ci);
    const { script, variables } = installOf(cwd, file, job);
    const { prefix, shell } = runner(cwd, variables);
    const requests = (await shell(script)).stderr.match(/https?:\/\/\S+/g);
    const { packages } = readJson(PROJECT, 'package-lock.json');
    const tested = Object.entries(packages).map(
      ([path, { version }]) => `${basename(path)}-${version}.tgz`,
    );
    const fetched = requests.map((url) => basename(url));
    expect(fetched).toContain(`commander-${packages['node_modules/commander'].version}.tgz`);
    expect(fetched.filter((it) => it.endsWith('.tgz') && !tested.includes(it))).toEqual([]);
    expect(requests.filter((url) => /pegboard|\/security\//.test(url))).toEqual([]);

    expect((await shell('command -v pegboard')).stdout).toBe(`${prefix}/bin/pegboard\n`);
    await shell(`pegboard build . --offline && pegboard init again --ci ${ci}`);
    const files = hashFiles(cwd);
    expect(files).toHaveProperty(['out/plugin/acme/tool/index.html']);
    expect(files[`again/${TARBALL}`]).toBe(files[TARBALL]);
  },
  INSTALL_TIMEOUT_MS,
);

test(
  'the secret PEGBOARD_PACKAGE takes the place of the tarball',
  async () => {
    const cwd = await registryFor('github');
    const other = join(folderWith(), 'another one.tgz');
    renameSync(join(cwd, TARBALL), other);
    const { script, variables } = githubInstall(cwd, 'check.yml', 'check', {
      PEGBOARD_PACKAGE: other,
    });
    const { prefix, shell } = runner(cwd, variables);
    await shell(`${script}\n"${prefix}/bin/pegboard" check .`);
  },
  INSTALL_TIMEOUT_MS,
);

test('the tarball holds what npm packs, with no script and nothing of this machine', async () => {
  const packed = process.env.PEGBOARD_TARBALL;
  expect(packed, 'Run this suite through .ci/run, which packs the tarball.').toBeDefined();
  const [ours, npms] = [join(await registryFor('github'), TARBALL), packed].map((file) => {
    const cwd = folderWith();
    extract({ file, cwd, strip: 1, sync: true });
    return cwd;
  });
  const withoutManifest = (folder) => ({ ...hashFiles(folder), 'package.json': '' });
  expect(withoutManifest(ours)).toEqual(withoutManifest(npms));
  expect(readJson(ours, 'package.json')).toEqual({
    ...readJson(npms, 'package.json'),
    scripts: undefined,
    devDependencies: undefined,
    allowScripts: undefined,
  });
  const local = [`${PROJECT}/`, new URL(npmSettings.npm_config_registry).host];
  const revealing = Object.keys(hashFiles(ours)).filter((path) =>
    local.some((text) => readFileSync(join(ours, path)).includes(text)),
  );
  expect(revealing).toEqual([]);
});
