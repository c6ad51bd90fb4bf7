// Each guide's commands, as they are written, with a real code-server.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { approve } from '../../src/index.ts';
import { vsix } from '../support/archives.js';
import { run } from '../support/command.js';
import { snippetAt } from '../support/connect-page.js';
import { folderWith, PROJECT, readText, writeFiles } from '../support/files.js';
import { servedAt } from '../support/for-editors.js';
import { gitIn } from '../support/git.js';
import { startGuide, withPrograms } from '../support/guides.js';
import { WITH_FORMATTER } from '../support/reviewed.js';

const SLOW = { timeout: 240_000 };
const MIT = { license: 'MIT' };

test('Roll back an update', SLOW, async () => {
  const { follow, type, installed, openvsx } = await startGuide();
  await type('code-server --install-extension acme.tool');
  await follow('roll-back', '1.');
  expect(await installed()).toEqual(['acme.tool@1.2.0']);
  await follow('roll-back', '2.');
  expect(await installed()).toEqual(['acme.tool@1.1.0']);

  await type(
    'code-server --uninstall-extension acme.tool\ncode-server --install-extension acme.tool',
  );
  expect(await installed()).toEqual(['acme.tool@1.1.0']);

  openvsx.publish('acme.tool@1.2.1');
  await follow('roll-back', '3.');
  await type('code-server --install-extension acme.tool --force');
  expect(await installed()).toEqual(['acme.tool@1.2.1']);
  await follow('roll-back', 'Stay on');
});

test('Review an update', SLOW, async () => {
  const { follow, type, installed, openvsx } = await startGuide();
  await follow('review-an-update', '1.');
  openvsx.publish('acme.tool@1.3.0', WITH_FORMATTER);
  await follow('review-an-update', '2.');
  await type('pegboard build\ncode-server --install-extension acme.tool@1.3.0  # fails');
  await type('code-server --install-extension acme.tool');
  expect(await installed()).toEqual(['acme.tool@1.2.0']);
  for (const step of ['3.', '4.']) await follow('review-an-update', step);
  await type('code-server --install-extension acme.tool --force');
  expect(await installed()).toEqual(['acme.tool@1.3.0']);
});

test('Answer an audit', SLOW, async () => {
  const { follow, type, openvsx, registry } = await startGuide();
  const git = gitIn(registry.path, { GIT_COMMITTER_DATE: '2026-03-04T09:00:00Z' });
  registry.configure({ review: 'changes' });
  openvsx.publish('acme.tool@1.3.0', WITH_FORMATTER);
  await registry.refresh();
  const clock = { now: () => Date.parse('2026-03-04T08:30:00Z') };
  await approve(registry.path, ['acme.tool@1.3.0'], { by: 'Platform team', clock });
  git('init', '-b', 'main');
  git.commit({ '.gitignore': 'out' });
  await type('pegboard block acme.tool@1.3.0');
  for (const heading of ['What could', 'What has', 'Who', 'Which'])
    await follow('answer-an-audit', heading);
});

test('Block in an emergency', SLOW, async () => {
  const { follow, type, installed } = await startGuide();
  await follow('block', 'Block some versions');
  await follow('block', 'Block an extension');
  await type('code-server --install-extension acme.app  # fails');
  expect(await installed()).toEqual(['acme.tool@1.1.0']);
});

test('Roll out to desktops, and find who has an extension', SLOW, async () => {
  const { follow, installed, registry } = await startGuide();
  for (const step of ['1.', '2.']) await follow('roll-out-to-desktops', step);
  const { AllowedExtensions } = JSON.parse(readText(registry.path, 'etc/vscode/policy.json'));
  expect(JSON.parse(AllowedExtensions)).toMatchObject({ 'acme.base': true, '*': false });
  for (const step of ['1.', '2.', '3.', '4.']) await follow('who-has-an-extension', step);
  expect(await installed()).toEqual(['acme.app@1.0.0', 'acme.base@1.0.0', 'acme.tool@1.1.0']);
});

test('Carry a registry into an air gap, and prune the cache', SLOW, async () => {
  const { follow, type, openvsx, registry } = await startGuide();
  for (const step of ['1.', '2.']) await follow('air-gap', step);
  const inside = await servedAt(join(registry.path, 'site'));
  openvsx.publish('acme.tool@1.3.0', MIT);
  await type('pegboard refresh');
  await follow('production', '5.');
  await Promise.all([openvsx.stop(), openvsx.storage.stop()]);
  await follow('air-gap', '3.');
  await type(await snippetAt(inside, 'code-server settings'));
  expect(await type('code-server --install-extension acme.tool')).toContain('v1.3.0');
  expect(await type('tar -tf week-2.tar | grep vsix')).toMatch(/^(?!.*1\.2\.0).*1\.3\.0/s);
});

test('Move from another registry', SLOW, async () => {
  const { follow, type, installed, openvsx, registry } = await startGuide();
  registry.write({
    '../old/acme/tool/1.0.0/acme.tool-1.0.0.vsix': vsix('acme.tool@1.0.0'),
    '../old/acme/own/2.0.0/acme.own-2.0.0.vsix': vsix('acme.own@2.0.0'),
  });
  await follow('move-from-another-registry', '1.');
  await type(`cp ../pegboard.yaml .\nOLD=../../old`);
  for (const step of ['2.', '3.']) await follow('move-from-another-registry', step);
  await Promise.all([openvsx.stop(), openvsx.storage.stop()]);
  const site = await servedAt(join(registry.path, 'my-registry/out'));
  await type(await snippetAt(site, 'code-server settings'));
  await type('code-server --install-extension acme.tool --install-extension acme.own');
  expect(await installed()).toEqual(['acme.own@2.0.0', 'acme.tool@1.2.0']);
});

test('Set a policy', SLOW, async () => {
  const { follow, type, installed, openvsx } = await startGuide();
  for (const step of ['1.', '2.']) await follow('policy', step);
  openvsx.publish('acme.tool@2.0.0', { license: 'BUSL-1.1' });
  await follow('policy', '3.');
  await type('pegboard build\ncode-server --install-extension acme.tool');
  expect(await installed()).toEqual(['acme.tool@1.2.0']);
});

test('Deprecate or remove a plug-in', SLOW, async () => {
  const { follow, type, installed } = await startGuide();
  await type('code-server --install-extension acme.app');
  await follow('remove', '1.');
  expect(await type('pegboard build\ncat out/vscode/control.json')).toMatch(
    /acme\.app.*acme\.tool/s,
  );
  for (const step of ['2.', '3.']) await follow('remove', step);
  expect(await installed()).toEqual(['acme.app@1.0.0', 'acme.base@1.0.0']);
  await type(
    'code-server --uninstall-extension acme.app\ncode-server --install-extension acme.app  # fails',
  );
});

test('Publish your own extension', SLOW, async () => {
  const { follow, type, installed, registry } = await startGuide();
  registry.write({
    '../lint/lint-1.0.0.vsix': vsix('acme.lint@1.0.0'),
    '../lint/rebuilt/lint-1.0.0.vsix': vsix('acme.lint@1.0.0', { description: 'Rebuilt' }),
    '../lint/lint-1.1.0.vsix': vsix('acme.lint@1.1.0'),
  });
  await follow('publish-your-own', 'Commit the file');
  await type('code-server --install-extension acme.lint');
  await type(
    'pegboard add ../lint/lint-1.1.0.vsix\npegboard build\ncode-server --install-extension acme.lint --force',
  );
  expect(await installed()).toEqual(['acme.lint@1.1.0']);
});

test(
  "the example's last step proposes a new version once, and fails for other bytes",
  SLOW,
  async () => {
    const example = join(PROJECT, 'examples/publish-extension');
    const step = parse(readText(example, 'publish.yml')).jobs.publish.steps.at(-1).run;
    // Real git; gh only notes how it was called.
    const env = withPrograms({ gh: 'echo "$*" >>~/gh.log' });
    const cwd = folderWith({
      '.github/publish.sh': readFileSync(join(example, 'publish.sh')),
      'lint-1.0.0.vsix': vsix('acme.lint@1.0.0'),
    });
    const shell = (script) => run('bash', ['-ec', script], { cwd, env });
    await shell(`pegboard init registry --ci none; git init --bare origin.git; cd registry; git init; git add --all
    git -c user.name=Test -c user.email=test@example.com commit -m Start; git remote add origin ../origin.git`);

    expect(await shell(step)).toMatchObject({ code: 0 });
    expect(
      (await shell('git -C origin.git show --name-only --format= publish/lint-1.0.0')).stdout,
    ).toMatch(/^plugins\/acme\/lint\/acme.lint-1.0.0.vsix\nreview-records\/acme\/lint\/\S+\n$/);
    expect(await shell(step)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('has lint-1.0.0 already'),
    });
    writeFiles(cwd, { 'lint-1.0.0.vsix': vsix('acme.lint@1.0.0', { description: 'Other' }) });
    expect(await shell(step)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Raise the version'),
    });
    expect(readText(env.HOME, 'gh.log').match(/^pr create --head \S+/gm)).toEqual([
      'pr create --head publish/lint-1.0.0',
    ]);
  },
);
