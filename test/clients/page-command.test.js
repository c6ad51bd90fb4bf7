import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { installCommands } from '../../src/site/install-commands.ts';
import { planInstall } from '../../src/site/install-plan.ts';
import { sha256 } from '../support/archives.js';
import { eventually, useBrowser } from '../support/browser.js';
import { codeServer } from '../support/code-server.js';
import { buildWithCommand } from '../support/command.js';
import { snippetAt } from '../support/connect-page.js';
import { fakeEditor, HERE } from '../support/desktops.js';
import { folderWith, listFiles, readText } from '../support/files.js';
import { registryForEditors } from '../support/for-editors.js';
import { dropped } from '../support/served.js';
import { paste, programs } from '../support/shells.js';
import { freePort, startNginx } from '../support/web-servers.js';

const SHELLS = ['sh', 'PowerShell'];
const open = useBrowser();
const plainNginx = (out, options) =>
  startNginx(out, '/tools/ide/', { configured: false, ...options });
const commandAt = (site, shell, id) =>
  snippetAt(site, `install command in ${shell}`, `plugin/${id}/`);
const withFake = async (shell, command, { editor = fakeEditor(), bin = [] } = {}) => ({
  ...(await paste(shell, command, { bin: [...bin, join(editor.folder, 'bin')] })),
  installed: editor.installs().map(({ file }) => /(acme\..*)\.vsix$/.exec(file)[1]),
  hashes: editor.installs().map((it) => it.sha256),
});

let intact, changed;
beforeAll(async () => {
  const out = await buildWithCommand(
    folderWith(
      dropped(
        ['acme.app@1.0.0', { extensionDependencies: ['acme.base'] }],
        ...[HERE, 'darwin-arm64'].map((platform) => [
          'acme.base@1.0.0',
          { platform, files: { built: platform } },
        ]),
      ),
    ),
  );
  intact = await plainNginx(out);
  // The one that is downloaded last, so that the other could have been installed by then.
  const archive = listFiles(out).find((it) => /app.*\.vsix$/.test(it));
  appendFileSync(join(out, archive), 'x');
  changed = await plainNginx(out);
});
afterAll(() => Promise.all([intact?.stop(), changed?.stop()]));

describe.each(SHELLS)("a page's command in %s", (shell) => {
  async function copiedFrom({ url }) {
    const page = await open(`${url}plugin/acme/app/`);
    await page.getByLabel('Your editor').selectOption('code-server');
    await page.getByRole('tab', { name: shell === 'sh' ? 'Linux' : 'Windows' }).click();
    await page.getByRole('button', { name: `Copy install command in ${shell}` }).click();
    const copied = () => page.evaluate(() => navigator.clipboard.readText());
    await eventually(copied).toContain(url);
    return copied();
  }

  test('refuses a changed archive, and installs intact ones into code-server', async () => {
    const editor = codeServer('1.139', '');
    const where = {
      bin: [programs({ 'code-server': `exec ${editor.command()} "$@"` })],
      env: editor.env,
    };
    expect(await paste(shell, await copiedFrom(changed), where)).toEqual({
      code: 1,
      stderr: expect.stringContaining('acme.app-1.0.0 has the wrong SHA-256'),
      traces: [],
    });
    expect(editor.installed()).toEqual([]);

    const result = await paste(shell, await copiedFrom(intact), where);
    expect(result, result.stderr).toMatchObject({ code: 0, traces: [] });
    const [app, base] = editor.installed();
    expect([app, readText(editor.extensions, `${base}/built`)]).toEqual(['acme.app-1.0.0', HERE]);
  });

  test('takes the build for the system, and refuses a system that has none', async () => {
    const command = await commandAt(intact.url, shell, 'acme/app');
    const on = (system) =>
      withFake(shell, command, { bin: [programs({ uname: `echo ${system}` })] });
    const [mac, other] = await Promise.all([on('Darwin arm64'), on('Linux ppc64le')]);
    const { extensions } = await (await fetch(`${intact.url}vscode/extensions.json`)).json();
    const [app, base] = extensions.map(({ builds }) => builds[0]);
    expect([base.platform, mac.hashes]).toEqual(['darwin-arm64', [base.sha256, app.sha256]]);
    expect(other).toMatchObject({ code: 1, installed: [], traces: [] });
    expect(other.stderr).toContain('no build for this system');
  });

  test('fails if the editor refuses a dependency, or is not there', async () => {
    const command = await commandAt(intact.url, shell, 'acme/app');
    for (const editor of [fakeEditor({ refuses: 'acme.base' }), fakeEditor({ name: 'other' })]) {
      const { code, installed, traces } = await withFake(shell, command, { editor });
      expect([code > 0, installed, traces]).toEqual([true, [], []]);
    }
  });

  test('keeps hostile ids and addresses as text', async () => {
    const asked = [];
    const server = createServer(({ url }, reply) => (asked.push(url), reply.end('bytes')));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close());
    const site = `http://127.0.0.1:${server.address().port}/`;
    const hostile = `';touch\${IFS}a;'$(touch b)\`touch c\`"&touch d;\u2019;ni e;\u2018{1,2}[1-2]<program>\n!x`;
    const build = { version: hostile, platform: 'universal', dependencies: [], pack: [] };
    const own = [
      { ...build, id: `acme.a${hostile}`, url: site + hostile, sha256: sha256('bytes') },
      { ...build, id: 'acme.b/../..', path: hostile, sha256: sha256('bytes') },
    ];
    const commands = installCommands(planInstall(own, {}));
    const command = commands[shell.toLowerCase()]
      .replaceAll('<address>', site)
      .replaceAll('<program>', 'code');
    const result = await withFake(shell, command);
    expect(result, result.stderr).toMatchObject({ code: 0, traces: [] });
    expect(result.installed).toEqual(own.map(() => expect.stringMatching(/^[-.\w]+$/)));
    expect(asked.map(decodeURIComponent)).toEqual([`/${hostile.replace('\n', '')}`, `/${hostile}`]);
  });
});

test('it works with and without a mirror and a baseUrl', async () => {
  const { build, bytes, openvsx } = await registryForEditors();
  const port = await freePort();
  const linking = await plainNginx(await build());
  onTestFinished(linking.stop);
  const mirror = await plainNginx(
    await build('--mirror', '--base-url', `http://127.0.0.1:${port}/tools/ide/`),
    { port },
  );
  onTestFinished(mirror.stop);
  const fromBoth = ({ url }) =>
    Promise.all(SHELLS.map(async (it) => withFake(it, await commandAt(url, it, 'acme/app'))));
  const hashes = ['acme.base@1.0.0', 'acme.app@1.0.0'].map((it) => sha256(bytes[it]));

  expect(await fromBoth(linking)).toMatchObject(SHELLS.map(() => ({ code: 0, hashes })));
  await openvsx.stop();
  expect(await fromBoth(mirror)).toMatchObject(SHELLS.map(() => ({ code: 0, hashes })));
  expect(await fromBoth(linking)).toMatchObject(
    SHELLS.map(() => ({ code: 1, hashes: [], traces: [] })),
  );
});
