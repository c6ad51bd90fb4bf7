import { execFileSync, spawn } from 'node:child_process';
import { chmodSync, cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { snippetAt } from '../support/connect-page.js';
import { folderWith, NODE_24, PROJECT, readText } from '../support/files.js';
import { freePort } from '../support/web-servers.js';

const PAGE = 'docs/tutorial/first-registry.md';
const PAGE_PORT = '8090';
/** The first step installs and compiles a checkout. */
const STEP_TIMEOUT_MS = 480_000;
/** A port that nothing listens on. */
const NOWHERE = 'http://127.0.0.1:1';

const outputOf = (program, ...args) => String(execFileSync(program, args, { cwd: PROJECT })).trim();

/** Each `sh` block, with the lines of the `text` block that follows it. */
function stepsOf(page) {
  return [...page.matchAll(/```sh\n(.*?)```\n(?:\n```text\n(.*?)\n```)?/gs)].map(
    ([, commands, shown]) => ({ commands, shown: shown?.split('\n') ?? [] }),
  );
}

/** `npm ci` and `npm pack` rewrite a checkout, and other tests are using this one. */
function copyOfCheckout() {
  const copy = folderWith();
  const files = outputOf('git', 'ls-files', '-z').split('\0');
  for (const file of files.filter((it) => it && existsSync(join(PROJECT, it))))
    cpSync(join(PROJECT, file), join(copy, file));
  return copy;
}

/** The variables of a user who has an empty home, code-server, no Pegboard and no network. */
function newUser() {
  const home = folderWith({
    'built-in/.keep': '',
    'bin/code-server': `#!/bin/sh
      export NODE_OPTIONS='--import=${new URL('../support/loopback-only.js', import.meta.url)}'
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
function openTerminal(cwd, env) {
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

test(
  "the tutorial's commands lead from a checkout to an install in code-server, and print what it shows",
  async () => {
    // The port is all that differs from the page.
    const port = String(await freePort());
    const site = `http://127.0.0.1:${port}/`;
    const steps = stepsOf(readText(PROJECT, PAGE).replaceAll(PAGE_PORT, port));
    const refused = 'code-server --install-extension pegboard.entry-snippets';
    const [stop] = steps.splice(-1);
    const user = newUser();
    const terminal = openTerminal(copyOfCheckout(), user);

    for (const { commands, shown } of steps) {
      const failed = await terminal.type(commands);
      expect(failed, terminal.screen()).toEqual(commands.trim() === refused ? [refused] : []);
      // The server prints its address after its command has returned.
      for (const line of shown)
        await expect.poll(terminal.screen, { timeout: 30_000 }).toContain(line);
    }
    expect(steps.flatMap((it) => it.shown)).toContain('pegboard.entry-schemas');
    expect(steps.map((it) => it.commands.trim())).toContain(
      await snippetAt(site, 'code-server settings'),
    );
    await terminal.type('command -v pegboard');
    expect(terminal.screen()).toContain(`${user.HOME}/bin/pegboard\n`);

    expect(await terminal.type(stop.commands)).toEqual([]);
    await vi.waitFor(() => expect(fetch(site)).rejects.toThrow(), 30_000);
  },
  2 * STEP_TIMEOUT_MS,
);
