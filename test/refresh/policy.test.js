import { join } from 'node:path';
import { expect, test } from 'vitest';
import { add, importFiles } from '../../src/index.ts';
import { vsix } from '../support/archives.js';
import { codesOf, curated, following, messagesOf, source } from '../support/curated.js';
import { pinTo, withTool } from '../support/decided.js';
import { entry } from '../support/entries.js';
import { folderWith, listFiles } from '../support/files.js';
import { startOci } from '../support/stand-ins/oci.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { startFileServer } from '../support/stand-ins/server.js';

const MIT_ONLY = { policy: { licenses: ['MIT'] } };
const [MIT, GPL] = [{ license: 'MIT' }, { license: 'GPL-3.0-only' }];

test('a release that breaks the policy is not locked, the newest that passes is, and both fixes work', async () => {
  const { registry, openvsx } = await withTool(['1.0.0'], MIT_ONLY);
  openvsx.publish('acme.tool@1.1.0', MIT);
  openvsx.publish('acme.tool@2.0.0', GPL);
  const result = await registry.refresh();
  expect([codesOf(result), registry.versions('acme/tool')]).toEqual([
    ['warning policy-violation'],
    ['1.1.0', '1.0.0'],
  ]);
  expect(result.report).toMatch(
    /## Refused by the policy\n\n.*acme\/tool 2\.0\.0: the licence `GPL-3\.0-only`/,
  );
  expect(codesOf(await registry.build())).toEqual([]);

  registry.configure({ block: [/list (\S+) under "block"/.exec(result.problems[0].fix)[1]] });
  expect([codesOf(await registry.refresh()), codesOf(await registry.check())]).toEqual([[], []]);
  registry.configure({ policy: { ...MIT_ONLY.policy, except: ['acme/tool'] } });
  expect([codesOf(await registry.refresh()), registry.versions('acme/tool')[0]]).toEqual([
    [],
    '2.0.0',
  ]);
});

test('a new build of a locked release is held to it too', async () => {
  const { registry, openvsx } = await withTool(['1.0.0'], MIT_ONLY);
  openvsx.publish('acme.tool@1.0.0', { ...GPL, platform: 'win32-x64' });
  expect(messagesOf(await registry.refresh())).toContain('refuses acme/tool 1.0.0');
  expect(registry.platforms('acme/tool')).toEqual([['universal']]);
});

test('a dependency gets its newest release that passes, or none', async () => {
  const { registry, openvsx } = await withTool(['1.0.0'], MIT_ONLY);
  openvsx.publish('acme.tool@2.0.0', {
    ...MIT,
    extensionDependencies: ['acme.base', 'acme.closed'],
  });
  openvsx.publish('acme.base@1.0.0', MIT);
  for (const release of ['acme.base@2.0.0', 'acme.closed@1.0.0']) openvsx.publish(release, GPL);
  const { problems } = await registry.refresh();
  expect([registry.versions('acme/base'), registry.lock('acme/closed')]).toEqual([
    ['1.0.0'],
    undefined,
  ]);
  expect(problems.find((it) => it.severity === 'error')).toMatchObject({
    message: expect.stringMatching(/depends on acme.closed.*The policy refuses/),
    fix: expect.stringMatching(/"without".*"policy.except"/),
  });
  expect((await registry.build()).output).toBeDefined();
});

test('a pinned version that it refuses is an error that says so', async () => {
  const { registry, openvsx } = await withTool(['1.0.0'], MIT_ONLY);
  openvsx.publish('acme.tool@0.9.0', GPL);
  expect(codesOf(await registry.refresh())).toEqual([]);
  registry.write(pinTo('0.9.0'));
  expect(codesOf(await registry.refresh())).toEqual(['error policy-violation']);
});

test.each([
  [{ publishers: ['other'] }, 0],
  [MIT_ONLY.policy, 21],
])('under %j, refusing 30 releases of 2 builds takes %i downloads', async (policy, expected) => {
  const openvsx = await startOpenVsx();
  for (let minor = 0; minor < 30; minor++)
    for (const platform of ['linux-x64', 'win32-x64'])
      openvsx.publish(`acme.tool@1.${minor}.0`, { ...GPL, platform });
  const registry = curated(following('acme.tool'), { openvsx, policy });
  expect(codesOf(await registry.refresh())).toEqual(['error policy-violation']);
  expect([openvsx.storage.downloads().length, registry.locks()]).toEqual([expected, {}]);
});

test("a schema sees a new release with its source's sidecar and that image's digest", async () => {
  const [openvsx, oci] = [await startOpenVsx(), await startOci()];
  openvsx.publish('acme.tool@1.0.0');
  oci.push('1.0');
  const rule = { properties: { containers: { minItems: 1, items: { required: ['digest'] } } } };
  const spec = { containers: [{ image: oci.image('1.0') }] };
  const files = {
    ...source('acme/tool', { openvsx: 'acme.tool', spec }),
    'rule.json': JSON.stringify(rule),
  };
  const registry = curated(files, { openvsx, policy: 'rule.json' });
  expect([codesOf(await registry.refresh()), registry.versions('acme/tool')]).toEqual([
    [],
    ['1.0.0'],
  ]);
});

test('a channel does not move on to an archive that it refuses', async () => {
  const server = await startFileServer({ 'next.vsix': vsix('acme.tool@1.0.0', MIT) });
  const files = entry('acme/tool/next', { spec: { extensions: [`${server.url}/next.vsix`] } });
  const registry = curated(files, MIT_ONLY);
  await registry.refresh();
  server.files.set('next.vsix', vsix('acme.tool@2.0.0', GPL));
  expect([codesOf(await registry.refresh()), codesOf(await registry.check())]).toEqual([
    ['warning policy-violation'],
    [],
  ]);
});

test('add and import take in nothing that it refuses', async () => {
  const openvsx = await startOpenVsx();
  openvsx.publish('acme.tool@1.0.0', GPL);
  const { path, env, clock } = curated({}, { openvsx, ...MIT_ONLY });
  const folder = folderWith({ 'own.vsix': vsix('acme.own@1.0.0', GPL), 'list.txt': './own.vsix' });
  for (const result of [
    await add(path, 'acme.tool', { env, clock }),
    await add(path, join(folder, 'own.vsix'), { env, clock }),
    await importFiles(path, [join(folder, 'list.txt')], { env, clock }),
  ])
    expect(codesOf(result)).toEqual(['error policy-violation']);
  expect(listFiles(path)).toEqual(['pegboard.yaml']);
});
