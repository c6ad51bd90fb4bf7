// Two weeks of nightly runs of the command, against a real Gitea.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { block, init } from '../../src/index.ts';
import { codeServer } from '../support/code-server.js';
import { buildWithCommand, pegboard, startPegboard } from '../support/command.js';
import { snippetAt } from '../support/connect-page.js';
import { statesIn } from '../support/decided.js';
import { folderWith, readFiles, readJson, readText, writeFiles } from '../support/files.js';
import { servedAt } from '../support/for-editors.js';
import { cloneOf } from '../support/git.js';
import { startGitea } from '../support/gitea.js';
import { advisoryOn, approving, BRANCH, registryAt } from '../support/nightly.js';
import { PLAIN, running, SPAWNING } from '../support/reviewed.js';

test(
  'two weeks of nights lose no commit of a person, and an editor installs the result',
  { timeout: 480_000 },
  async () => {
    const gitea = await startGitea();
    const { api, open } = gitea;
    const { openvsx, push } = await registryAt(gitea, { mirror: true });
    const [people, logs] = [[], []];
    let main = 'main';
    const statesOn = (branch) => statesIn(cloneOf(gitea.address, '-b', branch).path);
    const tipOf = (branch) =>
      cloneOf(gitea.address)(
        'for-each-ref',
        '--format=%(objectname)',
        `refs/remotes/origin/${branch}`,
      );
    const rules = (fields) =>
      api('branch_protections', 'POST', { rule_name: main, enable_push: true, ...fields });
    /** Gitea takes a moment to see that a pull request can be merged. */
    const mergeByHand = async () => {
      const [{ number }] = await open('pulls');
      await vi.waitFor(() => api(`pulls/${number}/merge`, 'POST', { Do: 'merge' }), {
        timeout: 30_000,
        interval: 500,
      });
    };

    /** A shallow checkout whose origin has no login, after its refresh. */
    async function refreshed() {
      const checkout = cloneOf(gitea.address, '--depth', '1');
      checkout('remote', 'set-url', 'origin', `${gitea.url}/acme/registry.git`);
      const env = { PEGBOARD_CACHE: folderWith(), PEGBOARD_FORGE_TOKEN: gitea.token };
      await pegboard(['refresh'], { cwd: checkout.path, env });
      return { checkout, env };
    }
    async function night(...args) {
      const { checkout, env } = await refreshed();
      const { code, stdout, stderr } = await pegboard(['propose', '--forge', 'gitea', ...args], {
        cwd: checkout.path,
        env,
      });
      logs.push(
        stdout,
        stderr,
        ...Object.values(readFiles(checkout.path)),
        ...Object.values(readFiles(env.PEGBOARD_CACHE)),
      );
      const said = /^(Opened|Updated|Merged|Nothing was pushed|There is nothing( left)?)/m.exec(
        stdout,
      )?.[0];
      return [code, said ?? stderr, ...(stderr.match(/(?<=\[)[-a-z]+(?=\]$)/gm) ?? [])].join(', ');
    }

    // 1, 2: quiet.
    expect([await night('--merge'), await night('--merge')]).toEqual(
      Array(2).fill('0, There is nothing'),
    );

    // 3: a dull update merges itself.
    openvsx.publish('acme.app@1.1.0', PLAIN);
    expect(await night('--merge')).toBe('0, Merged');
    expect([await statesOn(main), tipOf(BRANCH)]).toEqual([
      { 'acme/app': '1.1.0', 'acme/tool': '1.0.0' },
      '',
    ]);

    // 4, 5: the branch's rules want a review, so one that waits stays open. It mentions no one.
    await rules({ required_approvals: 1 });
    openvsx.publish(
      'acme.tool@1.1.0',
      running(`${SPAWNING.files['main.js']} // @acme #1`, { uploader: '@acme' }),
    );
    openvsx.publish('acme.app@1.2.0', PLAIN);
    expect(await night('--merge')).toBe('0, Opened, not-merged');
    const [{ body }] = await open('pulls');
    expect(body).toContain('@acme');
    const html = await (
      await fetch(`${gitea.url}/api/v1/markdown/raw`, {
        method: 'POST',
        body,
        headers: { authorization: `token ${gitea.token}` },
      })
    ).text();
    expect(html).not.toMatch(/class="mention"|ref-issue/);
    const proposed = tipOf(BRANCH);
    expect([await night(), tipOf(BRANCH)]).toEqual(['0, Nothing was pushed', proposed]);
    await api(`branch_protections/${main}`, 'DELETE');

    // 6: people approve and block on the branch, and the default branch moves on.
    people.push(
      await push(BRANCH, approving('acme.tool@1.1.0')),
      await push(BRANCH, (path) => block(path, 'acme.app@1.2.0')),
      await push(main, { 'README.md': 'Ours.' }),
    );
    openvsx.publish('acme.tool@1.1.1', SPAWNING);
    expect(await night('--merge')).toBe('0, Updated, not-merged');
    await mergeByHand();
    expect(await statesOn(main)).toEqual({
      'acme/app': '1.1.0; 1.2.0 blocked',
      'acme/tool': '1.1.0; 1.1.1 review',
    });

    // 7, 8: what still waits is in one issue, until it is approved.
    expect(await night('--merge')).toBe('0, There is nothing');
    expect((await open('issues')).map((it) => it.body)).toEqual([
      expect.stringContaining('acme/tool@1.1.1'),
    ]);
    people.push(await push(main, approving('acme.tool@1.1.1')));
    expect([await night('--merge'), await open('issues')]).toEqual(['0, There is nothing', []]);

    // 9, 10: upstream withdraws what is proposed.
    openvsx.publish('acme.app@1.3.0', PLAIN);
    expect(await night()).toBe('0, Opened');
    openvsx.withdraw('acme.app@1.3.0');
    expect([await night(), await open('pulls'), tipOf(BRANCH)]).toEqual([
      '0, There is nothing left',
      [],
      '',
    ]);

    // 11: an advisory, which the run is red for.
    people.push(await push(main, advisoryOn('acme.app', '1.1.0')));
    expect(await night()).toBe('1, Opened, advisory');
    expect((await open('pulls'))[0].title).toMatch(/^Advisory: .*acme\.app/);

    // 12: another branch becomes the default.
    await api('branches', 'POST', { new_branch_name: 'trunk' });
    await api('', 'PATCH', { default_branch: (main = 'trunk') });
    expect(await night('--merge')).toBe('0, Merged');

    // 13, 14: a run is killed between its push and its pull request, and the next completes the work.
    openvsx.publish('acme.tool@1.2.0', SPAWNING);
    const { checkout, env } = await refreshed();
    const bin = folderWith();
    writeFiles(bin, {
      git: `#!/bin/sh\nPATH='${process.env.PATH}' git "$@" || exit\n[ "$1" != push ] || kill -9 $PPID\n`,
    });
    chmodSync(join(bin, 'git'), 0o755);
    const killed = startPegboard(['propose', checkout.path, '--forge', 'gitea'], {
      env: { ...env, PATH: `${bin}:${process.env.PATH}` },
    });
    expect([(await killed.exited)[1], await open('pulls'), tipOf(BRANCH)]).toEqual([
      'SIGKILL',
      [],
      expect.stringMatching(/^\w{40}$/),
    ]);
    expect(await night('--merge')).toBe('0, Merged');

    const final = cloneOf(gitea.address);
    expect(final('rev-list', 'HEAD').split('\n')).toEqual(expect.arrayContaining(people));
    expect(logs.filter((it) => it.includes(gitea.token))).toEqual([]);
    const revision = final('rev-parse', 'HEAD');
    const out = await buildWithCommand(final.path, ['--revision', revision], { env });
    expect(readJson(out, 'pegboard-manifest.json').revision).toBe(revision);
    const editor = codeServer(
      '1.139',
      await snippetAt(await servedAt(out), 'code-server settings'),
    );
    await editor.run('--install-extension', 'acme.tool', '--install-extension', 'acme.app');
    expect(editor.installed()).toEqual(['acme.app-1.0.0', 'acme.tool-1.2.0']);
  },
);

test("with the example's code owners, an update merges itself and an approval does not merge unreviewed", async () => {
  const gitea = await startGitea();
  const { openvsx, push } = await registryAt(gitea, {
    prepare(path) {
      init(path, { ci: 'gitea' });
      const example = readText(path, '.pegboard/CODEOWNERS.example');
      writeFiles(path, { CODEOWNERS: example.replaceAll('@example/security', '@acme') });
    },
  });
  const rules = { rule_name: 'main', block_on_official_review_requests: true };
  await gitea.api('branch_protections', 'POST', rules);
  openvsx.publish('acme.tool@1.1.0', SPAWNING);
  const checkout = cloneOf(gitea.address);
  const options = { cwd: checkout.path, env: { PEGBOARD_FORGE_TOKEN: gitea.token } };
  await pegboard(['refresh'], options);
  const { stdout } = await pegboard(['propose', '--forge', 'gitea', '--merge'], options);
  expect(stdout).toMatch(/^Merged /m);

  await gitea.api('branches', 'POST', { new_branch_name: 'approval' });
  await push('approval', approving('acme.tool@1.1.0'));
  const post = (path, body) =>
    fetch(`${gitea.url}/api/v1/repos/acme/registry/${path}`, {
      method: 'POST',
      headers: { authorization: `token ${gitea.token}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
  const { number } = await (
    await post('pulls', { title: 'Approve', head: 'approval', base: 'main' })
  ).json();
  const merge = async () => (await post(`pulls/${number}/merge`, { Do: 'merge' })).text();
  const patience = { timeout: 30_000, interval: 500 };
  await vi.waitFor(
    async () => expect(await merge()).toContain('official review requests'),
    patience,
  );
  await gitea.api(`pulls/${number}/reviews`, 'POST', { event: 'APPROVED' });
  // Gitea answers "try again later" while it checks the pull request anew.
  await vi.waitFor(async () => expect(await merge()).toBe(''), patience);
}, 120_000);
