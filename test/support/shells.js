import { chmodSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { run } from './command.js';
import { folderWith } from './files.js';
import { program } from './gitea.js';

const AFTER = 'the shell is still open';

/** Each runs a file as if it had been pasted: the line after the command runs whatever became of that. */
const SHELLS = {
  sh: (command) => ({
    start: ['sh'],
    text: `${command}\necho "${AFTER}: $? $PWD $EXTENSIONS_GALLERY"`,
  }),
  PowerShell: (command) => ({
    start: [program('pwsh'), '-NoProfile', '-NonInteractive', '-File'],
    text: `$failed = 0\ntry { ${command} } catch { $failed = 1; [Console]::Error.WriteLine($_) }\n"${AFTER}: $failed $PWD $env:EXTENSIONS_GALLERY"`,
  }),
};

/** A folder with shell scripts of these names and texts. */
export function programs(scripts) {
  const files = Object.entries(scripts).map(([name, text]) => [name, `#!/bin/sh\n${text}\n`]);
  const folder = folderWith(Object.fromEntries(files));
  for (const [name] of files) chmodSync(join(folder, name), 0o755);
  return folder;
}

/** Runs a command with the folders of `bin` first on the PATH. `traces` is all that it has left or changed. */
export async function paste(shell, command, { bin, env }) {
  const { start, text } = SHELLS[shell](command);
  const [cwd, temporary] = [folderWith(), folderWith()];
  const gallery = '{"serviceUrl":"http://127.0.0.1:1"}';
  const file = join(folderWith({ 'pasted.ps1': text }), 'pasted.ps1');
  const { stdout, stderr } = await run(start[0], [...start.slice(1), file], {
    cwd,
    env: {
      HOME: folderWith(),
      ...env,
      PATH: [...bin, process.env.PATH].join(delimiter),
      TMPDIR: temporary,
      EXTENSIONS_GALLERY: gallery,
      POWERSHELL_TELEMETRY_OPTOUT: '1',
      POWERSHELL_UPDATECHECK: 'Off',
      no_proxy: '127.0.0.1',
    },
  });
  const [, code, state] = new RegExp(`${AFTER}: (\\d+) (.*)`).exec(stdout) ?? [];
  const downloads = readdirSync(temporary).filter((it) => /^tmp\.|^[-\da-f]{36}$/.test(it));
  return {
    code: Number(code),
    stderr,
    traces: [...readdirSync(cwd), ...downloads, ...(state === `${cwd} ${gallery}` ? [] : [state])],
  };
}
