// For tests that type the manual's commands as a reader would.
import { execFileSync, spawn } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { folderWith, NODE_24, PROJECT } from './files.js';

/** The tutorial's first step installs and compiles a checkout. */
export const STEP_TIMEOUT_MS = 480_000;
/** A port that nothing listens on. */
const NOWHERE = 'http://127.0.0.1:1';

export const outputOf = (program, ...args) =>
  String(execFileSync(program, args, { cwd: PROJECT })).trim();

/** The variables of a user who has an empty home, code-server, no Pegboard and no network. */
export function newUser() {
  const home = folderWith({
    'built-in/.keep': '',
    'bin/code-server': `#!/bin/sh
      export NODE_OPTIONS='--import=${new URL('loopback-only.js', import.meta.url)}'
      exec '${NODE_24}' '${PROJECT}/test/clients/node_modules/code-server/out/node/entry.js' \\
        --disable-telemetry --disable-update-check --builtin-extensions-dir ~/built-in "$@"`,
  });
  chmodSync(join(home, 'bin/code-server'), 0o755);
  return {
    HOME: home,
    PATH: `${home}/bin:${process.env.PATH}`,
    CS_TELEMETRY_URL: NOWHERE,
    npm_config_prefix: home,
    // Packages come from this machine's npm cache, which the installs in .ci/run fill.
    npm_config_offline: 'true',
    npm_config_cache: outputOf('npm', 'config', 'get', 'cache'),
    npm_config_registry: outputOf('npm', 'config', 'get', 'registry'),
  };
}

/** One bash for all steps, so that its folder, variables and background job carry over. */
export function openTerminal(cwd, env) {
  // In a group of its own, so that the server ends with it.
  const bash = spawn('bash', { cwd, env, detached: true, stdio: ['pipe', 'pipe', 'ignore'] });
  onTestFinished(() => process.kill(-bash.pid, 'SIGKILL'));
  let screen = '';
  bash.stdout.on('data', (chunk) => (screen += chunk));
  bash.stdin.write(`exec 2>&1; trap 'echo "FAILED: $BASH_COMMAND"' ERR\n`);
  return {
    screen: () => screen,
    /** Clears the screen, and gives the commands that failed. */
    async type(commands) {
      screen = '';
      bash.stdin.write(`{\n${commands}\n} </dev/null; echo FINISHED\n`);
      await vi.waitUntil(() => screen.includes('FINISHED\n'), { timeout: STEP_TIMEOUT_MS });
      return screen.match(/(?<=^FAILED: ).*/gm) ?? [];
    },
  };
}
