import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { folderWith } from './files.js';
import { freePort } from './web-servers.js';

/** From the folder in PEGBOARD_TEST_PROGRAMS, where `.ci/run` installs it, or else from the PATH. */
export const program = (name) => join(process.env.PEGBOARD_TEST_PROGRAMS ?? '', name);

const NOBODY = 65_534;

/** A real Gitea for one test, with the private repository acme/registry, a curator, and a user for CI. */
export async function startGitea() {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const home = folderWith({
    'app.ini': `
      [server]
      HTTP_ADDR = 127.0.0.1
      HTTP_PORT = ${port}
      ROOT_URL = ${url}/
      OFFLINE_MODE = true
      DISABLE_SSH = true
      [api]
      MAX_RESPONSE_ITEMS = 2
      [database]
      DB_TYPE = sqlite3
      [security]
      INSTALL_LOCK = true
      [picture]
      DISABLE_GRAVATAR = true
      [actions]
      ENABLED = false
      [cron.update_checker]
      ENABLED = false`.replace(/^ +/gm, ''),
  });
  // Gitea refuses to run as root.
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) for (const path of [home, join(home, 'app.ini')]) chownSync(path, NOBODY, NOBODY);
  const options = {
    ...user,
    cwd: home,
    env: { PATH: process.env.PATH, HOME: home, USER: 'gitea' },
  };
  const where = ['-w', home, '-c', join(home, 'app.ini')];
  const gitea = (...args) => String(execFileSync(program('gitea'), [...where, ...args], options));
  gitea('migrate');
  const [curator, bot] = ['acme', 'ci'].map((name) => {
    const printed = gitea(
      'admin',
      'user',
      'create',
      '--username',
      name,
      '--email',
      `${name}@example.com`,
      '--random-password',
      '--must-change-password=false',
      '--access-token',
      '--access-token-scopes',
      name === 'ci' ? 'write:repository,write:issue' : 'all',
    );
    return /\b[0-9a-f]{40}\b/.exec(printed)[0];
  });
  const child = spawn(program('gitea'), [...where, 'web'], { ...options, stdio: 'ignore' });
  const exited = once(child, 'exit');
  onTestFinished(() => (child.kill('SIGKILL'), exited));
  await vi.waitFor(() => fetch(`${url}/api/healthz`), 60_000);

  /** As the curator. A path without a slash in front is one of the repository's. */
  async function api(path, method = 'GET', body) {
    const address = `${url}/api/v1${path.startsWith('/') ? path : `/repos/acme/registry${path && '/'}${path}`}`;
    const headers = { authorization: `token ${curator}`, 'content-type': 'application/json' };
    const reply = await fetch(address, { method, headers, body: body && JSON.stringify(body) });
    const text = await reply.text();
    expect(reply.ok, text).toBe(true);
    return text && JSON.parse(text);
  }
  await api('/user/repos', 'POST', { name: 'registry', private: true, default_branch: 'main' });
  await api('collaborators/ci', 'PUT', { permission: 'write' });
  return {
    url,
    api,
    token: bot,
    /** With the curator's login, for people's clones. */
    address: `http://acme:${curator}@127.0.0.1:${port}/acme/registry.git`,
    /** Gitea takes a moment to see that a repository is no longer empty. */
    firstPushSeen: () => vi.waitFor(() => api('pulls'), { timeout: 30_000, interval: 200 }),
    /** The open pull requests or issues, newest first. */
    open: (type) => api(`issues?state=open&type=${type}`),
  };
}
