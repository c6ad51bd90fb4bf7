// Each guide's commands, as they are written, with a real code-server.
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { approve } from '../../src/index.ts';
import { vsix } from '../support/archives.js';
import { buildWithCommand, COMMAND, run } from '../support/command.js';
import { snippetAt } from '../support/connect-page.js';
import { curated, following } from '../support/curated.js';
import { folderWith, PROJECT, readText, writeFiles } from '../support/files.js';
import { servedAt } from '../support/for-editors.js';
import { gitIn } from '../support/git.js';
import { WITH_FORMATTER } from '../support/reviewed.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { newUser, openTerminal } from '../support/terminal.js';

const SLOW = { timeout: 240_000 };
const MIT = { license: 'MIT' };

function withPrograms(programs) {
  const user = newUser();
  const all = { pegboard: `exec '${process.execPath}' '${COMMAND}' "$@"`, ...programs };
  for (const [name, script] of Object.entries(all)) {
    writeFiles(user.HOME, { [`bin/${name}`]: `#!/bin/sh\n${script}\n` });
    chmodSync(join(user.HOME, 'bin', name), 0o755);
  }
  return user;
}

/** A served registry that follows acme.tool and acme.app, and a terminal in it whose editor is connected. */
async function start() {
  const openvsx = await startOpenVsx();
  openvsx.publish('acme.tool@1.0.0');
  for (const release of ['acme.tool@1.1.0', 'acme.tool@1.2.0', 'acme.base@1.0.0'])
    openvsx.publish(release, MIT);
  openvsx.publish('acme.app@1.0.0', { ...MIT, extensionDependencies: ['acme.base'] });
  const registry = curated(following('acme.tool', 'acme.app'), { openvsx });
  await registry.refresh();
  const out = await buildWithCommand(registry.path, [], {
    out: join(registry.path, 'out'),
    env: registry.env,
  });
  const site = await servedAt(out);
  const terminal = openTerminal(registry.path, {
    ...withPrograms({ code: 'exec code-server "$@"' }),
    ...registry.env,
    REGISTRY: site.slice(0, -1),
    DESTDIR: registry.path,
  });
  await terminal.type(await snippetAt(site, 'code-server settings'));

  async function type(commands) {
    const expected = commands.match(/^.*\S(?= +# fails$)/gm) ?? [];
    expect(await terminal.type(commands), terminal.screen()).toEqual(expected);
    return terminal.screen();
  }
  return {
    openvsx,
    registry,
    type,
    installed: async () =>
      (await type('code-server --list-extensions --show-versions')).match(/^acme\S+/gm) ?? [],
    /** Follows the section whose heading starts so: saves its files, and types its commands. */
    async follow(guide, heading) {
      const section = readText(PROJECT, 'docs/guides', `${guide}.md`)
        .split(/^## /m)
        .find((it) => it.startsWith(heading));
      const blocks = [...section.matchAll(/```(sh|yaml|text)\n(.*?)```/gs)];
      expect(blocks).not.toEqual([]);
      for (const [, language, text] of blocks) {
        const file = /^# (.*)/.exec(text)?.[1];
        if (language === 'sh') await type(text);
        else if (language === 'text') expect(terminal.screen()).toContain(text.trimEnd());
        else if (file === 'pegboard.yaml') registry.configure(parse(text));
        else registry.write({ [file]: text });
      }
    },
  };
}

test('Roll back an update', SLOW, async () => {
  const { follow, type, installed, openvsx } = await start();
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
  const { follow, type, installed, openvsx } = await start();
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
  const { follow, type, openvsx, registry } = await start();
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
  const { follow, type, installed } = await start();
  await follow('block', 'Block some versions');
  await follow('block', 'Block an extension');
  await type('code-server --install-extension acme.app  # fails');
  expect(await installed()).toEqual(['acme.tool@1.1.0']);
});

test('Roll out to desktops, and find who has an extension', SLOW, async () => {
  const { follow, installed, registry } = await start();
  for (const step of ['1.', '2.']) await follow('roll-out-to-desktops', step);
  const { AllowedExtensions } = JSON.parse(readText(registry.path, 'etc/vscode/policy.json'));
  expect(JSON.parse(AllowedExtensions)).toMatchObject({ 'acme.base': true, '*': false });
  for (const step of ['1.', '2.', '3.', '4.']) await follow('who-has-an-extension', step);
  expect(await installed()).toEqual(['acme.app@1.0.0', 'acme.base@1.0.0', 'acme.tool@1.1.0']);
});

test('Carry a registry into an air gap, and prune the cache', SLOW, async () => {
  const { follow, type, openvsx, registry } = await start();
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
  const { follow, type, installed, openvsx, registry } = await start();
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
  const { follow, type, installed, openvsx } = await start();
  for (const step of ['1.', '2.']) await follow('policy', step);
  openvsx.publish('acme.tool@2.0.0', { license: 'BUSL-1.1' });
  await follow('policy', '3.');
  await type('pegboard build\ncode-server --install-extension acme.tool');
  expect(await installed()).toEqual(['acme.tool@1.2.0']);
});

test('Remove a plug-in', SLOW, async () => {
  const { follow, type, installed } = await start();
  await type('code-server --install-extension acme.app');
  for (const step of ['1.', '2.']) await follow('remove', step);
  expect(await installed()).toEqual(['acme.app@1.0.0', 'acme.base@1.0.0']);
  await type(
    'code-server --uninstall-extension acme.app\ncode-server --install-extension acme.app  # fails',
  );
});

test('Publish your own extension', SLOW, async () => {
  const { follow, type, installed, registry } = await start();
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
