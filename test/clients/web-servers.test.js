import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { buildWithCommand } from '../support/command.js';
import { parseYaml, PROJECT } from '../support/files.js';
import { testHttpContract } from '../support/http-contract.js';
import { startApache, startNginx } from '../support/web-servers.js';

const buildFor = (base) =>
  buildWithCommand(join(PROJECT, 'registry'), ['--base-url', `https://example.com${base}`]);

describe.each([
  ['nginx', '/', startNginx],
  ['nginx', '/plugins/', startNginx],
  ['Apache', '/', startApache],
  ['Apache', '/plugins/', startApache],
])("%s at %s, with the output's own configuration", (_, base, start) => {
  let out, server;
  beforeAll(async () => {
    out = await buildFor(base);
    server = await start(out, base);
  });
  afterAll(() => server?.stop());
  testHttpContract(() => ({ url: server.url, out }));
});

test('on a host with no configuration, directory URLs still give the index and each meta.yaml', async () => {
  const server = await startNginx(await buildFor('/sub/'), '/sub/', { configured: false });
  onTestFinished(server.stop);
  const rows = await (await fetch(`${server.url}v3/plugins/`)).json();
  expect(rows.length).toBeGreaterThan(40);
  for (const { links, name, version } of rows) {
    const reply = await fetch(new URL(links.self, server.url));
    expect(parseYaml(await reply.text())).toMatchObject({ apiVersion: 'v2', name, version });
  }
});
