// Every output must tell the same story about each release as `list` does.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import semver from 'semver';
import { expect, test } from 'vitest';
import { RegistryClient } from '../../src/client.ts';
import { toSearchRecords } from '../../src/emit/search/records.ts';
import { list, recommend, serve } from '../../src/index.ts';
import { curated, source } from '../support/curated.js';
import { galleryVersions } from '../support/decided.js';
import { folderWith, readJson, readText, readYaml } from '../support/files.js';
import { clientOf } from '../support/served.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const VERSIONS = ['2.1.0', '2.0.0', '1.1.0', '1.0.0'];
const [FOLLOWED, DEPENDENCIES] = [
  ['acme.a', 'acme.b', 'evil.c'],
  ['acme.d', 'evil.e'],
];
const IDS = [...FOLLOWED, ...DEPENDENCIES];
const RANGES = ['1.x', '2', 'v2.0.0', '1.1.0', '>=1.1', '<2.1.0', '3.x'];

const sometimes = (arbitrary) => fc.option(arbitrary, { freq: 2, nil: undefined });
const range = fc.constantFrom(...RANGES);
const each = (keys, arbitrary) =>
  fc.record(Object.fromEntries(keys.map((key) => [key, arbitrary])));
const release = fc.record({
  license: fc.constantFrom('MIT', 'MIT', 'MIT', 'MIT OR ISC', 'GPL-3.0-only'),
  extensionDependencies: fc.subarray(['acme.b', ...DEPENDENCIES], { maxLength: 2 }),
});
const world = fc.record({
  upstream: each(IDS, each(VERSIONS, release)),
  policy: sometimes(
    fc.constantFrom({ licenses: ['MIT'] }, { licenses: ['MIT'], except: ['evil.*'] }),
  ),
  rules: each(FOLLOWED, fc.record({ pin: sometimes(fc.nat(3)), versions: sometimes(range) })),
  blocks: fc.array(
    fc.oneof(
      { weight: 5, arbitrary: fc.tuple(fc.constantFrom(...IDS), range) },
      fc.tuple(fc.constantFrom(...IDS, 'evil.*')),
    ),
    { maxLength: 3 },
  ),
  refreshesAgain: fc.boolean(),
});

/** Locks all that the policy allows, and only then pins, narrows and blocks. */
async function registryOf({ upstream, policy, rules, blocks, refreshesAgain }, openvsx) {
  for (const id of IDS)
    for (const version of VERSIONS)
      openvsx.publish(`${id}@${version}`, {
        ...upstream[id][version],
        activationEvents: ['workspaceContains:marker'],
      });
  const registry = curated(
    {},
    { openvsx, policy, baseUrl: 'https://ide.example.com/', mirror: true },
  );
  const follow = (id, versions) =>
    registry.write(source(id.replace('.', '/'), { openvsx: id, keep: 4, versions }));
  for (const id of FOLLOWED) follow(id);
  await registry.refresh();

  const pins = {};
  for (const [id, { pin, versions }] of Object.entries(rules)) {
    follow(id, versions);
    pins[id] = registry.versions(id.replace('.', '/'))?.[pin];
    if (pins[id]) registry.write({ [`plugins/${id.replace('.', '/')}/latest.txt`]: pins[id] });
  }
  registry.configure({ block: blocks.map((it) => it.join('@')) });
  if (refreshesAgain) await registry.refresh();
  return { registry, pins };
}

/** `list` itself is held to the rules, worked out here in another way. */
function expectRulesKept(row, { upstream, policy, rules, blocks }, pins) {
  const id = row.id.replace('/', '.');
  const isBlocked = (version) =>
    blocks.some(
      ([name, wanted = '*']) =>
        [id, id.replace(/\w+$/, '*')].includes(name) && semver.satisfies(version, wanted),
    );
  const isAllowed = (version) =>
    !policy ||
    (policy.except && id.startsWith('evil')) ||
    upstream[id][version].license !== 'GPL-3.0-only';
  const [pin, versions] = [pins[id], rules[id]?.versions ?? '*'];
  for (const version of row.versions) {
    expect([isBlocked(version), Boolean(isAllowed(version))]).toEqual([false, true]);
    expect(version === pin || semver.satisfies(version, versions)).toBe(true);
    if (pin && !isBlocked(pin)) expect(semver.lte(version, pin)).toBe(true);
  }
  for (const { version, reason } of row.withheld) {
    const holds = {
      blocked: isBlocked(version) || DEPENDENCIES.includes(id),
      pin: pin && semver.gt(version, pin) && !isBlocked(version),
      versions: !semver.satisfies(version, versions) && !isBlocked(version),
    };
    expect(holds[reason], `${version} ${reason}`).toBe(true);
  }
  expect(row.latest).toBe(row.versions[0] ?? null);
  if (DEPENDENCIES.includes(id) && row.latest) expect(row.neededBy).not.toEqual([]);
}

async function expectOutputsAgree(row, { client, reader, catalog, advised }) {
  const { id, latest, versions, withheld } = row;
  const { out } = client;
  const has = (path) => existsSync(join(out, path));
  const held = withheld.filter((it) => it.reason !== 'blocked').map((it) => it.version);
  const record = await reader.get(id);
  const feed = readText(out, 'feed.xml');
  const cheRows = readJson(out, 'v3/plugins/index.json').map((it) => it.id);

  expect(await galleryVersions(client, id.replace('/', '.'))).toEqual(versions);
  const references = await client.get(`api/${id}/version-references`);
  expect(references.ok ? (await references.json()).versions.map((it) => it.version) : []).toEqual(
    versions,
  );

  for (const version of VERSIONS) {
    const [isPublished, isHeld] = [versions.includes(version), held.includes(version)];
    const isBlocked = withheld.some((it) => it.version === version && it.reason === 'blocked');
    const page = `plugin/${id}/${version}/index.html`;
    const isWithdrawn = has(page) && readText(out, page).includes('This version is blocked.');
    expect(isWithdrawn || !isBlocked, version).toBe(true);
    const download = await client.get(
      `vscode/gallery/publishers/${id.replace('/', '/vsextensions/')}/${version}/vspackage`,
    );
    await download.arrayBuffer();
    const json = record?.versions.find((it) => it.version === version);
    const byVersion = [
      download.ok,
      has(`v3/plugins/${id}/${version}/meta.yaml`),
      cheRows.includes(`${id}/${version}`),
      has(`api/${id}/universal/${version}/index.json`),
      has(page) && !isWithdrawn,
      json !== undefined,
      (await reader.plan([`${id}@${version}`])).plugins.some((it) => it.id === id),
    ];
    expect(byVersion, version).toEqual(byVersion.map(() => isPublished || isHeld));
    expect(feed.includes(`plugin/${id}/${version}/`)).toBe(isPublished);
    expect([
      json?.heldBack !== undefined,
      has(page) && readText(out, page).includes('is held back'),
    ]).toEqual([isHeld, isHeld]);
  }

  const che = `v3/plugins/${id}/latest/meta.yaml`;
  const everyLatest = [
    record?.latest,
    has(che) && /-(\d[.\d]+)\.vsix/.exec(readYaml(out, che).spec.extensions[0])[1],
    has(`api/${id}/index.json`) && readJson(out, `api/${id}/index.json`).version,
    (await reader.resolve(id, { range: '*' }))?.release.version,
    (await reader.plan([id])).plugins.find((it) => it.id === id)?.version,
    VERSIONS.find((it) =>
      toSearchRecords(catalog).some(
        ({ url }) => url.startsWith(`plugin/${id}/#`) && url.includes(`"version":"${it}"`),
      ),
    ),
    advised.includes(id) && latest,
  ];
  expect(everyLatest.map((it) => it || null)).toEqual(everyLatest.map(() => latest));
  expect(advised.includes(id)).toBe(latest !== null);
}

test('every output agrees with list about each release', { timeout: 600_000 }, async () => {
  const openvsx = await startOpenVsx();
  const project = folderWith({ marker: '' });
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(world, async (drawn) => {
      const { registry, pins } = await registryOf(drawn, openvsx);
      const { out, catalog, problems } = await registry.build();
      expect(problems.filter((it) => it.severity === 'error')).toEqual([]);
      const { plugins: rows } = await list(registry.path);
      expect(rows.map((it) => it.id)).toEqual(
        expect.arrayContaining(catalog.plugins.map((it) => `${it.publisher}/${it.name}`)),
      );
      const advised = (await recommend(registry.path, project)).advice.recommendations.map(
        (it) => it.id,
      );
      const server = await serve(out, { port: 0 });
      const outputs = {
        client: clientOf(server, out),
        reader: new RegistryClient(server.url),
        catalog,
        advised,
      };
      try {
        for (const row of rows) {
          expectRulesKept(row, drawn, pins);
          await expectOutputsAgree(row, outputs);
          for (const { reason } of row.withheld) seen.add(reason);
        }
      } finally {
        await server.close();
      }
    }),
    {
      seed: Number(process.env.PEGBOARD_TEST_SEED ?? 13),
      numRuns: Number(process.env.PEGBOARD_TEST_RUNS ?? 12),
      endOnFailure: true,
    },
  );
  expect([...seen].sort()).toEqual(['blocked', 'pin', 'versions']);
});
