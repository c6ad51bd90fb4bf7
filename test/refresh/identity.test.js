import { expect, test } from 'vitest';
import { vsix } from '../support/archives.js';
import { codesOf, curated, source } from '../support/curated.js';
import { entry } from '../support/entries.js';
import { startGitHub } from '../support/stand-ins/github.js';
import { startFileServer } from '../support/stand-ins/server.js';

/** Each gives a registry with acme/theme, and a way to deliver another archive. */
const SOURCES = {
  async url(settings) {
    const server = await startFileServer();
    return {
      registry: curated(source('acme/theme', { url: `${server.url}/a` }), settings),
      deliver: (release) => server.files.set('a', vsix(release)),
    };
  },
  async github(settings) {
    const github = await startGitHub();
    return {
      registry: curated(source('acme/theme', { github: 'acme/tool' }), { github, ...settings }),
      deliver: (release) =>
        github.release(`v${release.split('@')[1]}`, { 'a.vsix': vsix(release) }),
    };
  },
};
const idsIn = (registry) =>
  registry.lock('acme/theme').releases.map((it) => it.archives[0].extension.id);

test.each([
  ['url', '99.0.0'],
  ['url', '1.0.0'],
  ['url', '0.0.1'],
  ['github', '99.0.0'],
  ['github', '1.0.0'],
  ['github', '0.0.1'],
])(
  'a %s source that delivers another id as %s is an alarm until that is accepted',
  async (kind, version) => {
    const { registry, deliver } = await SOURCES[kind]();
    deliver('acme.theme@1.0.0');
    await registry.refresh();
    const locks = registry.locks();
    deliver(`corp.auth@${version}`);
    for (const options of [{}, { prune: true }]) {
      const result = await registry.refresh(options);
      expect([codesOf(result), registry.locks()]).toEqual([['error changed-id'], locks]);
      expect(result.report).toMatch(/## Alarm[^]*calls itself corp\.auth/);
      expect(result.problems[0].fix).toContain(`--accept acme/theme@${version}`);
    }
    await registry.refresh({ accept: [`acme/theme@${version}`] });
    expect(idsIn(registry)).toContain('corp.auth');
    expect(codesOf(await registry.refresh({ prune: true }))).toEqual([]);
  },
);

test('the alarm holds back no other release, and a block ends it', async () => {
  const { registry, deliver } = await SOURCES.github();
  deliver('acme.theme@1.0.0');
  await registry.refresh();
  for (const release of ['Acme.Theme@1.1.0', 'corp.auth@99.0.0']) deliver(release);
  expect([codesOf(await registry.refresh()), registry.versions('acme/theme')]).toEqual([
    ['error changed-id'],
    ['1.1.0', '1.0.0'],
  ]);
  registry.configure({ block: ['acme/theme@99.0.0'] });
  expect(codesOf(await registry.refresh())).toEqual([]);
});

test('a first refresh takes one id: the one that the plug-in is named after', async () => {
  const { registry, deliver } = await SOURCES.github();
  for (const release of ['acme.theme@1.0.0', 'corp.auth@99.0.0']) deliver(release);
  expect([codesOf(await registry.refresh()), idsIn(registry)]).toEqual([
    ['error changed-id'],
    ['acme.theme'],
  ]);
});

test('an address that gives another id is an alarm even while that waits for its cooldown', async () => {
  const { registry, deliver } = await SOURCES.url();
  deliver('acme.theme@1.0.0');
  await registry.refresh();
  registry.configure({ cooldown: '99w' });
  deliver('corp.auth@99.0.0');
  expect((await registry.refresh()).report).toMatch(/## Alarm[^]*corp\.auth/);
});

test('a channel moves on to new versions, but not to another extension', async () => {
  const server = await startFileServer({ a: vsix('acme.theme@1.0.0') });
  const registry = curated(entry('acme/theme/next', { spec: { extensions: [`${server.url}/a`] } }));
  await registry.refresh();
  const locks = registry.locks();
  server.files.set('a', vsix('corp.auth@99.0.0'));
  expect([codesOf(await registry.refresh()), registry.locks()]).toEqual([
    ['error changed-bytes'],
    locks,
  ]);
});
