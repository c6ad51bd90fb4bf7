// Taking in whole registries, and the files of single entries.
import { cpSync, renameSync, rmSync } from 'node:fs';
import { extname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { add, importFiles } from '../../src/index.ts';
import { PNG, vsix } from '../support/archives.js';
import { pegboard } from '../support/command.js';
import { codesOf, curated, messagesOf } from '../support/curated.js';
import { statesIn } from '../support/decided.js';
import { folderWith, hashFiles, listFiles, readText, readYaml } from '../support/files.js';
import { dropped, serving } from '../support/served.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const importInto = ({ path, env, clock }, ...given) => importFiles(path, given, { env, clock });
const pluginFiles = ({ path }) =>
  listFiles(path)
    .filter((it) => /^(plugins|v3)\//.test(it))
    .sort();

describe('moving in', () => {
  const RELEASES = ['acme.own@1.0.0', 'acme.own@1.1.0', 'public.tool@1.0.0'];
  const MOVED = [
    'plugins/acme/own/acme.own-1.0.0.vsix',
    'plugins/acme/own/acme.own-1.1.0.vsix',
    'plugins/public/tool/source.yaml',
  ];

  const marketplace = () =>
    folderWith(
      Object.fromEntries(
        RELEASES.flatMap((release) => {
          const folder = release.replace('.', '/').replace('@', '/');
          return [
            [`${folder}/${release.replace('@', '-')}.vsix`, vsix(release)],
            [`${folder}/extension.vsixmanifest`, ''],
            [`${folder}/extension/bundled.vsix`, vsix('inner.part@1.0.0')],
          ];
        }),
      ),
    );
  async function otherOpenVsx() {
    // Its rate limit would not follow the registry's clock.
    const server = await startOpenVsx({ limit: { perSecond: 1e6 } });
    for (const release of RELEASES) server.publish(release);
    return server.url;
  }
  async function otherPegboard(settings) {
    const files = Object.fromEntries(RELEASES.map((it) => [`plugins/${it}.vsix`, vsix(it)]));
    return (await serving((await curated(files, settings).build()).out)).url;
  }
  async function withUpstream(...releases) {
    const openvsx = await startOpenVsx();
    for (const [release, options] of releases) openvsx.publish(release, options);
    return curated({}, { openvsx });
  }

  test.each([
    ["code-marketplace's folder", marketplace],
    ['an Open VSX', otherOpenVsx],
    ['another Pegboard', otherPegboard],
  ])(
    'from %s follows what Open VSX has, copies the rest, and is the same twice',
    async (_, start) => {
      const [from, registry] = [
        await start(),
        await withUpstream(['public.tool@1.0.0'], ['public.tool@2.0.0']),
      ];
      expect((await importInto(registry, from)).problems).toEqual([]);
      expect(pluginFiles(registry)).toEqual(MOVED);
      await registry.refresh();
      expect(await statesIn(registry.path)).toEqual({
        'acme/own': '1.1.0',
        'public/tool': '2.0.0',
      });
      const before = hashFiles(registry.path);
      expect((await importInto(registry, from)).entries.map((it) => it.outcome)).toEqual(
        Array(3).fill('unchanged'),
      );
      expect(hashFiles(registry.path)).toEqual(before);
    },
  );

  test("from a Pegboard's folder leaves its output alone, warns of its blocks, and knows each platform's file again", async () => {
    const builds = ['linux-x64', 'win32-x64'].map((platform) => ['acme.own@1.0.0', { platform }]);
    const old = curated(dropped(...builds), { block: ['acme.bad'] });
    cpSync((await old.build()).out, join(old.path, 'site'), { recursive: true });
    const registry = await withUpstream();
    expect(messagesOf(await importInto(registry, old.path))).toMatch(
      /^These settings and their blocks/,
    );
    expect(pluginFiles(registry).map((it) => extname(it))).toEqual(['.vsix', '.vsix']);
    expect((await importInto(registry, old.path)).entries.map((it) => it.outcome)).toEqual([
      'unchanged',
      'unchanged',
    ]);
  });

  test('a stranger who has taken an own id on Open VSX is not followed', async () => {
    const squatter = { verified: false, description: 'Not ours' };
    const registry = await withUpstream(
      ['acme.own@1.1.0', squatter],
      ['public.tool@1.0.0', { verified: false }],
    );
    expect(messagesOf(await importInto(registry, marketplace()))).toMatch(
      /^Open VSX has the id acme.own, but/,
    );
    expect(pluginFiles(registry)).toEqual(MOVED);
  });

  test('without Open VSX all is copied, with one warning', async () => {
    const registry = curated({});
    expect(codesOf(await importInto(registry, marketplace()))).toEqual([
      'warning not-carried-over',
    ]);
    expect(await statesIn(registry.path)).toEqual({ 'acme/own': '1.1.0', 'public/tool': '1.0.0' });
  });

  test("another Pegboard's blocks are named, and a wrong address or folder is an error", async () => {
    const registry = await withUpstream();
    const from = await otherPegboard({ block: ['acme.own@1.0.0'] });
    expect((await importInto(registry, from)).problems).toMatchObject([
      { fix: 'Give "acme.own@1.0.0" to "pegboard block".' },
    ]);
    for (const wrong of [`${from}nothing/`, folderWith({ 'a.txt': '' })])
      expect((await importInto(registry, wrong)).problems).toMatchObject([{ severity: 'error' }]);
  });
});

const CONTAINERS = [{ name: 'tool', image: 'localhost:1/tool:1' }];
const META = {
  apiVersion: 'v2',
  publisher: 'Acme',
  name: 'tool',
  version: '1.0.0',
  type: 'Che Editor',
  displayName: 'Tool',
  description: 'A',
  spec: { containers: CONTAINERS },
};
const DEFINITION = {
  id: 'acme.tool',
  name: 'Tool',
  version: '1.0.0',
  type: 'Che Plugin',
  description: 'A',
  containers: CONTAINERS,
};
const DIGEST = `sha256:${'a'.repeat(64)}`;
const DEVFILE = {
  schemaVersion: '2.1.0',
  metadata: { name: 'Their Name' },
  components: [{ name: 'tool', container: { image: `other.example.com/tool@${DIGEST}` } }],
};

describe("a plug-in's own file", () => {
  test('is put in its place, with what it names and what lies beside it', async () => {
    const extensions = ['relative:extension/resources/a/b.vsix'];
    const meta = `# Ours.\n${stringify({ ...META, type: 'VS Code extension', icon: '/images/a.png', spec: { extensions } })}`;
    const fork = folderWith({
      'v3/plugins/Acme/tool/1.0.0/meta.yaml': meta,
      'v3/plugins/Acme/tool/1.0.0/README.md': 'A',
      'v3/plugins/Acme/tool/latest.txt': '1.0.0',
      'v3/images/a.png': PNG,
      'v3/resources/a/b.vsix': vsix('acme.tool@1.0.0'),
    });
    const registry = curated({});
    expect((await importInto(registry, fork)).problems).toEqual([]);
    expect(pluginFiles(registry)).toEqual([
      'plugins/Acme/tool/1.0.0/README.md',
      'plugins/Acme/tool/1.0.0/meta.yaml',
      'plugins/Acme/tool/latest.txt',
      'v3/images/a.png',
      'v3/resources/a/b.vsix',
    ]);
    expect(readText(registry.path, 'plugins/Acme/tool/1.0.0/meta.yaml')).toBe(meta);
    expect((await registry.check()).problems).toEqual([]);
  });

  test('that was taken from a built output builds again', async () => {
    const path = 'plugins/Acme/tool/1.0.0/meta.yaml';
    const { out } = await curated({ [path]: stringify(META) }).build();
    const registry = curated({});
    await importInto(registry, join(out, 'v3', path));
    expect(pluginFiles(registry)).toContain('v3/images/pegboard-default.svg');
    expect(readYaml((await registry.build()).out, 'v3', path).spec).toEqual(META.spec);
  });

  test('is taken by add too, without the rest of its repository', async () => {
    const folder = folderWith({
      'che-plugin.yaml': stringify(DEFINITION),
      'icon.png': PNG,
      'notes.txt': '',
    });
    const registry = curated({});
    const { entry } = await add(registry.path, join(folder, 'che-plugin.yaml'), registry);
    expect(entry).toMatchObject({ id: 'acme/tool/1.0.0', outcome: 'written' });
    expect(pluginFiles(registry)).toEqual([
      'plugins/acme/tool/1.0.0/che-plugin.yaml',
      'plugins/acme/tool/1.0.0/icon.png',
    ]);
  });

  test('without an id joins the entry that lacks it, or says what to add', async () => {
    const file = join(
      folderWith({ 'che-plugin.yaml': stringify({ containers: CONTAINERS }) }),
      'che-plugin.yaml',
    );
    expect((await importInto(curated({}), file)).problems).toMatchObject([
      { fix: expect.stringContaining('"id: publisher.name"') },
    ]);
    const first = {
      ...DEFINITION,
      containers: undefined,
      url: 'https://example.com/che-plugin.yaml',
    };
    const registry = curated({ 'plugins/acme.tool/1.0.0/meta.yaml': stringify(first) });
    await importInto(registry, file);
    expect((await registry.check()).problems).toEqual([]);
  });
});

test.each([
  ['meta.yaml', { ...DEVFILE, metadata: { name: 'tool', displayName: 'Tool', description: 'A' } }],
  ['meta.yaml', DEFINITION],
  ['che-plugin.yaml', { ...META, publisher: 'acme' }],
  ['devfile.yaml', { ...META, publisher: 'acme' }],
])('a %s in another format gets one error, whose fix works', async (name, content) => {
  const folder = 'plugins/acme/tool/1.0.0';
  const registry = curated({ [`${folder}/${name}`]: stringify(content) });
  const { problems } = await registry.check();
  expect(problems).toMatchObject([{ code: 'wrong-format' }]);
  const [, better] = /Rename it to ([-\w]+\.yaml)/.exec(problems[0].fix);
  renameSync(join(registry.path, folder, name), join(registry.path, folder, better));
  expect((await registry.check()).problems).toEqual([]);
});

test.each([
  ['error', {}],
  ['warning', { 'v3/plugins/Acme/tool/1.0.0/meta.yaml': stringify(META) }],
])(
  'a fork with catalogs gets the %s that names them, and its fix works',
  async (severity, files) => {
    const editors = [
      { id: 'acme/ide/1.0.0', displayName: 'IDE', description: 'A', containers: CONTAINERS },
    ];
    const cwd = folderWith({
      ...files,
      'che-editors.yaml': stringify({ version: '1.0.0', editors }),
    });
    const { stderr } = await pegboard(['check', '.'], { cwd });
    expect(stderr).toContain(severity);
    expect((await pegboard(/run "pegboard (.*?)"/.exec(stderr)[1].split(' '), { cwd })).code).toBe(
      0,
    );
    rmSync(join(cwd, 'che-editors.yaml'));
    expect(await pegboard(['check', '.', '--strict'], { cwd })).toMatchObject({ code: 0 });
    expect((await statesIn(cwd))['acme/ide']).toBe('1.0.0');
  },
);

describe('a devfile beside a meta.yaml', () => {
  const both = (settings, devfile = DEVFILE) =>
    curated(
      {
        'plugins/Acme/tool/1.0.0/meta.yaml': stringify(META),
        'plugins/Acme/tool/1.0.0/devfile.yaml': stringify(devfile),
      },
      settings,
    );
  const served = (out, name) => readYaml(out, 'v3/plugins/Acme/tool/1.0.0', name);

  test('is served as written, and so is the meta.yaml', async () => {
    const { out, problems } = await both().build();
    expect([problems, served(out, 'devfile.yaml'), served(out, 'meta.yaml').spec]).toEqual([
      [],
      DEVFILE,
      META.spec,
    ]);
    expect(readText(out, 'v3/external_images.txt')).toBe(
      `localhost:1/tool:1\nother.example.com/tool@${DIGEST}\n`,
    );
  });

  test('is seen by the rules for images and by the policy', async () => {
    const { out } = await both({
      images: { rewrite: { 'other.example.com': 'mirror.example.com' } },
    }).build();
    expect(served(out, 'devfile.yaml').components[0].container.image).toBe(
      `mirror.example.com/tool@${DIGEST}`,
    );
    const { problems } = await both({ policy: { imageRegistries: ['localhost:1'] } }).check();
    expect(problems).toMatchObject([
      { code: 'policy-violation', file: 'plugins/Acme/tool/1.0.0/devfile.yaml' },
    ]);
  });

  test('is ignored with a warning if it is faulty', async () => {
    expect(codesOf(await both({}, { ...DEVFILE, components: 1 }).check())).toEqual([
      'warning ignored-file',
    ]);
  });
});
