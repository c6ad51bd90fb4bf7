import { afterAll, beforeAll, expect, test } from 'vitest';
import { RegistryClient, RegistryError } from '../src/client.ts';
import { serve } from '../src/index.ts';
import { LANGUAGE_REGISTRY } from './support/languages.js';
import { built } from './support/registry.js';
import { dropped } from './support/served.js';
import { startServer } from './support/stand-ins/server.js';

let server, client;
beforeAll(async () => {
  const tool = dropped(
    ['Acme.Tool@1.7.1', { engine: '^1.70.0' }],
    ['Acme.Tool@1.20.0', { engine: '^1.80.0', platform: 'linux-x64' }],
    ['Acme.Tool@2.0.0', { engine: '^1.90.0', platform: 'linux-x64' }],
    ['Acme.Tool@3.0.0', { preRelease: true }],
  );
  server = await serve(
    await built({ ...LANGUAGE_REGISTRY, ...tool }, { baseUrl: 'https://example.com/sub/' }),
    { port: 0 },
  );
  client = new RegistryClient(server.url.slice(0, -1));
});
afterAll(() => server.close());

test('lists, and gets by any spelling', async () => {
  expect((await client.list()).map(({ id }) => id)).toContain('Acme/Tool');
  const found = await Promise.all(
    ['acme.tool', 'ACME/tool', 'acme/gone', '../../index', 'a/../b', 'x'].map((id) =>
      client.get(id),
    ),
  );
  expect(found.map((it) => it?.id)).toEqual([
    'Acme/Tool',
    'Acme/Tool',
    undefined,
    undefined,
    undefined,
    undefined,
  ]);
  expect((await client.projectTypes()).find(({ id }) => id === 'maven').plugins).toEqual([
    'vscjava/vscode-maven',
    'redhat/java',
  ]);
});

test.each([
  [{}, '2.0.0'],
  [{ range: '^1' }, '1.20.0'],
  [{ editor: '1.85.0' }, '1.20.0'],
  [{ platform: 'darwin-arm64' }, '1.7.1'],
  [{ preReleases: true }, '3.0.0'],
  [{ range: '3.0.0' }, '3.0.0'],
  [{ range: '^3' }, undefined],
  [{ editor: '1.50.0' }, undefined],
])('resolves %j to %s', async (options, version) => {
  const found = await client.resolve('acme.tool', options);
  expect(found?.release.version).toBe(version);
  for (const { url } of found?.archives ?? []) expect((await fetch(url)).status).toBe(200);
});

test.each([
  ['src\\main.RS', undefined, ['acme/rust']],
  ['Dockerfile', undefined, ['acme/docker']],
  ['a/Dockerfile.go', undefined, ['acme/docker', 'golang/Go']],
  ['run', '#!/usr/bin/env fish\nrest', ['acme/shell']],
  ['run', '#'.repeat(500), []],
  ['constructor', undefined, []],
])('looks up %s', async (name, firstLine, ids) => {
  expect((await client.lookUpFile(name, firstLine)).flatMap((it) => it.plugins)).toEqual(ids);
});

test('a failure is an error with its status, and is not remembered', async () => {
  const flaky = await startServer(() => ({ json: { plugins: [] } }));
  flaky.override(/./, { status: 503 }, 1);
  flaky.override(/./, { body: '<html>' }, 1);
  const own = new RegistryClient(flaky.url);
  await expect(own.get('a/b')).rejects.toEqual(
    expect.objectContaining({ constructor: RegistryError, status: 503 }),
  );
  await expect(own.list()).rejects.toThrow('is not JSON');
  expect(await own.list()).toEqual([]);
});
