// A whole Theia for the browser: built once, outside the project, and started anew for each test.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { sha256 } from '../support/archives.js';
import { LOOPBACK_ONLY } from '../support/code-server.js';
import { folderWith } from '../support/files.js';
import { freePort } from '../support/web-servers.js';

const SOURCE = join(import.meta.dirname, 'app');
const LOCK_HASH = sha256(readFileSync(join(SOURCE, 'package-lock.json'))).slice(0, 12);
const FOLDER =
  process.env.PEGBOARD_TEST_THEIA ?? join(homedir(), '.cache', `pegboard-theia-${LOCK_HASH}`);
const [APP, NODE_22] = [join(FOLDER, 'app'), join(FOLDER, 'env')];
const MAIN = join(APP, 'lib/backend/main.js');
const PATH = join(NODE_22, 'bin') + delimiter + process.env.PATH;

export function buildTheiaIfAbsent() {
  if (existsSync(MAIN)) return;
  const env = { ...process.env, PATH, NODE_ENV: undefined, CXXFLAGS: `-I${NODE_22}/include` };
  const run = (program, args, cwd = APP) =>
    execFileSync(program, args, { cwd, env, stdio: ['ignore', 'inherit', 'inherit'] });
  cpSync(SOURCE, APP, { recursive: true });
  try {
    run('pkg-config', ['--exists', 'libsecret-1']);
  } catch {
    throw new Error('Building Theia needs the packages g++, make, pkg-config and libsecret-1-dev.');
  }
  // This Node comes with its headers, which node-gyp would otherwise download.
  const fromCondaForge = ['--yes', '--quiet', '--channel', 'conda-forge'];
  run('micromamba', ['create', ...fromCondaForge, '--prefix', NODE_22, 'nodejs=22']);
  run('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']);
  const nodeGyp = join(NODE_22, 'lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js');
  for (const name of ['drivelist', 'keytar'])
    run(
      'node',
      [nodeGyp, 'rebuild', '--silent', '--nodedir', NODE_22],
      join(APP, 'node_modules', name),
    );
  try {
    run(join(APP, 'node_modules/.bin/theia'), ['build', '--mode', 'development']);
  } catch (error) {
    // Half a build must not pass for a whole one.
    rmSync(MAIN, { force: true });
    throw error;
  }
}

/** Serves a Theia with no extensions for one test, started from a shell after the lines in `settings`. */
export async function startTheia(settings) {
  const trusting = JSON.stringify({ 'security.workspace.trust.enabled': false });
  const home = folderWith({ '.theia/settings.json': trusting });
  const port = await freePort();
  const args = [MAIN, '--hostname', '127.0.0.1', '--port', String(port)];
  // In a group of its own, so that its children end with it.
  const child = spawn('sh', ['-c', `${settings}\nexec node "$@"`, 'sh', ...args], {
    cwd: APP,
    env: { PATH, HOME: home, TMPDIR: folderWith(), ...LOOPBACK_ONLY },
    stdio: 'ignore',
    detached: true,
  });
  const exited = once(child, 'exit');
  onTestFinished(() => (process.kill(-child.pid, 'SIGKILL'), exited));
  const url = `http://127.0.0.1:${port}/`;
  await vi.waitFor(() => fetch(url), 60_000);
  const deployed = join(home, '.theia/deployedPlugins');
  return { url, installed: () => (existsSync(deployed) ? readdirSync(deployed).sort() : []) };
}
