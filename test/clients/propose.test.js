import { join } from 'node:path';
import markdownIt from 'markdown-it';
import { describe, expect, test } from 'vitest';
import { add, block, propose, refresh, remove } from '../../src/index.ts';
import { findForge } from '../../src/forge/find-forge.ts';
import { DAY } from '../support/clock.js';
import { codesOf } from '../support/curated.js';
import { statesIn } from '../support/decided.js';
import { folderWith, readFiles, writeFiles } from '../support/files.js';
import { cloneOf } from '../support/git.js';
import { advisoryOn, approving, BRANCH, registryAt } from '../support/nightly.js';
import { ALARMING, PLAIN, running, SPAWNING } from '../support/reviewed.js';
import { FORGE_TOKEN, startForge } from '../support/stand-ins/forge.js';

async function started(kind = 'github', settings) {
  const forge = await startForge(kind);
  const registry = await registryAt(forge, settings);
  const statesOn = (branch) => statesIn(cloneOf(forge.address, '-b', branch).path);
  const isOn = (branch, commit) => forge.bare('rev-list', branch).includes(commit);
  return { forge, statesOn, isOn, ...registry };
}

describe.each(['github', 'gitlab'])('on %s', (kind) => {
  test('one pull request is opened, left alone, updated and closed', async () => {
    const { forge, openvsx, night } = await started(kind);
    expect(await night()).toMatchObject({ outcome: 'none', problems: [] });
    openvsx.publish('acme.tool@1.1.0', PLAIN);
    expect(await night()).toMatchObject({
      outcome: 'opened',
      changes: [{ id: 'acme/tool', version: '1.1.0', from: 'absent', to: 'published' }],
    });
    forge.addNoise();
    const [tip, requests] = [forge.tipOf(BRANCH), forge.requests.length];
    expect([(await night()).outcome, forge.tipOf(BRANCH)]).toEqual(['unchanged', tip]);
    expect(forge.requests.slice(requests).filter((it) => it.method !== 'GET')).toEqual([]);

    openvsx.publish('acme.app@1.1.0', SPAWNING);
    expect((await night()).outcome).toBe('updated');
    expect(forge.pulls()).toMatchObject([
      {
        body: expect.stringMatching(
          /Waiting for your review.*acme\/app 1\.1\.0.*## Published.*acme\/tool 1\.1\.0/s,
        ),
      },
    ]);
    for (const id of ['acme.tool', 'acme.app']) openvsx.withdraw(`${id}@1.1.0`);
    expect([(await night()).outcome, forge.pulls()[0].state, forge.tipOf(BRANCH)]).toEqual([
      'closed',
      'closed',
      '',
    ]);
  });

  test('--merge waits for the checks, and keeps one issue for as long as something waits', async () => {
    const { forge, openvsx, night, push, statesOn } = await started(kind);
    openvsx.publish('acme.tool@1.1.0', PLAIN);
    openvsx.publish('acme.app@1.1.0', SPAWNING);
    forge.rules.running = 8;
    expect(await night({ merge: true })).toMatchObject({ outcome: 'merged', problems: [] });
    expect(await statesOn('main')).toEqual({
      'acme/app': '1.0.0; 1.1.0 review',
      'acme/tool': '1.1.0',
    });
    forge.addNoise();
    expect((await night({ merge: true })).outcome).toBe('none');
    expect(forge.issues()).toMatchObject([
      { state: 'open', body: expect.stringContaining('pegboard approve acme/app@1.1.0') },
    ]);
    await push('main', approving('acme.app@1.1.0'));
    await night({ merge: true });
    expect(forge.issues()).toMatchObject([{ state: 'closed' }]);
  });

  test('a forge that refuses, limits us or is down gives a clear error, and the next run completes the work', async () => {
    const { forge, openvsx, night } = await started(kind);
    openvsx.publish('acme.tool@1.1.0', PLAIN);
    const creating = /(pulls|merge_requests)$/;
    for (const [reply, message] of [
      [
        { status: 403, json: { message: `No pull requests for ${FORGE_TOKEN}` } },
        /403 .*No pull requests for \*\*\*/,
      ],
      [{ status: 429, headers: { 'retry-after': '3600' } }, /wants no more requests until/],
      [{ status: 401 }, /answered 401/],
      [{ status: 502 }, /answered 502/],
    ]) {
      const undo = forge.override(creating, reply);
      const requests = forge.requests.length;
      expect((await night()).problems).toMatchObject([
        { code: 'forge-failed', severity: 'error', message: expect.stringMatching(message) },
      ]);
      expect(forge.requests.slice(requests).filter((it) => it.method === 'POST')).toHaveLength(1);
      undo();
    }
    const tip = forge.tipOf(BRANCH);
    expect([(await night()).outcome, forge.tipOf(BRANCH)]).toEqual(['opened', tip]);
  });
});

describe("people's work", () => {
  test('stays through later nights, a moved default branch and a withdrawal, and is never merged for them', async () => {
    const { forge, openvsx, night, push, statesOn, isOn } = await started();
    openvsx.publish('acme.tool@1.1.0', SPAWNING);
    openvsx.publish('acme.app@1.1.0', PLAIN);
    await night();
    const commits = [
      await push(BRANCH, approving('acme.tool@1.1.0')),
      await push(BRANCH, (path) => block(path, 'acme.app@1.1.0')),
    ];
    await push('main', { 'README.md': 'Moved on.' });
    expect([(await night()).outcome, forge.tipOf(BRANCH)]).toEqual(['unchanged', commits[1]]);

    openvsx.publish('acme.tool@1.2.0', SPAWNING);
    openvsx.withdraw('acme.tool@1.1.0');
    const result = await night({ merge: true });
    expect([result.outcome, codesOf(result)]).toEqual(['updated', ['warning not-merged']]);
    expect(await statesOn(BRANCH)).toEqual({
      'acme/app': '1.0.0; 1.1.0 blocked',
      'acme/tool': '1.2.0',
    });

    for (const release of ['acme.tool@1.2.0', 'acme.app@1.1.0']) openvsx.withdraw(release);
    await night();
    expect(forge.bare('diff', '--name-only', `main...${BRANCH}`, '--', 'lock')).toBe('');
    expect(commits.map((it) => isOn(BRANCH, it))).toEqual([true, true]);
  });

  test('that came between the look and the push is kept', async () => {
    const { forge, openvsx, night, push, refreshed, isOn } = await started();
    openvsx.publish('acme.tool@1.1.0', PLAIN);
    await night();
    openvsx.publish('acme.tool@1.2.0', PLAIN);
    const job = await refreshed();
    const late = await push(BRANCH, { 'notes.md': 'Mine.' });
    // The branch gets that commit only while Pegboard reads the files of its plan.

    forge.bare('update-ref', `refs/heads/${BRANCH}`, `${late}^`);
    job.checkout(
      'config',
      'filter.race.smudge',
      `git --git-dir ${forge.bare.path} update-ref refs/heads/${BRANCH} ${late}; cat`,
    );
    job.checkout(
      'config',
      'core.attributesFile',
      join(folderWith({ attributes: 'osv.json filter=race' }), 'attributes'),
    );
    expect(await job.propose()).toMatchObject({ outcome: 'updated', problems: [] });
    expect([isOn(BRANCH, late), forge.tipOf(BRANCH) === late]).toEqual([true, false]);
  });

  test('that adds a plug-in keeps its lock and its advisory', async () => {
    const { openvsx, night, push, statesOn } = await started();
    openvsx.publish('acme.tool@1.1.0', PLAIN);
    await night();
    openvsx.publish('acme.new@1.0.0', PLAIN);
    const list = (...names) => ({ 'osv.json': JSON.stringify({ malicious: names }) });
    await push(BRANCH, async (path) => {
      writeFiles(path, list('acme.new'));
      await add(path, 'acme.new', { env: { PEGBOARD_CACHE: folderWith() } });
      writeFiles(path, { 'osv.json': '[]' });
    });
    await push('main', list('acme.new', 'acme.app'));
    await night();
    expect(await statesOn(BRANCH)).toEqual({
      'acme/app': 'none; 1.0.0 advisory',
      'acme/new': 'none; 1.0.0 advisory',
      'acme/tool': '1.1.0',
    });
  });

  test('that conflicts with the default branch is left as it is, and the description says what to do', async () => {
    const { forge, openvsx, night, push } = await started();
    openvsx.publish('acme.tool@1.1.0', PLAIN);
    await night();
    const commit = await push(BRANCH, (path) => block(path, 'acme.one'));
    await push('main', (path) => block(path, 'acme.two'));
    expect(codesOf(await night())).toEqual(['error merge-conflict']);
    expect([forge.tipOf(BRANCH), forge.pulls()[0].body]).toEqual([
      commit,
      expect.stringContaining('pegboard.yaml'),
    ]);
  });

  test('that conflicts makes the run promise nothing that the branch lacks', async () => {
    const { forge, openvsx, night, push } = await started();
    openvsx.publish('acme.tool@1.1.0', SPAWNING);
    await night();
    await push(BRANCH, (path) => block(path, 'acme.one'));
    await push('main', (path) => block(path, 'acme.two'));
    await push('main', advisoryOn('acme.app', '1.0.0'));
    const { problems } = await night({ merge: true });
    const [{ title, body }] = forge.pulls();
    expect(title).toBe('Advisory: block `acme.app` on the default branch');
    expect(body).not.toMatch(/Blocked by|pegboard approve/);
    expect(problems.find((it) => it.code === 'advisory').fix).toMatch(/^Run "pegboard block"/);
    // The release that waits cannot be approved on the default branch.
    expect(forge.issues()).toEqual([]);
  });

  test("that conflicts in a lock, an approval and the blocks is mended by the guide's steps", async () => {
    const { forge, openvsx, clock, night, push } = await started();
    const env = { PEGBOARD_CACHE: folderWith() };
    const deciding = (version, id) => async (path) => {
      await refresh(path, { env, clock });
      await approving(`acme.tool@${version}`)(path);
      await block(path, id);
    };
    openvsx.publish('acme.tool@1.1.0', SPAWNING);
    await night();
    await push(BRANCH, deciding('1.1.0', 'acme.one'));
    openvsx.publish('acme.tool@1.2.0', SPAWNING);
    await push('main', deciding('1.2.0', 'acme.two'));
    await push('main', advisoryOn('acme.app', '1.0.0'));
    expect(codesOf(await night())).toContain('error merge-conflict');

    const git = cloneOf(forge.address, '-b', BRANCH);
    expect(() => git('merge', 'origin/main')).toThrow();
    const conflicts = git('diff', '--name-only', '--diff-filter=U').split('\n');
    expect(conflicts).toEqual(['lock/acme/tool.json', 'pegboard.yaml', 'reviews/acme/tool.yaml']);
    git('checkout', '--theirs', ...conflicts);
    await block(git.path, 'acme.one');
    await refresh(git.path, { env, clock });
    await approving('acme.tool@1.1.0')(git.path);
    git.commit();
    git('push', 'origin', BRANCH);
    expect(await statesIn(git.path)).toEqual({
      'acme/app': 'none; 1.0.0 advisory',
      'acme/tool': '1.2.0',
    });
    expect(await night()).toMatchObject({ outcome: 'unchanged', problems: [{ code: 'advisory' }] });
  });

  test('that approves is named in the description', async () => {
    const { forge, openvsx, night, push } = await started();
    openvsx.publish('acme.tool@1.1.0', SPAWNING);
    await night();

    await push(BRANCH, approving('acme.tool@1.1.0'));
    await night();
    expect(forge.pulls()[0].body).toContain('`acme/tool 1.1.0`: new; approved by The curator');
    expect(forge.pulls()[0].body).not.toMatch(/Waiting for/);
  });

  test('that was squashed into the default branch and then undone is not proposed again', async () => {
    const { forge, openvsx, night, push, statesOn } = await started();
    openvsx.publish('acme.tool@1.1.0', PLAIN);
    await night();
    await push(BRANCH, { 'plugins/acme/tool/latest.txt': '1.0.0' });
    forge.merge(forge.pulls()[0], '--squash');
    await push('main', { 'plugins/acme/tool/latest.txt': '1.1.0' });
    openvsx.publish('acme.app@1.1.0', PLAIN);
    expect((await night({ merge: true })).outcome).toBe('merged');
    expect(await statesOn('main')).toEqual({ 'acme/app': '1.1.0', 'acme/tool': '1.1.0' });
  });

  test('that closes the pull request holds until something is new', async () => {
    const { forge, openvsx, night } = await started();
    openvsx.publish('acme.tool@1.1.0', PLAIN);
    await night();
    forge.close(forge.pulls()[0]);
    expect((await night({ merge: true })).outcome).toBe('declined');
    openvsx.publish('acme.app@1.1.0', PLAIN);
    expect((await night()).outcome).toBe('opened');
  });

  test('on the default branch during the refresh wins over it', async () => {
    const { openvsx, refreshed, push, statesOn } = await started();
    for (const id of ['acme.tool', 'acme.app']) openvsx.publish(`${id}@1.1.0`, PLAIN);
    const job = await refreshed();
    await push('main', (path) => remove(path, ['acme.app']));
    await job.propose({ merge: true });
    expect(await statesOn('main')).toEqual({ 'acme/tool': '1.1.0' });
  });
});

test('a source that is down does not take back what it gave the night before', async () => {
  const { forge, openvsx, night, statesOn } = await started();
  openvsx.publish('acme.tool@1.1.0', SPAWNING);
  await night();
  const tip = forge.tipOf(BRANCH);
  openvsx.override(/acme\/tool/, { status: 500 });
  expect([(await night()).outcome, forge.tipOf(BRANCH)]).toEqual(['unchanged', tip]);
  expect(forge.pulls()[0].body).toContain('## Failures');
  expect(await statesOn(BRANCH)).toMatchObject({ 'acme/tool': '1.0.0; 1.1.0 review' });
});

test('an advisory on what editors get is in the title, and every run is red until it is merged', async () => {
  const { forge, night, push } = await started();
  await push('main', advisoryOn('acme.tool', '1.0.0'));
  forge.rules.refusal = 'A review is required';
  expect(codesOf(await night())).toEqual(['error advisory']);
  expect(codesOf(await night({ merge: true }))).toEqual(['warning not-merged', 'error advisory']);
  expect(forge.pulls()[0].title).toMatch(/^Advisory: .*acme\.tool/);
  forge.rules.refusal = undefined;
  expect(await night({ merge: true })).toMatchObject({ outcome: 'merged', problems: [] });
});

test('--merge warns that nothing is looked at without a review', async () => {
  const { night } = await started('github', { review: 'none' });
  expect(codesOf(await night({ merge: true }))).toEqual(['warning not-reviewed']);
});

test('the shards give one report, with advisories, alarms and every waiting release, and it says what was cut', async () => {
  const ids = Array.from({ length: 100 }, (_, index) => `acme.p${index}`);
  const { forge, openvsx, refreshed, push, clock } = await started('github', { ids });
  const wordy = running(
    Array.from(
      { length: 10 },
      (_, index) => `fetch("https://host${index}.example.com/${'long '.repeat(20)}@everyone");`,
    ).join('\n'),
  );
  for (const id of ids) openvsx.publish(`${id}@1.1.0`, id === 'acme.p99' ? ALARMING : wordy);
  openvsx.publish('acme.p98@1.0.0', SPAWNING);
  await push('main', advisoryOn('acme.p97', '1.0.0'));
  const parts = folderWith();
  for (const index of [1, 2, 3, 4]) await refreshed({ shard: { index, count: 4 }, parts });
  const job = await refreshed({ missing: true, parts });
  const { report, changes } = await job.propose({ parts });

  const { body } = forge.pulls()[0];
  expect(changes.filter((it) => it.to === 'waiting')).toHaveLength(100);
  expect(body.match(/^## .*/gm).slice(0, 3)).toEqual([
    '## Blocked by an advisory',
    '## Alarm: locked bytes have changed',
    '## Waiting for your review',
  ]);
  expect(body.match(/pegboard approve acme/g)).toHaveLength(100);
  expect(/^### .*/m.exec(body)[0]).toContain('acme/p99');
  expect(body).toMatch(
    /This did not fit: the evidence for \d+ releases.* `pegboard diff --since main`/,
  );
  expect(report).not.toContain('did not fit');
  const html = markdownIt({ html: true }).render(report);
  expect(html).toContain('@everyone');
  expect(html.replace(/<code[^]*?<\/code>/g, '')).not.toMatch(/@\w/);

  const whole = cloneOf(forge.address);
  await refresh(whole.path, { env: job.env, clock });
  for (const folder of ['lock', 'review-records'])
    expect(readFiles(join(job.checkout.path, folder))).toEqual(readFiles(join(whole.path, folder)));
});

test('a run that did not ask every source takes nothing back', async () => {
  const { forge, openvsx, night, refreshed } = await started();
  openvsx.publish('acme.tool@1.1.0', PLAIN);
  await night();
  const [proposed, parts] = [forge.tipOf(BRANCH), folderWith()];
  const results = [
    await (await refreshed({ only: ['acme.app'] })).propose(),
    await (await refreshed({ dryRun: true })).propose(),
    await (await refreshed({ missing: true, parts })).propose({ parts }),
  ];
  expect(results.map(codesOf)).toEqual([[], [], ['error missing-part']]);
  expect([forge.tipOf(BRANCH), forge.pulls()[0].state]).toEqual([proposed, 'open']);
});

test('a shard that left nothing is an error, and parts of another commit are refused', async () => {
  const { openvsx, refreshed, push } = await started();
  openvsx.publish('acme.tool@1.1.0', PLAIN);
  const parts = folderWith();
  await refreshed({ shard: { index: 1, count: 2 }, parts });
  expect(codesOf(await (await refreshed({ missing: true, parts })).propose({ parts }))).toEqual([
    'error missing-part',
  ]);
  await push('main', (path) => remove(path, ['acme.tool']));
  await expect(refreshed({ missing: true, parts })).rejects.toThrow('another lock/acme/tool.json');
});

test('the checkout is left as it was, and one of another branch is refused', async () => {
  const { openvsx, refreshed } = await started();
  openvsx.publish('acme.tool@1.1.0', PLAIN);
  const { checkout, env } = await refreshed();
  const look = () =>
    ['status', 'for-each-ref', 'config --list --local'].map((it) => checkout(...it.split(' ')));
  const before = look();
  await propose(checkout.path, { env });
  expect(look()).toEqual(before);
  checkout.commit();
  await expect(propose(checkout.path, { env })).rejects.toThrow(
    'default branch "main" does not have',
  );
});

test.each([
  ['git@github.com:acme/registry.git', undefined, 'https://api.github.com acme/registry'],
  [
    'https://me:secret@ghe.example.com/acme/registry',
    'github',
    'https://ghe.example.com/api/v3 acme/registry',
  ],
  [
    'ssh://git@gitlab.example.com:2222/a/b/c.git',
    'gitlab',
    'https://gitlab.example.com/api/v4 a/b/c',
  ],
  [
    'https://example.com/gitea/acme/registry.git/',
    'gitea',
    'https://example.com/gitea/api/v1 acme/registry',
  ],
])('the origin %s leads to its own API', (origin, kind, expected) => {
  const { api, project } = findForge(kind, origin, { PEGBOARD_FORGE_TOKEN: 't' });
  expect(`${api} ${project}`).toBe(expected);
});

test("a CI's own token is not sent to another forge", () => {
  const env = {
    GITHUB_SERVER_URL: 'https://github.com',
    GITHUB_REPOSITORY: 'a/b',
    GITHUB_TOKEN: 't',
  };
  expect(() => findForge('gitea', 'https://example.com/a/b', env)).toThrow(
    'Set PEGBOARD_FORGE_TOKEN to a token for example.com',
  );
});

test("an update's time starts once it is merged, and an open pull request does not start it again each night", async () => {
  const { forge, openvsx, night, clock } = await started('github', {
    groups: { pilot: { ahead: '7d' } },
  });
  const after = (days, options) => (clock.advance(days * DAY), night(options));
  openvsx.publish('acme.tool@1.1.0', PLAIN);
  expect((await after(0)).changes).toMatchObject([
    { to: 'held-back', reason: 'rollout', rollout: { groups: ['pilot'] } },
  ]);
  expect((await after(10, { merge: true })).outcome).toBe('merged');

  const until = '2026-07-03T12:00:00Z';
  expect((await after(1)).changes).toMatchObject([
    { from: 'held-back', to: 'held-back', rollout: { until } },
  ]);
  expect(forge.pulls().find((it) => it.state === 'open').body).toContain(
    'with pilot until 2026-07-03',
  );
  expect((await after(1)).outcome).toBe('unchanged');
  await after(1, { merge: true });
  expect((await after(4)).outcome).toBe('none');
  expect((await after(1)).changes).toMatchObject([{ from: 'held-back', to: 'published' }]);
});
