// Groups, `allow` and images, as their guides have them, with real code-servers and nginx.
import { request } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { vsix } from '../support/archives.js';
import { DAY, fakeClock } from '../support/clock.js';
import { codeServer } from '../support/code-server.js';
import { snippetAt } from '../support/connect-page.js';
import { curated } from '../support/curated.js';
import { folderWith, hashFiles, PROJECT, readJson, readText } from '../support/files.js';
import { startGuide } from '../support/guides.js';
import { startProxy } from '../support/web-servers.js';

const SLOW = { timeout: 240_000 };

async function editorAt(site) {
  const editor = codeServer('1.139', await snippetAt(site, 'code-server settings'));
  return {
    ...editor,
    /** The version that it has then, or nothing if it is refused. */
    async install(id) {
      const { code, stdout } = await editor.run('--install-extension', id, '--force');
      return code === 0 ? stdout.match(/(?<= v)\d+\.\d+\.\d+/g).at(-1) : undefined;
    },
  };
}

test('Give a pilot group updates first, and contractors a subset', SLOW, async () => {
  const { follow, type, openvsx, registry, site } = await startGuide();
  await follow('groups', '1.');
  const [everyone, pilot] = await Promise.all([site, `${site}groups/pilot/`].map(editorAt));
  const bothGet = (id) => Promise.all([everyone.install(id), pilot.install(id)]);

  openvsx.publish('acme.tool@1.3.0');
  await follow('groups', '2.');
  expect(await bothGet('acme.tool')).toEqual(['1.2.0', '1.3.0']);
  await type('pegboard refresh\npegboard block acme.tool@1.3.0\npegboard build');
  await pilot.run('--uninstall-extension', 'acme.tool');
  expect(await bothGet('acme.tool@1.3.0')).toEqual([undefined, undefined]);

  registry.configure({ groups: { pilot: { ahead: '7d' }, contractors: { only: ['acme.app'] } } });
  await registry.refresh({ clock: fakeClock(new Date(Date.now() + 7 * DAY).toISOString()) });
  await type('pegboard build');
  expect(await everyone.install('acme.tool')).toBe('1.3.0');

  openvsx.publish('acme.tool@1.3.1');
  await follow('groups', '3.');
  expect(await type('pegboard refresh\npegboard list --format json')).toContain(
    '"latest": "1.3.1"',
  );

  const [, recipe] = /```nginx\n(.*?)```/s.exec(readText(PROJECT, 'docs/guides/groups.md'));
  const proxy = await startProxy(
    recipe.replaceAll('http://127.0.0.1:8080/', site).replace('10.0.0.0/8', '127.0.0.2'),
  );
  onTestFinished(proxy.stop);
  const contractor = await editorAt(`${proxy.url}groups/contractors/`);
  expect([await contractor.install('acme.app'), await contractor.install('acme.tool')]).toEqual([
    '1.0.0',
    undefined,
  ]);
  expect(contractor.installed()).toEqual(['acme.app-1.0.0', 'acme.base-1.0.0']);

  // Not with fetch, which resolves dot segments itself.
  const statusOf = (path, localAddress) =>
    new Promise((done) =>
      request(proxy.url, { path, localAddress }, (it) => done(it.resume().statusCode)).end(),
    );
  expect(await statusOf('/api/acme/tool', '127.0.0.2')).toBe(200);
  for (const [path, status] of [
    ['/', 403],
    ['/api/acme/tool', 403],
    ['/groups/pilot/vscode/extensions.json', 403],
    ['/groups/contractors/../../catalog/v1/index.json', 403],
    ['/groups/contractors/%2e%2e/pilot/', 403],
    ['/groups/contractors/%252e%252e/pilot/', 404],
    ['/api/acme/tool/../../../groups/contractors/api/acme/tool', 404],
  ])
    expect(await statusOf(path), path).toBe(status);
});

test(
  'with the allow list, code-server installs an allowed file, and refuses a blocked one of that publisher',
  SLOW,
  async () => {
    const { out } = await curated({}, { allow: ['vendor.*'], block: ['vendor.bad@1.0.0'] }).build();
    const editor = codeServer('1.139', "export EXTENSIONS_GALLERY='{}'");
    editor.configure({ 'extensions.allowed': readJson(out, 'policies/allowed-versions.json') });
    for (const id of ['vendor.good', 'vendor.bad', 'other.one'])
      await editor.run(
        '--install-extension',
        join(folderWith({ 'a.vsix': vsix(`${id}@1.0.0`) }), 'a.vsix'),
      );
    expect(editor.installed()).toEqual(['vendor.good-1.0.0']);
  },
);

test('Put extensions into a container image', SLOW, async () => {
  const { follow, type, installed, openvsx, registry } = await startGuide();
  await follow('extensions-in-an-image', '1.');
  const first = hashFiles(join(registry.path, 'vsix'));
  openvsx.publish('acme.base@1.1.0');
  await type('pegboard refresh\npegboard build\nrm vsix/*.vsix');
  await follow('extensions-in-an-image', '2.');
  expect(hashFiles(join(registry.path, 'vsix'))).toEqual(first);
  await follow('extensions-in-an-image', '3.');
  expect(await installed()).toEqual(['acme.app@1.0.0', 'acme.base@1.0.0']);
});
