import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { snippetAt } from '../support/connect-page.js';
import { folderWith, PROJECT, readText } from '../support/files.js';
import { newUser, openTerminal, outputOf, STEP_TIMEOUT_MS } from '../support/terminal.js';
import { freePort } from '../support/web-servers.js';

const PAGE = 'docs/tutorial/first-registry.md';
const PAGE_PORT = '8090';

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
