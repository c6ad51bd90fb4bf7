import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { run } from './command.js';
import { folderWith, NODE_24, PROJECT, writeFiles } from './files.js';
import { freePort } from './web-servers.js';

/** By the version of VS Code in them. */
const EDITORS = {
  '1.100': ['code-server-old', process.execPath],
  1.139: ['code-server', NODE_24],
};
export const EDITOR_VERSIONS = Object.keys(EDITORS);

/** A port that nothing listens on. */
const NOWHERE = 'http://127.0.0.1:1';

/** The variables that keep an editor's back end on this machine. */
export const LOOPBACK_ONLY = {
  NODE_OPTIONS: `--import=${new URL('loopback-only.js', import.meta.url)}`,
  // VS Code sends even loopback requests to a proxy, whatever NO_PROXY says.
  ...Object.fromEntries(
    ['http_proxy', 'https_proxy', 'HTTP_PROXY', 'HTTPS_PROXY'].map((it) => [it, undefined]),
  ),
};

/** A fresh code-server with no extensions, started from a shell after the lines in `settings`. */
export function codeServer(version, settings, extraEnv) {
  const [name, node] = EDITORS[version];
  const home = folderWith({ 'built-in/.keep': '' });
  const extensions = join(home, 'extensions');
  const env = {
    HOME: home,
    XDG_CONFIG_HOME: home,
    XDG_DATA_HOME: home,
    CS_TELEMETRY_URL: NOWHERE,
    ...LOOPBACK_ONLY,
    ...extraEnv,
  };
  const shell = (args) => [
    ...[
      '-c',
      `${settings}\nexec "$@"`,
      'sh',
      node,
      join(PROJECT, 'test/clients/node_modules', name, 'out/node/entry.js'),
    ],
    ...['--disable-telemetry', '--disable-update-check', '--user-data-dir', join(home, 'user')],
    ...[
      '--extensions-dir',
      extensions,
      '--builtin-extensions-dir',
      join(home, 'built-in'),
      ...args,
    ],
  ];

  return {
    extensions,
    env,
    configure: (values) => writeFiles(home, { 'user/User/settings.json': JSON.stringify(values) }),
    /** Gives it a built-in extension with this manifest. */
    buildIn: (manifest) =>
      writeFiles(home, { [`built-in/${manifest.name}/package.json`]: JSON.stringify(manifest) }),
    /** For `--editor`, in a process that has `env`. */
    command: () =>
      shell([])
        .slice(3)
        .map((it) => `"${it}"`)
        .join(' '),
    run: (...args) => run('sh', shell(args), { env }),
    /** The folders of its extensions, as `id-version`. */
    installed: () =>
      (existsSync(extensions) ? readdirSync(extensions) : [])
        .filter((it) => /^\w.*-\d/.test(it))
        .map((it) => it.replace(/-universal$/, ''))
        .sort(),
    /** Serves the editor for one test, and gives its address. */
    async start() {
      const host = `127.0.0.1:${await freePort()}`;
      const args = shell(['--auth', 'none', '--bind-addr', host, '--disable-workspace-trust']);
      // In a group of its own, so that its children end with it.
      const child = spawn('sh', args, {
        env: { ...process.env, ...env },
        stdio: 'ignore',
        detached: true,
      });
      const exited = once(child, 'exit');
      onTestFinished(() => (process.kill(-child.pid, 'SIGKILL'), exited));
      await vi.waitFor(() => fetch(`http://${host}/healthz`), 60_000);
      return `http://${host}/`;
    },
  };
}
