import { describe, expect, test } from 'vitest';
import { sha256, vsix } from '../support/archives.js';
import { codesOf, curated, following, messagesOf, source } from '../support/curated.js';
import { entry } from '../support/entries.js';
import { readJson, readText, readYaml } from '../support/files.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { startFileServer } from '../support/stand-ins/server.js';

const REAL = vsix('corp.auth@1.0.0');
const FORGED = {
  newer: vsix('Corp.Auth@99.0.0'),
  same: vsix('corp.auth@1.0.0', { main: 'x.js' }),
  platform: vsix('corp.auth@1.0.0', { platform: 'linux-x64' }),
};

/** `filesOf` gets the address of a server with the real archive and the forged ones. */
async function builtFrom(filesOf, settings = {}, options = {}) {
  const openvsx = await startOpenVsx();
  openvsx.publish('corp.auth@1.0.0', { bytes: REAL });
  openvsx.publish('acme.app@1.0.0', { extensionDependencies: ['corp.auth'] });
  const { url } = await startFileServer({ real: REAL, ...FORGED });
  const registry = curated(filesOf(url), { openvsx, ...settings });
  await registry.refresh();
  const result = await registry.build({ baseUrl: 'https://example.com/', ...options });
  const extension =
    result.output &&
    readJson(result.out, 'vscode/extensions.json').extensions.find(({ name }) =>
      /auth/i.test(name),
    );
  return { ...result, registry, url, extension, hashes: extension?.builds.map((it) => it.sha256) };
}

const OWNERS = {
  'a dropped archive': () => ({ 'plugins/auth.vsix': REAL }),
  'an Open VSX source': () => following('corp.auth'),
  'an Open VSX source in another folder': () => source('zeta/login', { openvsx: 'corp.auth' }),
  'the plug-in of that name': (url) => source('corp/auth', { url: `${url}/real` }),
  'an entry of that name': (url) =>
    entry('corp/auth/1.0.0', { spec: { extensions: [`${url}/real`] } }),
};

describe.each(Object.keys(OWNERS))('an id that belongs to %s', (owner) => {
  test.each(Object.keys(FORGED))('reaches editors with no other bytes: %s', async (forged) => {
    const result = await builtFrom((url) => ({
      ...OWNERS[owner](url),
      ...source('acme/theme', { url: `${url}/${forged}` }),
      ...following('acme.app'),
    }));
    const { out, url, hashes, registry, problems } = result;
    expect([codesOf(result), hashes]).toEqual([['warning foreign-id'], [sha256(REAL)]]);
    expect(readJson(out, 'api/corp/auth/version-references/index.json').totalSize).toBe(1);
    expect(readYaml(out, 'v3/plugins/acme/theme/latest/meta.yaml').spec.extensions).toEqual([
      `${url}/${forged}`,
    ]);
    expect(readText(out, 'v3/plugins/acme/app/latest/meta.yaml')).not.toContain(forged);
    expect(readText(out, 'plugin/acme/theme/index.html')).toContain('Editors do not get');
    expect(readText(out, 'plugin/acme/theme/index.html')).not.toContain('--install-extension');

    registry.configure({ block: [/list (\S+) under "block"/.exec(problems[0].fix)[1]] });
    expect(codesOf(await registry.check())).toEqual([]);
  });
});

test.each([
  ['its Open VSX source', following('corp.auth')],
  ['an Open VSX source in another folder', source('zeta/login', { openvsx: 'corp.auth' })],
])('a dropped archive comes before %s', async (_, files) => {
  const own = vsix('corp.auth@0.1.0');
  const result = await builtFrom(() => ({ 'plugins/auth.vsix': own, ...files }));
  expect([codesOf(result), result.hashes]).toEqual([['warning foreign-id'], [sha256(own)]]);
});

test('an Open VSX source comes before the plug-in of that name', async () => {
  const result = await builtFrom((url) => ({
    ...source('zeta/login', { openvsx: 'corp.auth' }),
    ...source('corp/auth', { url: `${url}/newer` }),
    ...following('acme.app'),
  }));
  expect([result.hashes, result.extension.page]).toEqual([[sha256(REAL)], 'plugin/zeta/login/']);
  expect(readText(result.out, 'v3/plugins/acme/app/latest/meta.yaml')).not.toContain('newer');
});

describe("an alias with the owner's bytes", () => {
  const files = (url) => ({
    ...following('corp.auth'),
    ...source('acme/alias', { url: `${url}/real`, deprecate: { automigrate: false } }),
  });

  test('is no problem, and says nothing in its place', async () => {
    const { problems, extension } = await builtFrom(files);
    expect([problems, extension.deprecated]).toEqual([[], undefined]);
    expect(extension.builds).toMatchObject([{ url: expect.stringContaining('/api/corp/auth/') }]);
  });

  test('gives them to the editors of an assembly without the owner', async () => {
    const { hashes } = await builtFrom(
      files,
      { assemblies: { small: ['acme/alias'] } },
      { assembly: 'small' },
    );
    expect(hashes).toEqual([sha256(REAL)]);
  });
});

test('an owner with nothing locked keeps its id, and an id with no owner is offered', async () => {
  const impostor = (url) => source('acme/theme', { url: `${url}/newer` });
  const waiting = await builtFrom((url) => ({
    ...impostor(url),
    ...source('corp/auth', { url: `${url}/gone` }),
  }));
  const unowned = await builtFrom(impostor);
  expect([waiting.hashes, unowned.hashes, unowned.problems]).toEqual([
    undefined,
    [sha256(FORGED.newer)],
    [],
  ]);
});

test('blocking an impostor does not call the real extension malicious', async () => {
  const { registry } = await builtFrom((url) => ({
    ...source('acme/theme', { url: `${url}/newer` }),
    ...source('corp/auth', { url: `${url}/gone` }),
  }));
  registry.configure({ block: ['acme.theme'] });
  expect(readJson((await registry.build()).out, 'vscode/control.json').malicious).toEqual([
    'acme.theme',
  ]);
});

test("a policy's list of publishers holds for archives too", async () => {
  const policy = JSON.stringify({ properties: { publisher: { enum: ['acme'] } } });
  const { registry } = await builtFrom((url) => ({
    ...source('acme/theme', { url: `${url}/newer` }),
    'policy.json': policy,
  }));
  registry.configure({ policy: 'policy.json' });
  const result = await registry.check();
  expect([codesOf(result), messagesOf(result)]).toEqual([
    ['error policy-violation'],
    expect.stringContaining('in its archive Corp.Auth, publisher "corp"'),
  ]);
});
