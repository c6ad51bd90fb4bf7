// The workflows that `init` writes, executed. Gitea is real; GitHub, GitLab and the actions are stand-ins.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { block } from '../../src/index.ts';
import { pegboard } from '../support/command.js';
import { statesIn } from '../support/decided.js';
import { PROJECT, readFiles, readJson, writeFiles } from '../support/files.js';
import { cloneOf } from '../support/git.js';
import { startGitea } from '../support/gitea.js';
import { approving, BRANCH, registryAt } from '../support/nightly.js';
import { PLAIN, SPAWNING } from '../support/reviewed.js';
import { act, gitlabPipeline } from '../support/runners.js';
import { startForge } from '../support/stand-ins/forge.js';

vi.setConfig({ testTimeout: 400_000 });

/** These two lie in different shards of two. */
const IDS = ['acme.tool', 'acme.lint'];

async function started(kind) {
  const forge = kind === 'gitea' ? await startGitea() : await startForge(kind);
  const prepare = (path) => pegboard(['init', path, '--ci', kind]);
  const registry = await registryAt(forge, { ids: IDS, mirror: true, prepare });
  return {
    ...registry,
    forge,
    onMain: () => statesIn(cloneOf(forge.address).path),
    /** The newer release of the second needs a new dependency, and so waits. */
    update() {
      registry.openvsx.publish('acme.base@1.0.0');
      registry.openvsx.publish('acme.tool@1.2.0', PLAIN);
      registry.openvsx.publish('acme.lint@1.1.0', {
        ...SPAWNING,
        extensionDependencies: ['acme.base'],
      });
    },
    /** A person's branch that blocks acme.lint. It gives the commit that it starts from. */
    async openBranch() {
      const git = cloneOf(forge.address);
      const base = git('rev-parse', 'HEAD');
      await block(git.path, 'acme.lint');
      git.commit();
      git('push', 'origin', 'HEAD:refs/heads/topic');
      return base;
    },
  };
}

const AFTER_UPDATE = {
  'acme/base': 'none; 1.0.0 review',
  'acme/lint': '1.0.0; 1.1.0 review',
  'acme/tool': '1.2.0',
};
const offeredIn = (out) =>
  readJson(out, 'vscode/extensions.json').extensions.map(
    ({ name, builds }) => `${name} ${builds[0].version}`,
  );
const expectExit = (expected, { code, log }) => expect(code, log).toBe(expected);

describe.each(['github', 'gitea'])('on %s', (kind) => {
  const vars = {
    PEGBOARD_MERGE: 'true',
    PEGBOARD_PAGES: 'true',
    PEGBOARD_DEPLOY: 'cp -r out "$STORE/deployed"',
  };

  test('the nightly run merges and deploys, in one job and in shards, and a pull request shows its diff', async () => {
    const { forge, openvsx, onMain, update, openBranch } = await started(kind);
    openvsx.publish('acme.tool@1.1.0', PLAIN);
    const alone = await act(forge, kind, 'refresh.yml', 'schedule', { vars });
    expectExit(0, alone);
    expect(existsSync(join(alone.store, 'artifacts'))).toBe(false);
    expect(offeredIn(join(alone.store, 'deployed'))).toEqual(['lint 1.0.0', 'tool 1.1.0']);
    expect(readJson(alone.store, 'deployed/pegboard-manifest.json').revision).toBe(
      cloneOf(forge.address)('rev-parse', 'HEAD'),
    );

    update();
    const sharded = await act(forge, kind, 'refresh.yml', 'schedule', {
      vars: { ...vars, PEGBOARD_SHARDS: '["1/2", "2/2"]' },
    });
    expectExit(0, sharded);
    expect(await onMain()).toEqual(AFTER_UPDATE);
    expect(offeredIn(join(sharded.store, 'deployed'))).toEqual(['lint 1.0.0', 'tool 1.2.0']);

    await openBranch();
    const payload = { pull_request: { head: { ref: 'topic' }, base: { ref: 'main' } } };
    const checked = await act(forge, kind, 'check.yml', 'pull_request', { payload });
    expectExit(0, checked);
    expect(checked.log).toContain('`acme/lint 1.0.0`: was published');
  });
});

test("GitHub's deploy refuses a private repository, and ships a block although an archive is lost", async () => {
  const { forge, openvsx, push } = await started('github');
  const deploy = (isPrivate) =>
    act(forge, 'github', 'deploy.yml', 'push', { payload: { repository: { private: isPrivate } } });
  const refused = await deploy(true);
  expect([refused.code, existsSync(join(refused.store, 'uploaded'))]).toEqual([1, false]);
  expect(refused.log).toContain('PEGBOARD_PAGES');

  await push('main', (path) => block(path, 'acme.lint'));
  openvsx.withdraw('acme.tool');
  const partial = await deploy(false);
  expectExit(1, partial);
  expect(offeredIn(join(partial.store, 'deployed'))).toEqual([]);
});

test("GitLab's pipelines refresh in one job and in shards, show a diff, and deploy only what may be public", async () => {
  const { forge, openvsx, onMain, update, openBranch } = await started('gitlab');
  openvsx.publish('acme.tool@1.1.0', PLAIN);
  expectExit(0, await gitlabPipeline(forge, 'schedule'));
  expect(forge.pulls()).toMatchObject([
    { state: 'open', body: expect.stringContaining('acme/tool 1.1.0') },
  ]);
  update();
  expectExit(
    0,
    await gitlabPipeline(forge, 'schedule', { PEGBOARD_SHARDS: 'true', PEGBOARD_MERGE: 'true' }),
  );
  expect([await onMain(), forge.issues().length]).toEqual([AFTER_UPDATE, 1]);

  const refused = await gitlabPipeline(forge, 'push', { CI_PROJECT_VISIBILITY: 'private' });
  expect([refused.code, refused.log]).toEqual([
    1,
    expect.stringContaining('> Without access control'),
  ]);
  const deployed = await gitlabPipeline(forge, 'push', { CI_PROJECT_VISIBILITY: 'public' });
  expectExit(0, deployed);
  expect(offeredIn(join(deployed.artifacts, 'pages/public'))).toEqual(['lint 1.0.0', 'tool 1.2.0']);

  const variables = { CI_MERGE_REQUEST_DIFF_BASE_SHA: await openBranch() };
  const checked = await gitlabPipeline(forge, 'merge_request_event', variables, 'topic');
  expectExit(0, checked);
  expect(checked.log).toMatch(/acme\/lint +1\.0\.0 +published +blocked/);
});

test('an edited workflow that calls the earlier scripts proposes through Pegboard after an upgrade', async () => {
  const forge = await startForge('gitlab');
  const earlier = readFiles(join(PROJECT, 'test/fixtures/workflows-with-scripts/gitlab'));
  const edited = String(earlier['.gitlab-ci.yml']).replace('# parallel: 4', 'parallel: 2');
  const { openvsx, push } = await registryAt(forge, {
    ids: IDS,
    prepare(path) {
      writeFiles(path, { ...earlier, '.gitlab-ci.yml': edited, '.pegboard/pegboard.tgz': '' });
      return pegboard(['init', path, '--upgrade']);
    },
  });
  const variables = { PEGBOARD_FORGE_TOKEN: '', REFRESH_TOKEN: forge.token };
  openvsx.publish('acme.lint@1.1.0', SPAWNING);
  expectExit(0, await gitlabPipeline(forge, 'schedule', variables));
  await push(BRANCH, approving('acme.lint@1.1.0'));
  openvsx.publish('acme.tool@1.1.0', PLAIN);
  expectExit(0, await gitlabPipeline(forge, 'schedule', variables));
  expect(await statesIn(cloneOf(forge.address, '-b', BRANCH).path)).toEqual({
    'acme/lint': '1.1.0',
    'acme/tool': '1.1.0',
  });
});
