// Follows the guides as they are written.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { parse } from 'yaml';
import { buildWithCommand, COMMAND } from './command.js';
import { snippetAt } from './connect-page.js';
import { curated, following } from './curated.js';
import { PROJECT, readText, writeFiles } from './files.js';
import { servedAt } from './for-editors.js';
import { startOpenVsx } from './stand-ins/openvsx.js';
import { newUser, openTerminal } from './terminal.js';

const MIT = { license: 'MIT' };

export function withPrograms(programs) {
  const user = newUser();
  const all = { pegboard: `exec '${process.execPath}' '${COMMAND}' "$@"`, ...programs };
  for (const [name, script] of Object.entries(all)) {
    writeFiles(user.HOME, { [`bin/${name}`]: `#!/bin/sh\n${script}\n` });
    chmodSync(join(user.HOME, 'bin', name), 0o755);
  }
  return user;
}

/** A served registry that follows acme.tool and acme.app, and a terminal in it whose editor is connected. */
export async function startGuide() {
  const openvsx = await startOpenVsx();
  openvsx.publish('acme.tool@1.0.0');
  for (const release of ['acme.tool@1.1.0', 'acme.tool@1.2.0', 'acme.base@1.0.0'])
    openvsx.publish(release, MIT);
  openvsx.publish('acme.app@1.0.0', { ...MIT, extensionDependencies: ['acme.base'] });
  const registry = curated(following('acme.tool', 'acme.app'), { openvsx });
  await registry.refresh();
  const out = await buildWithCommand(registry.path, [], {
    out: join(registry.path, 'out'),
    env: registry.env,
  });
  const site = await servedAt(out);
  const terminal = openTerminal(registry.path, {
    ...withPrograms({ code: 'exec code-server "$@"' }),
    ...registry.env,
    REGISTRY: site.slice(0, -1),
    DESTDIR: registry.path,
  });
  await terminal.type(await snippetAt(site, 'code-server settings'));

  async function type(commands) {
    const expected = commands.match(/^.*\S(?= +# fails$)/gm) ?? [];
    expect(await terminal.type(commands), terminal.screen()).toEqual(expected);
    return terminal.screen();
  }
  return {
    openvsx,
    registry,
    site,
    type,
    installed: async () =>
      (await type('code-server --list-extensions --show-versions')).match(/^acme\S+/gm) ?? [],
    /** Follows the section whose heading starts so: saves its files, and types its commands. */
    async follow(guide, heading) {
      const section = readText(PROJECT, 'docs/guides', `${guide}.md`)
        .split(/^## /m)
        .find((it) => it.startsWith(heading));
      const blocks = [...section.matchAll(/```(sh|yaml|text)\n(.*?)```/gs)];
      expect(blocks).not.toEqual([]);
      for (const [, language, text] of blocks) {
        const file = /^# (.*)/.exec(text)?.[1];
        if (language === 'sh') await type(text);
        else if (language === 'text') expect(terminal.screen()).toContain(text.trimEnd());
        else if (file === 'pegboard.yaml') registry.configure(parse(text));
        else registry.write({ [file]: text });
      }
    },
  };
}
