import { appendFileSync, chmodSync, cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DOCUMENTED } from '../support/archives.js';
import { codeServer } from '../support/code-server.js';
import { COMMAND, pegboard, run } from '../support/command.js';
import { snippetAt } from '../support/connect-page.js';
import { following } from '../support/curated.js';
import {
  folderWith,
  PROJECT,
  readFiles,
  readJson,
  readText,
  writeFiles,
} from '../support/files.js';
import { OWN_PLATFORM, servedAt } from '../support/for-editors.js';
import { data } from '../support/shared-data.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { startServer } from '../support/stand-ins/server.js';

/** A shell that has the command, and a `code` with these extensions. */
function shellWith(extensions = '') {
  const bin = folderWith({
    pegboard: `#!/bin/sh\nexec "${process.execPath}" "${COMMAND}" "$@"`,
    code: `#!/bin/sh\nprintf '${extensions}'`,
  });
  for (const name of ['pegboard', 'code']) chmodSync(join(bin, name), 0o755);
  return async (cwd, script, env) => {
    const result = await run('bash', ['-ec', script], {
      cwd,
      env: { PATH: `${bin}:${process.env.PATH}`, ...env },
    });
    expect(result.code, result.stderr).toBe(0);
    return result.stdout;
  };
}
const COMMIT = 'git add -A && git -c user.name=Test -c user.email=test@example.com commit -qm Test';

test("the README's commands lead from a real list to an install in code-server, past all that Open VSX lacks", async () => {
  const ids = readJson(data('openvsx-sync/openvsx-sync.json')).map(({ id }) => id);
  const [absent, [app, pack, native, withdrawn, ...plain]] = [ids.slice(0, 3), ids.slice(4)];
  const platforms = ['darwin-arm64', OWN_PLATFORM, 'win32-x64'];
  const openvsx = await startOpenVsx();
  for (const id of [ids[3], withdrawn, ...plain]) openvsx.publish(`${id}@1.0.0`, DOCUMENTED);
  for (const id of plain.slice(0, 10))
    for (const platform of platforms) openvsx.publish(`${id}@1.1.0`, { platform });
  openvsx.publish(`${withdrawn}@2.0.0`, { lacks: 'metadata' });
  for (const platform of platforms)
    openvsx.publish(`${native}@1.0.0`, { platform, lacks: platform === 'win32-x64' && 'download' });
  openvsx.publish(`${app}@1.0.0`, {
    extensionDependencies: [native, 'acme.base'],
    extensionPack: ['acme.lost'],
  });
  openvsx.publish(`${pack}@1.0.0`, { extensionPack: [app, 'acme.lost', absent[0]] });
  openvsx.publish('acme.base@1.0.0');

  const [init, list, ...steps] = /^pegboard init [^`]*/m
    .exec(readText(PROJECT, 'README.md'))[0]
    .trim()
    .split('\n');
  expect(steps.map((it) => it.replace(/ *#.*/, ''))).toEqual(
    ['import extensions.txt', 'refresh', 'build --mirror', 'serve'].map((it) => `pegboard ${it}`),
  );
  const [cwd, shell] = [folderWith(), shellWith(ids.join('\\n'))];
  const registry = (await shell(cwd, `${init}\n${list}\npwd`)).trim().split('\n').at(-1);
  appendFileSync(join(registry, 'pegboard.yaml'), `openvsx: ${openvsx.url}\n`);
  await shell(registry, steps[0]);
  const refreshed = await pegboard(['refresh'], {
    cwd: registry,
    env: { PEGBOARD_CACHE: folderWith() },
  });
  const reported = refreshed.stderr
    .split('\n')
    .filter((line) => /:\d+:\d+ (error|warning) /.test(line));
  const absences = [...absent, `${withdrawn} 2.0.0`, `${native} 1.0.0 for win32-x64`, 'acme.lost'];
  const mentions = (text) =>
    reported.filter((line) => line.replaceAll('/', '.').toLowerCase().includes(text.toLowerCase()));
  expect([refreshed.code, reported.length]).toEqual([1, absences.length]);
  expect(absences.map((it) => mentions(it).length)).toEqual(absences.map(() => 1));
  await shell(registry, steps[2], { PEGBOARD_CACHE: folderWith() });

  const { extensions } = readJson(registry, 'out/vscode/extensions.json');
  expect(extensions.map((it) => `${it.publisher}.${it.name}`).sort()).toEqual(
    [...ids.slice(3), 'acme.base'].sort(),
  );
  expect(extensions.flatMap((it) => it.builds)).toHaveLength(
    extensions.length + 10 * platforms.length + 1,
  );
  await openvsx.stop();
  const site = await servedAt(join(registry, 'out'));
  const editor = codeServer('1.139', await snippetAt(site, 'code-server settings'));
  await editor.run('--install-extension', app);
  expect(editor.installed()).toEqual(
    ['acme.base-1.0.0', `${app}-1.0.0`, `${native}-1.0.0-${OWN_PLATFORM}`]
      .map((it) => it.toLowerCase())
      .sort(),
  );
}, 180_000);

test('the scripts that 6b9a610 wrote still refresh in two shards, and propose to GitLab', async () => {
  const openvsx = await startOpenVsx();
  const ids = ['acme.a', 'acme.b', 'acme.c', 'acme.d', 'acme.gone'];
  for (const id of ids) openvsx.publish(`${id}@1.0.0`);
  const [main, shell] = [
    folderWith({
      ...readFiles(join(PROJECT, 'test/fixtures/workflows-with-scripts/gitlab')),
      ...following(...ids),
      'pegboard.yaml': `openvsx: ${openvsx.url}\n`,
    }),
    shellWith(),
  ];
  await shell(
    main,
    `pegboard refresh && echo 'block: acme.gone' >>pegboard.yaml && git init -q && ${COMMIT}`,
  );
  for (const id of ids) openvsx.publish(`${id}@2.0.0`, { extensionDependencies: ['acme.base'] });
  openvsx.publish('acme.base@1.0.0');

  const [gatherer, ...shards] = [0, 1, 2].map(() => folderWith());
  for (const checkout of [gatherer, ...shards]) cpSync(main, checkout, { recursive: true });
  for (const [index, checkout] of shards.entries()) {
    await shell(checkout, `bash .pegboard/refresh.sh shard ${index + 1} 2`);
    writeFiles(join(gatherer, 'refresh-parts'), readFiles(join(checkout, 'refresh-parts')));
  }
  await shell(gatherer, 'bash .pegboard/refresh.sh gather');
  await shell(main, 'pegboard refresh');
  expect(readFiles(join(gatherer, 'lock'))).toEqual(readFiles(join(main, 'lock')));
  expect(readText(gatherer, 'refresh-report.md')).toContain('acme/base');

  const open = [];
  const gitlab = await startServer(() => ({ json: open }));
  const remote = folderWith();
  const env = {
    REFRESH_TOKEN: 'secret',
    CI_PROJECT_URL: `${remote}/r`,
    CI_API_V4_URL: gitlab.url,
    CI_PROJECT_ID: '7',
    CI_SERVER_HOST: 'example.com',
    CI_DEFAULT_BRANCH: 'main',
  };
  const propose = () => shell(gatherer, 'bash .pegboard/propose.sh lock refresh-report.md', env);
  await shell(remote, 'git init -q --bare r.git');
  await propose();
  open.push({ iid: 3 });
  rmSync(join(gatherer, 'lock/acme/a.json'));
  await propose();
  expect(
    gitlab.requests
      .filter((it) => it.method !== 'GET')
      .map((it) => [it.method, it.path, it.headers['private-token']]),
  ).toEqual([
    ['POST', '/projects/7/merge_requests', 'secret'],
    ['PUT', '/projects/7/merge_requests/3', 'secret'],
  ]);
  expect(await shell(remote, 'git -C r.git ls-tree -r --name-only pegboard/refresh')).toContain(
    'lock/acme/base.json',
  );
});
