import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ConfigMap } from 'kubernetes-models/v1/ConfigMap';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { vsix } from '../support/archives.js';
import { codeServer, EDITOR_VERSIONS } from '../support/code-server.js';
import { buildWithCommand, pegboard, run } from '../support/command.js';
import { snippetAt } from '../support/connect-page.js';
import { FOR_DESKTOPS, HERE } from '../support/desktops.js';
import { folderWith, PROJECT, readJson, readText } from '../support/files.js';
import { servedAt } from '../support/for-editors.js';
import { dropped } from '../support/served.js';
import { startNginx } from '../support/web-servers.js';

const SLOW = { timeout: 180_000 };
const build = (files = FOR_DESKTOPS) => buildWithCommand(folderWith(files));
const NO_GALLERY = "export EXTENSIONS_GALLERY='{}'";

test('an allow list holds in code-server, with a gallery that offers more', SLOW, async () => {
  const wider = await build({
    ...FOR_DESKTOPS,
    ...dropped('other.one@1.0.0'),
    'pegboard.yaml': '',
  });
  const editor = codeServer(
    '1.139',
    await snippetAt(await servedAt(wider), 'code-server settings'),
  );
  const allowed = readJson(await build(), 'policies/allowed-extensions.json');
  editor.configure({ 'extensions.allowed': allowed });
  const install = async (id) => (await editor.run('--install-extension', id)).code;
  expect(await install('other.one')).toBe(1);
  expect(await install('acme.tool@1.1.0')).toBe(1);
  expect([await install('acme.app'), await install('acme.tool')]).toEqual([0, 0]);
  expect(editor.installed()).toEqual(['acme.app-1.0.0', 'acme.base-1.1.0', 'acme.tool-1.0.0']);
});

test('a list of versions cannot allow 1.0.0+7, as the build warns', SLOW, async () => {
  const out = await build(dropped('acme.plus@1.0.0+7', 'acme.staged@1.0.0-rc+7'));
  const editor = codeServer('1.139', await snippetAt(await servedAt(out), 'code-server settings'));
  const install = async (list, id) => {
    editor.configure({ 'extensions.allowed': readJson(out, `policies/allowed-${list}.json`) });
    return (await editor.run('--install-extension', id)).code;
  };
  expect(await install('versions', 'acme.plus@1.0.0+7')).toBe(1);
  expect(await install('versions', 'acme.plus')).toBe(1);
  expect(await install('versions', 'acme.staged@prerelease')).toBe(0);
  expect(await install('extensions', 'acme.plus')).toBe(0);
});

test(
  'install goes past a built-in that code-server keeps, and an id under "without"',
  SLOW,
  async () => {
    const needs = { extensionDependencies: ['GitHub.copilot-chat', 'acme.closed'] };
    const site = await servedAt(
      await build({
        ...dropped(['acme.agent@1.0.0', needs], 'GitHub.copilot-chat@0.30.0'),
        'pegboard.yaml': 'without: [acme.closed]',
      }),
    );
    const editor = codeServer('1.139', NO_GALLERY);
    editor.buildIn({
      publisher: 'GitHub',
      name: 'copilot-chat',
      version: '0.67.0',
      engines: { vscode: '*' },
    });
    const { code, stderr } = await pegboard(
      [
        'install',
        'github.copilot-chat',
        'acme.agent',
        '--from',
        site,
        '--editor',
        editor.command(),
      ],
      { env: editor.env },
    );
    expect(code, stderr).toBe(0);
    expect(stderr).toMatch(/acme.closed, which is skipped[^]*copilot-chat 0.30.0 is skipped/);
    expect(editor.installed()).toEqual(['acme.agent-1.0.0']);
  },
);

describe.each(EDITOR_VERSIONS)('code-server with VS Code %s', (version) => {
  test('is audited, and installed into from plain nginx under a sub-path', SLOW, async () => {
    const nginx = await startNginx(await build(), '/tools/ide/', { configured: false });
    onTestFinished(nginx.stop);
    const editor = codeServer(version, NO_GALLERY);
    const blocked = join(folderWith({ 'a.vsix': vsix('acme.tool@1.1.0') }), 'a.vsix');
    expect((await editor.run('--install-extension', blocked)).code).toBe(0);
    const command = (...args) =>
      pegboard([...args, '--from', nginx.url, '--editor', editor.command()], { env: editor.env });

    expect(await command('audit')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/blocked +acme.tool +1.1.0 +1.0.0 .*It sends files away/),
    });
    const { code, stdout, stderr } = await command('install', 'acme.kit', 'acme.native');
    expect(code, stderr).toBe(0);
    expect(stdout).toMatch(new RegExp(`acme.native +1.0.0 +${HERE}`));
    const listed = await editor.run('--list-extensions', '--show-versions');
    expect(listed.stdout.match(/^acme\S+/gim).map((it) => it.toLowerCase())).toEqual(
      ['app@1.0.0', 'base@1.1.0', 'kit@1.0.0', 'native@1.0.0', 'tool@1.0.0'].map(
        (it) => `acme.${it}`,
      ),
    );
    expect(await command('audit')).toMatchObject({ code: 0 });
  });
});

describe('the gallery manifest', () => {
  const METHOD = 'async getExtensionGalleryManifest(){';

  test('has the names, numbers and addresses that VS Code works out by itself', async () => {
    const site = await servedAt(await build());
    const ours = await (await fetch(`${site}vscode/gallery-manifest.json`)).json();
    const bundle = readText(
      PROJECT,
      'test/clients/node_modules/code-server/lib/vscode/out/server-main.js',
    );
    const [, body] = /getExtensionGalleryManifest\(\)\{(.*?RepositorySigned:!0\}\}\})\}/.exec(
      bundle,
    );
    const productService = JSON.parse(await snippetAt(site, 'VS Code product.json'));
    const theirs = new Function(body).call({ productService });
    expect(ours.capabilities.extensionQuery).toEqual(theirs.capabilities.extensionQuery);
    expect(theirs.resources).toEqual(expect.arrayContaining(ours.resources));
  });

  test("is enough for VS Code's own gallery code to install by", SLOW, async () => {
    const site = await servedAt(await build());
    // Only desktop windows fetch a manifest, so code-server's is swapped for ours as its code loads.
    const fetching = `${METHOD}return (await fetch('${site}vscode/gallery-manifest.json')).json();`;
    const hook = folderWith({
      'hook.mjs': `import { registerHooks } from 'node:module';
        registerHooks({ load(url, context, next) {
          const loaded = next(url, context);
          if (!url.endsWith('/server-main.js')) return loaded;
          return { ...loaded, source: String(loaded.source).replace(${JSON.stringify(METHOD)}, ${JSON.stringify(fetching)}) };
        } });`,
    });
    const editor = codeServer(
      '1.139',
      `export EXTENSIONS_GALLERY='{"serviceUrl":"http://127.0.0.1:1"}'
       export NODE_OPTIONS="$NODE_OPTIONS --import=${hook}/hook.mjs"`,
    );
    const { code, stdout, stderr } = await editor.run('--install-extension', 'acme.app');
    expect(code, stdout + stderr).toBe(0);
    expect(editor.installed()).toEqual(['acme.app-1.0.0', 'acme.base-1.1.0']);
  });
});

test("Samba's importer reads the list back from a .reg file", async () => {
  const out = await build();
  const state = folderWith();
  const folders = ['state directory', 'lock directory', 'cache directory', 'private dir'];
  const options = ['-s', '/dev/null', ...folders.map((it) => `--option=${it}=${state}`)];
  const net = (...args) => run('net', [...options, 'registry', ...args]);
  const file = join(out, 'policies/cursor/allowed-versions.reg');
  expect(await net('import', file)).toMatchObject({ code: 0 });
  for (const maker of ['Cursor', 'Microsoft']) {
    const key = `HKLM\\SOFTWARE\\Policies\\${maker}\\Cursor`;
    const { stdout } = await net('getvalueraw', key, 'AllowedExtensions');
    expect(JSON.parse(stdout)).toEqual(readJson(out, 'policies/allowed-versions.json'));
  }
});

test("the ConfigMap for Che's editor passes Kubernetes' schema", async () => {
  const resource = parse(readText(await build(), 'policies/che-code/allowed-versions.yaml'));
  expect(() => new ConfigMap(resource).validate()).not.toThrow();
});

test.each([
  { repository: 'acme/tool', sponsor: { url: 'https://example.com/give' }, pricing: 'Trial' },
  { repository: { url: 'git+https://gitlab.com/acme/tool.git' }, qna: false, markdown: 'standard' },
  { bugs: { email: 'bugs@example.com' }, homepage: 'https://example.com/', qna: 'marketplace' },
  {
    repository: 'https://git.example.com/tool',
    bugs: { url: 'https://example.com/bugs' },
    qna: 'https://example.com/ask',
    galleryBanner: { color: '#112233', theme: 'dark' },
    contributes: {
      localizations: [
        {
          languageId: 'de',
          languageName: 'German',
          localizedLanguageName: 'Deutsch',
          translations: [],
        },
      ],
    },
  },
])('the gallery has the properties that vsce writes for %j', async (fields) => {
  const require = createRequire(join(PROJECT, 'test/clients/package.json'));
  const { ManifestProcessor, toVsixManifest } = require('@vscode/vsce/out/package.js');
  const manifest = { extensionKind: ['workspace'], main: 'a.js', activationEvents: [], ...fields };
  const own = { publisher: 'acme', name: 'tool', version: '1.0.0', engines: { vscode: '^1.60.0' } };
  const xml = await toVsixManifest({
    ...new ManifestProcessor({ ...own, ...manifest }).vsix,
    tags: '',
    assets: [],
  });
  const theirs = [...xml.matchAll(/<Property Id="([^"]+)" Value="([^"]+)"/g)];

  const site = await servedAt(await build(dropped(['acme.tool@1.0.0', manifest])));
  const { versions } = await (await fetch(`${site}vscode/gallery/acme/tool/latest`)).json();
  expect(Object.fromEntries(versions[0].properties.map((it) => [it.key, it.value]))).toEqual({
    ...Object.fromEntries(theirs.map(([, key, value]) => [key, value])),
    PrivateMarketplace: 'true',
  });
});
