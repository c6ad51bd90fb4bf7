import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import theia from '@theia/ovsx-client';
import requests from '@theia/request/lib/node-request-service.js';
import { describe, expect, onTestFinished, test } from 'vitest';
import { sha256 } from '../support/archives.js';
import { pegboard, run } from '../support/command.js';
import { snippetAt } from '../support/connect-page.js';
import { curated, following } from '../support/curated.js';
import { folderWith, listFiles, NODE_24, readJson } from '../support/files.js';
import { OWN_PLATFORM, registryForEditors, servedAt } from '../support/for-editors.js';
import { freePort, startNginx } from '../support/web-servers.js';

/** Each serves the registry in another way, and gives its address. */
const HOSTS = {
  serve: async ({ build }) => servedAt(await build()),
  'serve with a mirror under a sub-path': async ({ build }) =>
    servedAt(await build('--mirror', '--base-url', 'https://ide.example.com/sub/')),
  async 'nginx, from static files alone'({ build }) {
    const port = await freePort();
    const server = await startNginx(
      await build('--mirror', '--base-url', `http://127.0.0.1:${port}/sub/`),
      '/sub/',
      { port },
    );
    onTestFinished(server.stop);
    return server.url;
  },
};

describe.each(Object.keys(HOSTS))('%s', (host) => {
  test.each(['ovsx', 'ovsx-old'])('gives %s the file with the right hash', async (name) => {
    const source = await registryForEditors();
    const site = await HOSTS[host](source);
    const address = (await snippetAt(site, 'ovsx command')).split(' ').slice(-2);
    const folder = join(import.meta.dirname, 'node_modules', name);
    const program = join(folder, readJson(folder, 'package.json').bin);
    async function hashOf(...args) {
      const cwd = folderWith();
      const { code, stderr } = await run(NODE_24, [program, 'get', ...args, ...address], { cwd });
      expect(code, stderr).toBe(0);
      return sha256(readFileSync(join(cwd, listFiles(cwd)[0])));
    }
    expect(await hashOf('acme.app')).toBe(sha256(source.bytes['acme.app@1.0.0']));
    expect(await hashOf('acme.picky', '--versionRange', '^2')).toBe(
      sha256(source.bytes['acme.picky@2.0.0']),
    );
    expect(await hashOf('acme.native', '--target', 'darwin-arm64')).toBe(
      sha256(source.bytes['acme.native@1.0.0 darwin-arm64']),
    );
  });

  test('passes verify, and a second registry refreshes from it', async () => {
    const source = await registryForEditors();
    const site = await HOSTS[host](source);
    expect(await pegboard(['verify', site])).toMatchObject({ code: 0, stderr: '' });
    const second = curated(following('acme.app', 'Acme.Native'), { openvsx: { url: site } });
    expect(await pegboard(['refresh', second.path], { env: second.env })).toMatchObject({
      code: 0,
    });
    const factsIn = (registry, id) =>
      registry
        .lock(id)
        .releases.flatMap((it) => it.archives)
        .map((it) => ({ ...it, url: undefined, uploader: undefined, verified: undefined }));
    for (const id of ['acme/app', 'acme/base', 'acme/native'])
      expect(factsIn(second, id)).toEqual(factsIn(source.registry, id));
  });
});

test("Theia's client searches, and resolves the release for its version and platform", async () => {
  const source = await registryForEditors();
  const site = await HOSTS['serve with a mirror under a sub-path'](source);
  const [, address] = /VSX_REGISTRY_URL='(.*)'/.exec(
    await snippetAt(site, 'Theia settings on Linux'),
  );
  const client = new theia.OVSXHttpClient(address, new requests.NodeRequestService());
  const filter = new theia.OVSXApiFilterImpl(client, '1.100.0');

  const { extensions } = await client.search({ query: 'picky', includeAllVersions: true });
  expect(extensions.map((it) => [it.name, filter.getLatestCompatibleVersion(it).version])).toEqual([
    ['picky', '1.0.0'],
  ]);

  async function hashOf(extensionId) {
    const found = await filter.findLatestCompatibleExtension({
      extensionId,
      includeAllVersions: true,
      targetPlatform: OWN_PLATFORM,
    });
    return found && sha256(Buffer.from(await (await fetch(found.files.download)).arrayBuffer()));
  }
  expect(await hashOf('acme.picky')).toBe(sha256(source.bytes['acme.picky@1.0.0']));
  expect(await hashOf('acme.native')).toBe(
    sha256(source.bytes[`acme.native@1.0.0 ${OWN_PLATFORM}`]),
  );
  expect(await hashOf('acme.absent')).toBeUndefined();
});

test.each(['ovsx', 'ovsx-old'])('%s publish is told how to publish here', async (name) => {
  const { build, bytes } = await registryForEditors();
  const folder = join(import.meta.dirname, 'node_modules', name);
  const args = [
    'publish',
    'app.vsix',
    '--pat',
    'none',
    '--registryUrl',
    await servedAt(await build()),
  ];
  const cwd = folderWith({ 'app.vsix': bytes['acme.app@1.0.0'] });
  const result = await run(NODE_24, [join(folder, readJson(folder, 'package.json').bin), ...args], {
    cwd,
  });
  expect(result).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('run "pegboard add FILE.vsix"'),
  });
});
