// A registry from before there were review records, with the gallery that its own Pegboard built.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { remove, review } from '../../src/index.ts';
import { curated, following } from '../support/curated.js';
import { statesIn } from '../support/decided.js';
import { PROJECT, readFiles, readText, readYaml } from '../support/files.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { NIGHTS, publishNight } from './earlier-upstream.js';

const FIXTURE = join(PROJECT, 'test/fixtures/decisions-format-1');
const { openvsx: OLD_SERVER, ...SETTINGS } = readYaml(FIXTURE, 'registry/pegboard.yaml');
// The test's own stand-in takes its place.
delete SETTINGS.github;

/** The fixture, with its server's address changed to that of one which has the same releases. */
async function earlierRegistry() {
  const openvsx = await startOpenVsx();
  for (const night of NIGHTS) publishNight(openvsx, night);
  const moved = (text) => text.replaceAll(OLD_SERVER, openvsx.url);
  const files = Object.entries(readFiles(join(FIXTURE, 'registry'))).map(([path, bytes]) => [
    path,
    path.startsWith('lock/') ? moved(String(bytes)) : bytes,
  ]);
  return { registry: curated(Object.fromEntries(files), { openvsx, ...SETTINGS }), moved };
}

test('it gives the same gallery as it is, and again after a refresh', async () => {
  const { registry, moved } = await earlierRegistry();
  const expectSameGallery = async (dated = (text) => text) => {
    const { out } = await registry.build();
    // The fixture is from before that field.
    const read = (name) => readText(out, 'vscode', name).replaceAll('"isVerified":true,', '');
    for (const name of ['extensions.json', 'control.json'])
      expect(read(name)).toBe(dated(moved(readText(FIXTURE, name))));
  };
  await expectSameGallery();
  // Today's rules read each archive again, and nothing else changes.
  const locks = () =>
    Object.values(registry.locks()).map((text) =>
      JSON.parse(text, (key, value) => (key === 'inspection' ? undefined : value)),
    );
  const before = locks();
  await registry.refresh();
  expect(locks()).toEqual(before);
  // The dropped archive had no date, and gets that of its record.
  await expectSameGallery((text) => text.replace('1970-01-01', '2026-06-15'));
  expect(await statesIn(registry.path)).toEqual({
    'acme/advised': '1.0.0; 1.0.1 advisory',
    'acme/alarm': 'none; 1.0.0 review',
    'acme/approved': '1.2.0',
    'acme/base': 'none; 1.0.0 review',
    'acme/blocked': '1.0.0; 1.1.0 blocked',
    'acme/gone': 'none',
    'acme/native': '1.0.0; 1.0.0 review',
    'acme/own': '1.0.0; 1.1.0 review',
    'acme/waits': '1.0.0; 1.1.0 review',
  });
});

test('what waits in it still waits after it is removed and added again', async () => {
  const { registry } = await earlierRegistry();
  await remove(registry.path, ['acme.waits']);
  registry.write(following('acme.waits'));
  await registry.refresh();
  expect((await statesIn(registry.path))['acme/waits']).toBe('1.0.0; 1.1.0 review');
});

test('review records of format 1 keep a release waiting without its lock', async () => {
  const { registry } = await earlierRegistry();
  registry.write(readFiles(join(PROJECT, 'test/fixtures/review-record-format-1')));
  rmSync(join(registry.path, 'lock/acme/waits.json'));
  await registry.refresh();
  expect((await statesIn(registry.path))['acme/waits']).toBe('1.0.0; 1.1.0 review');
});

test("releases that a pruned lock makes each other's baselines stay published", async () => {
  const { registry } = await earlierRegistry();
  const lock = registry.lock('acme/approved');
  const [newest, approved] = lock.releases.map(({ archives }) => archives[0]);
  const against = ({ extension, sha256 }) => ({ baseline: { version: extension.version, sha256 } });
  [newest.comparison, approved.comparison] = [against(approved), against(newest)];
  registry.write({
    'lock/acme/approved.json': JSON.stringify(lock),
    'reviews/acme/approved.yaml': '',
  });
  expect((await statesIn(registry.path))['acme/approved']).toBe('1.2.0');
});

test('review records of format 2 keep a release waiting for its manifest, with its evidence', async () => {
  const registry = curated(readFiles(join(PROJECT, 'test/fixtures/review-record-format-2')), {
    review: 'changes',
  });
  const [{ reasons }] = (await review(registry.path)).waiting;
  expect(reasons).toEqual(['Against 1.0.0, it gains in its manifest the "MCP server tools".']);
  const { changes } = (await review(registry.path, 'acme.tool')).release;
  expect(changes.manifest[0].key).toBe('contributes.mcpServerDefinitionProviders[tools]');
});
