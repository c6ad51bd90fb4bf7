import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { verify } from '../../src/index.ts';
import { PNG, vsix } from '../support/archives.js';
import { codesOf, curated, messagesOf } from '../support/curated.js';
import { entry } from '../support/entries.js';
import { hashFiles, listFiles, readFiles, readYaml } from '../support/files.js';
import { startFileServer } from '../support/stand-ins/server.js';
import { startWorld } from '../support/stand-ins/world.js';

const ARCHIVES = {
  'a/x.vsix': vsix('acme.one@1.0.0'),
  'b/x.vsix': vsix('acme.one@1.0.0', { level: 0 }),
  vspackage: vsix('acme.two@2.0.0'),
};

async function withThreeArchives(settings) {
  const server = await startFileServer({ ...ARCHIVES, logo: PNG });
  const spec = { extensions: Object.keys(ARCHIVES).map((path) => `${server.url}/${path}`) };
  return {
    server,
    registry: curated(entry('acme/tool/1.0', { icon: `${server.url}/logo`, spec }), settings),
  };
}

test('all three archives of an entry are stored and rewritten, though two have one name', async () => {
  const { registry } = await withThreeArchives();
  await registry.refresh();
  const { out } = await registry.build({ mirror: true });
  const { icon, spec } = readYaml(out, 'v3/plugins/acme/tool/latest/meta.yaml');
  expect(
    spec.extensions.map((url) =>
      readFileSync(join(out, url.replace(/^relative:extension\/resources/, 'v3/resources'))),
    ),
  ).toEqual(Object.values(ARCHIVES));
  expect(readFileSync(join(out, 'v3', icon))).toEqual(PNG);
});

test('no file of a mirror names a source, and it passes verify', async () => {
  const registry = (await startWorld()).registry({
    mirror: true,
    baseUrl: 'https://example.com/ide/',
  });
  await registry.refresh();
  const { out, problems } = await registry.build();
  const naming = Object.entries(readFiles(out)).filter(([, bytes]) =>
    bytes.includes('http://127.0.0.1'),
  );
  expect([problems, naming.map(([path]) => path)]).toEqual([[], []]);
  expect(readYaml(out, 'v3/plugins/acme/p1/latest/meta.yaml').spec.extensions).toEqual(
    Array(3).fill(expect.stringMatching(/^relative:/)),
  );
  expect(await verify(out)).toMatchObject({ problems: [], checked: { outside: 0 } });
});

test('a second run downloads and writes nothing, even with the cache deleted', async () => {
  const { registry, server } = await withThreeArchives({ mirror: true });
  await registry.refresh();
  rmSync(registry.env.PEGBOARD_CACHE, { recursive: true });
  const { out } = await registry.build();
  const requests = server.requests.length;
  for (let times = 0; times < 2; times++) {
    expect(await registry.build({ out })).toMatchObject({
      problems: [],
      output: { written: 0, removed: 0 },
    });
    rmSync(registry.env.PEGBOARD_CACHE, { recursive: true });
  }
  expect(server.requests).toHaveLength(requests);
});

test.each([
  ['is gone', (files) => files.delete('vspackage'), {}, 'dead-link'],
  [
    'has other bytes',
    (files) => files.set('vspackage', vsix('acme.two@2.0.0', { main: 'a' })),
    {},
    'changed-bytes',
  ],
])(
  'an archive that %s fails the build, which names the entry and writes nothing',
  async (_, spoil, options, code) => {
    const { registry, server } = await withThreeArchives();
    await registry.refresh();
    const { out } = await registry.build();
    const before = hashFiles(out);
    rmSync(registry.env.PEGBOARD_CACHE, { recursive: true });
    spoil(server.files);
    const { problems, output } = await registry.build({ out, mirror: true, ...options });
    expect(problems).toMatchObject([
      {
        severity: 'error',
        code,
        file: 'plugins/acme/tool/1.0/meta.yaml',
        message: expect.stringContaining('acme/tool/1.0 cannot be mirrored'),
      },
    ]);
    expect([problems[0].excerpt.at(-1), output, hashFiles(out)]).toEqual([
      expect.stringContaining('vspackage'),
      undefined,
      before,
    ]);
  },
);

test('what is not locked cannot be mirrored, and check says so before any build', async () => {
  const { registry, server } = await withThreeArchives({ mirror: true });
  expect(codesOf(await registry.check())).toEqual([
    ...Array(3).fill('error not-locked'),
    'warning not-locked',
  ]);
  expect([(await registry.build()).output, server.requests]).toEqual([undefined, []]);
});

test('an icon that is gone is left out with a warning, and its address with it', async () => {
  const { registry, server } = await withThreeArchives({ mirror: true });
  server.files.delete('logo');
  await registry.refresh();
  const result = await registry.build();
  expect(messagesOf(result)).toContain('the mirror goes without it');
  expect(readYaml(result.out, 'v3/plugins/acme/tool/1.0/meta.yaml').icon).toBe(
    '/images/pegboard-default.svg',
  );
});

test('what is blocked leaves the mirror', async () => {
  const { registry } = await withThreeArchives({ mirror: true });
  await registry.refresh();
  const { out } = await registry.build();
  const archives = () => listFiles(out).filter((path) => path.endsWith('.vsix'));
  expect(archives()).toHaveLength(3);
  registry.configure({ block: ['acme.tool'] });
  await registry.build({ out });
  expect(archives()).toEqual([]);
});
