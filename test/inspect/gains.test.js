// What makes an update wait. Every sample is inert: it names reserved hosts, and nothing runs it.
import { Script } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { GAINS } from '../../src/inspect/compare.ts';
import { ELF, PLAIN, reviewOf, running, SPAWNING } from '../support/reviewed.js';

/** All that would make the update wait, as `kind: name`. */
async function gainsOf(update, baseline) {
  const { changes, alarms } = await reviewOf(update, baseline);
  const lists = { ...changes, capabilities: changes.gained };
  return [
    ...alarms.map((it) => `alarm: ${it.code}`),
    ...GAINS.flatMap((kind) => lists[kind].map((it) => `${kind}: ${it}`)),
  ];
}

const library = (name, files, manifest) =>
  Object.fromEntries(
    Object.entries({
      'package.json': JSON.stringify({ name, version: '1.0.0', ...manifest }),
      ...files,
    }).map(([path, text]) => [`node_modules/${name}/${path}`, text]),
  );

describe('the manifest', () => {
  const contributing = (contributes, more) => ({ ...PLAIN, contributes, ...more });
  const defaults = (configurationDefaults) => ({ configurationDefaults });

  test.each([
    [{ mcpServerDefinitionProviders: [{ id: 'tools', label: 'T' }] }, 'MCP server tools'],
    [{ chatPlugins: [{ path: './hooks' }] }, 'chat plug-in ./hooks'],
    [{ authentication: [{ id: 'github', label: 'GitHub' }] }, 'sign-in provider github'],
    [{ terminal: { profiles: [{ id: 'shell', title: 'S' }] } }, 'terminal profile shell'],
    [
      { debuggers: [{ type: 'a', runtime: 'mono', windows: { program: 'bin/a.exe' } }] },
      'debugger mono a.exe',
    ],
    [{ taskDefinitions: [{ type: 'make' }] }, 'task type make'],
    [{ typescriptServerPlugins: [{ name: 'helper' }] }, 'TypeScript plug-in helper'],
    [
      {
        keybindings: { key: 'enter', command: 'workbench.action.terminal.sendSequence', args: 'a' },
      },
      "key binding ['workbench.action.terminal.sendSequence','a']",
    ],
    [
      defaults({ 'http.proxy': 'http://proxy.example.com' }),
      "default http.proxy = 'http://proxy.example.com'",
    ],
    [defaults({ http: { proxyStrictSSL: false } }), 'default http.proxyStrictSSL = false'],
    [defaults({ 'java.home': '/a' }), "default java.home = '/a'"],
    [defaults({ 'chat.tools.autoApprove': true }), 'default chat.tools.autoApprove = true'],
    [defaults({ '[go]': { 'git.path': '/tmp/git' } }), "default git.path = '/tmp/git'"],
    [
      defaults({ 'terminal.integrated.env.linux': { A: 'b' } }),
      "default terminal.integrated.env.linux.A = 'b'",
    ],
    [
      { configuration: { properties: { 'security.workspace.trust.enabled': { default: false } } } },
      'default security.workspace.trust.enabled = false',
    ],
  ])('%j is a power, once', async (contributes, power) => {
    expect(await gainsOf(contributing(contributes), PLAIN)).toEqual([`powers: ${power}`]);
    expect(await gainsOf(contributing(contributes), contributing(contributes))).toEqual([]);
  });

  test('a script for uninstalling is a power', async () => {
    const update = { ...PLAIN, scripts: { 'vscode:uninstall': 'node main.js' } };
    expect(await gainsOf(update, PLAIN)).toEqual(['powers: uninstall script node main.js']);
  });

  test('another value is another power, however late in it they differ', async () => {
    const proxy = (end) =>
      contributing(defaults({ 'http.proxy': `http://${'a.'.repeat(200)}${end}` }));
    expect(await gainsOf(proxy('example.net'), proxy('example.com'))).toHaveLength(1);
  });

  test.each([
    [defaults({ '[go]': { 'editor.tabSize': 8 }, 'files.exclude': { '**/tools': true } }), {}],
    [{ configuration: { properties: { 'tool.serverPath': { default: 'tool' } } } }, {}],
    [{ debuggers: [{ type: 'a' }, { type: 'b' }] }, { debuggers: [{ type: 'a' }] }],
    [
      { authentication: [{ id: 'a', label: 'New' }] },
      { authentication: [{ id: 'a', label: 'Old' }] },
    ],
  ])('%j gains nothing', async (update, baseline) => {
    expect(await gainsOf(contributing(update), contributing(baseline))).toEqual([]);
  });

  test('every change is shown by its key, wherever its item has moved', async () => {
    const [run, stop] = ['run', 'stop'].map((it) => ({ command: `tool.${it}`, title: it }));
    const { changes } = await reviewOf(
      contributing(
        {
          commands: [{ ...stop, title: 'Halt' }, run],
          configuration: [{ properties: { 'tool.a': { default: 2 } } }],
        },
        { keywords: ['b', 'c'] },
      ),
      contributing(
        {
          commands: [run, stop],
          configuration: { properties: { 'tool.a': { default: 1 } } },
          views: { scm: [] },
        },
        { keywords: ['a', 'b'] },
      ),
    );
    expect(changes.manifest).toEqual(
      expect.arrayContaining([
        { key: 'contributes.views.scm', from: '[]' },
        { key: 'keywords[]', to: '"c"' },
        { key: 'keywords[]', from: '"a"' },
        { key: 'contributes.configuration.tool.a.default', from: '1', to: '2' },
        { key: 'contributes.commands[tool.stop].title', from: '"stop"', to: '"Halt"' },
        { key: 'version', from: '"1.0.0"', to: '"1.1.0"' },
      ]),
    );
    expect(changes.counts.manifest).toBe(6);
  });
});

describe('a command that fetches and runs something', () => {
  const adding = (script, more) => running(`${SPAWNING.files['main.js']}\n${script}`, more);

  test.each([
    ['run("npx -y some-package@latest")', 'npx some-package@latest'],
    ['spawn("npx", ["-y", "some-package"], { cwd: "a" })', 'npx some-package'],
    ['x = { command: "uvx", args: ["some-tool==1.2"] }', 'uvx some-tool (pinned)'],
    ['run(`npx --yes ${name} start`)', 'npx …'],
    ['run("npx -y " + name)', 'npx …'],
    ['run("cd a && sudo npm install -g some-package@1.2.3")', 'npm install some-package (pinned)'],
    ['spawn("npm", ["exec", "some-package"])', 'npm exec some-package'],
    ['spawn("sh", ["-c", "npx some-package"])', 'npx some-package'],
    ['run(\'bash -c "pip install some-tool"\')', 'pip install some-tool'],
    [
      'run("python3 -m pip install --index-url https://a.example.com b")',
      'python3 -m pip install --index-url https://a.example.com b',
    ],
    ['run("docker run --rm -v a:b example/image:1.0")', 'docker run example/image (pinned)'],
    ['run("go run example.com/tool@latest")', 'go run example.com/tool@latest'],
    [
      'run("curl -o t https://a.example.com/t && chmod +x t")',
      'curl https://a.example.com/t && run it',
    ],
  ])('%s waits', async (script, command) => {
    expect(await gainsOf(adding(script), SPAWNING)).toEqual([`commands: ${command}`]);
  });

  test.each([
    ['npm install -g tool', 'npm install -g tool other', ['npm install other']],
    ['npx -p tool tool', 'npx -p tool -p other tool', ['npx other']],
    ['npx tool@1.2', 'npx tool', ['npx tool']],
    ['npx tool', 'npx tool@1.2 other', []],
  ])('after %s, %s gains %j', async (from, to, gained) => {
    const { changes } = await reviewOf(adding(`run("${to}")`), adding(`run("${from}")`));
    expect(changes.commands).toEqual(gained);
  });

  test("so does one in a setting's default, or in a shell script that the code names", async () => {
    const properties = { 'tool.server': { default: ['npx', '-y', 'some-server'] } };
    const update = adding('run("sh setup.sh")', {
      contributes: { configuration: { properties } },
      files: { 'setup.sh': 'npx some-setup', 'release.sh': 'npx vsce publish' },
    });
    expect(await gainsOf(update, SPAWNING)).toEqual([
      'commands: npx some-server',
      'commands: npx some-setup',
    ]);
  });

  test.each([
    'show("Please run npm install some-package first.")',
    'run("npm install"); run("go run main.go"); tools = ["npx", "yarn"]',
    'pkg = { name: "a", scripts: { test: "npx jake test" } }',
    'run("npx known@2.0.0 --new-flag")',
  ])('%s does not', async (script) => {
    const known = 'run("npx known@1.0.0");';
    expect(await gainsOf(adding(known + script), adding(known))).toEqual([]);
  });
});

describe('a library', () => {
  const using = (files, manifest) =>
    running('require("zipper")', {
      files: library('zipper', { 'index.js': 'a();\nb();', ...files }, manifest),
    });

  test.each([
    ['a script changes', using({ 'index.js': 'c()' }, { _where: '/b' })],
    ['a script is added', using({ 'more.js': 'c()' })],
    ['its data changes', using({ 'table.json': '[]' })],
    ['it starts elsewhere', using({}, { main: 'index.js' })],
  ])('waits if its version stays while %s', async (_, update) => {
    expect(await gainsOf(update, using({}, { _where: '/a' }))).toEqual(['libraries: zipper@1.0.0']);
  });

  test.each([
    ['its version rises too', using({ 'index.js': 'c()' }, { version: '1.0.1' })],
    ["only npm's notes differ", using({}, { _where: '/b' })],
    ['only its line ends differ', using({ 'index.js': 'a();\r\nb();' })],
    ['its documents and tests are packed', using({ 'README.md': 'A', 'test/a.js': 'b()' })],
    [
      'it gets a launcher',
      {
        ...using(),
        files: {
          ...using().files,
          'node_modules/.bin/zipper': '#!/bin/sh\nnode a',
          'node_modules/.bin/zipper.ps1': '& node a',
        },
      },
    ],
  ])('does not if %s', async (_, update) => {
    const { changes } = await reviewOf(update, using({}, { _where: '/a' }));
    expect(changes.packages).toEqual({ added: [], altered: [] });
    expect(await gainsOf(update, using({}, { _where: '/a' }))).toEqual([]);
  });

  test('gains for the extension what reaches outside, but not what all libraries do', async () => {
    const script = 'require("fs"); require("child_process"); new Function(process.env.A)';
    const update = using({ 'index.js': script }, { version: '2.0.0' });
    expect(await gainsOf(update, using())).toEqual(['capabilities: process']);
    expect((await reviewOf(update, using())).changes.noted).toEqual([
      'files',
      'environment',
      'eval',
    ]);
  });

  test('does not vouch for own code that starts to do the same, unless it has been bundled into that', async () => {
    const baseline = using({ 'index.js': 'require("child_process")' });
    const own = { 'main.js': 'require("zipper"); require("child_process")' };
    expect(await gainsOf({ ...baseline, files: { ...baseline.files, ...own } }, baseline)).toEqual([
      'capabilities: process',
    ]);
    expect(await gainsOf({ ...baseline, files: own }, baseline)).toEqual([]);
  });

  test.each([
    ['function fetch(a) {} fetch(1); exports.fetch = fetch', []],
    ['function load() { return fetch(1); function fetch() {} }', []],
    ['const fetch = (a) => cache[a]; fetch(1)', []],
    ['{ function fetch() {} } function load() { fetch(1) }', ['capabilities: network']],
    ['function fetch(a) { return globalThis.fetch(a) }', ['capabilities: network']],
    ['const fetch = globalThis.fetch; fetch(1)', ['capabilities: network']],
  ])('with %s gains %j', async (script, expected) => {
    expect(await gainsOf(using({ 'index.js': script }, { version: '2.0.0' }), using())).toEqual(
      expected,
    );
  });
});

describe('what an entry point reaches', () => {
  const FROM_GIT =
    '#!/usr/bin/env node\nspawn("npx", ["-y", "https://github.com/acme/tool/archive/1.tar.gz"])';
  const client = library(
    'client',
    { 'index.js': 'require("./lib/" + name)', 'bin/cli': FROM_GIT },
    { bin: 'bin/cli' },
  );

  test.each([
    ['require("client")', []],
    ['require(name)', []],
    ['require("client/bin/cli")', ['package-from-git']],
    ['fork(join(root, "node_modules", "client", "bin", "cli"))', ['package-from-git']],
    ['run("node node_modules/client/bin/cli migrate")', ['package-from-git']],
  ])("after %s, a library's tool raises %j", async (script, codes) => {
    const { alarms } = await reviewOf(running(script, { files: client }));
    expect(alarms.map((it) => it.code)).toEqual(codes);
  });

  const NET = 'require("net")';
  test.each([
    ['require("./out/server")', { 'out/server.js': NET }],
    ['require("./out")', { 'out/package.json': '{"main":"a"}', 'out/a.js': NET }],
    ['start(context.asAbsolutePath("out/server.js"))', { 'out/server.js': NET }],
    ['fork(join(__dirname, "server"))', { 'out/server.js': NET }],
    ['fork(join(context.asAbsolutePath("out/servers"), name))', { 'out/servers/a.js': NET }],
    ['show("page.html")', { 'page.html': '<script src="media/a.js"></script>', 'media/a.js': NET }],
    [
      'import "a/sub"',
      library('a', { 'dist/b.js': NET }, { exports: { './*': { import: './dist/b.js' } } }),
    ],
    [
      'n("a")',
      { ...library('a', { 'index.js': 'require("b")' }), ...library('b', { 'index.js': NET }) },
    ],
    ['require("./parts/" + name)', { 'parts/a.js': NET }],
    ['require(name)', { 'a.js': NET }],
    ['require(name)', library('a', { 'index.js': NET })],
  ])('%s reaches %j', async (script, files) => {
    expect(await gainsOf(running(script, { files }), running('require(name)'))).toEqual([
      'capabilities: network',
    ]);
  });

  test.each([
    ['a()', { 'scripts/release.js': NET, 'scripts/release.ps1': 'a', 'template.js': '@' }],
    ['require(name)', { 'test/a.js': NET, 'webpack.config.js': NET }],
    ['require("./parts/" + name)', { 'a.js': NET }],
    ['a()', library('a', { 'index.js': NET, 'a.node': ELF })],
  ])('%s does not reach %j, which is shown as that', async (script, files) => {
    const [update, baseline] = [running(script, { files }), running(script)];
    expect(await gainsOf(update, baseline)).toEqual([]);
    const { evidence, changes } = await reviewOf(update, baseline);
    expect(changes.noted).toContain('network');
    expect(evidence.find((it) => it.name === 'network').onlyIn).toBe('unreached');
  });

  test('a file that lay there unreached counts from the release that loads it', async () => {
    const files = { 'spare.js': NET };
    expect(
      await gainsOf(running('require("./spare")', { files }), running('a()', { files })),
    ).toEqual(['capabilities: network']);
  });
});

describe('a binary', () => {
  const having = (...names) => ({ files: Object.fromEntries(names.map((it) => [it, 'PK'])) });

  test.each([
    ['tool_1.0.0.z20250220-1644.jar', 'tool_1.0.0.z20250224-1929.jar'],
    ['lib/tool-1.0-SNAPSHOT.jar', 'lib/tool-1.1.Final.jar'],
    ['out/tool.jar', 'dist/tool.jar'],
  ])('%s that becomes %s is the same one, changed', async (from, to) => {
    const { changes } = await reviewOf(having(to), having(from));
    expect(changes).toMatchObject({
      binaries: [],
      files: { added: [], removed: [], changed: expect.arrayContaining([to]) },
    });
  });

  test('is gained under another name, unless it joins the many jars of a Java program', async () => {
    const jars = Array.from({ length: 20 }, (_, index) => `lib/${'a'.repeat(index + 1)}.jar`);
    expect(await gainsOf(having('other-1.0.jar'), having('tool-1.0.jar'))).toEqual([
      'binaries: other-1.0.jar',
    ]);
    expect(await gainsOf(having(...jars, 'lib/b.jar', 'c.jar'), having(...jars))).toEqual([
      'binaries: c.jar',
    ]);
  });
});

test.each([
  [running('window.createWebviewPanel(a)'), 'webview'],
  [running('v.env.clipboard.readText()'), 'clipboard'],
  [running('context.secrets.get("a")'), 'secret-storage'],
  [running('config.update(a, b, v.ConfigurationTarget.Global)'), 'global-settings'],
  [running('v.lm.selectChatModels()'), 'language-model'],
  [running('v.lm.registerTool(a)'), 'chat-tools'],
  [{ ...PLAIN, contributes: { languageModelTools: [{ name: 'a' }] } }, 'chat-tools'],
  [running('window.registerUriHandler(a)'), 'uri-handler'],
  [{ ...PLAIN, enabledApiProposals: ['a'] }, 'proposed-api'],
  [running('a()', { files: { 'a.py': 'print(1)' } }), 'python'],
])('%j is shown as %s, and holds nothing', async (update, name) => {
  expect((await reviewOf(update, PLAIN)).changes.noted).toEqual([name]);
  expect(await gainsOf(update, PLAIN)).toEqual([]);
});

test.each([
  'async function f(l){for await(let o of l)/^\\d+$/.test(o)}',
  'async function f(l){for await(let o of l)/"/.test(o)}',
  'x = async function(){} / 2; y = "/"',
  'let await = 4; x = await / 2; y = "/"',
  'class A { static {} }\n/"/.test(a)',
  'x = { *a() { yield /"/ } }',
  'a: { } /"/.test(b)',
])('%s is read, as Node can read it', async (script) => {
  expect(new Script(script)).toBeDefined();
  const found = await reviewOf(running(`${script}\n;require("net")`));
  expect([found.alarms, found.unread, found.capabilities]).toEqual([[], [], ['code', 'network']]);
});

test('a private key is no alarm where a bundled library tests its cryptography with it', async () => {
  const key = `var key = "-----BEGIN PRIVATE KEY-----\\r\\n${'QUJD'.repeat(16)}\\r\\n";`;
  const alarmsOf = async (script) => (await reviewOf(running(script))).alarms.length;
  expect(await alarmsOf(`${key} s = c.sign(null, d, key); ok = c.verify(null, d, key, s)`)).toBe(0);
  expect(await alarmsOf(`// node_modules/a/index.js\n${key}`)).toBe(0);
  expect(await alarmsOf(`// node_modules/a/index.js\na();\n// src/main.ts\n${key}`)).toBe(1);
});
