import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { build, bundle, unbundle, verify } from '../../src/index.ts';
import { buildWithCommand, pegboard, startPegboard } from '../support/command.js';
import { entries } from '../support/entries.js';
import { folderWith, hashFiles, readJson, readText, writeFiles } from '../support/files.js';
import { built } from '../support/registry.js';
import { serving } from '../support/served.js';

const MANIFEST = 'pegboard-manifest.json';
const FILES = entries('acme/tool/1.0');
const HOSTILE = String.raw`<a href="/x">$& "checksum": "" "files": [ \n é`;

test('a revision stays text in the manifest and the pages, and through a bundle', async () => {
  const first = await built(FILES, { revision: HOSTILE });
  expect(readJson(first, MANIFEST)).toMatchObject({ formatVersion: 1, revision: HOSTILE });
  for (const page of ['index.html', '404.html', 'plugin/acme/tool/index.html'])
    expect(readText(first, page)).toContain('<small>Revision &lt;a href=&quot;/x&quot;&gt;$&amp; ');

  const [to, out] = [join(folderWith(), 'registry.tar'), folderWith()];
  await bundle(first, { to });
  await unbundle(to, { out });
  expect(await verify(out)).toMatchObject({ problems: [], checked: { revision: HOSTILE } });
  expect((await pegboard(['verify', out])).stdout).toContain(`The revision is ${HOSTILE}\n`);
});

test.each(['', ' ', 'a'.repeat(201), 'a\n', '\x1b[2J', 'a\x85', 'a\u2028', 'a\u202e', '\ud800'])(
  'revision %# is refused',
  async (revision) => {
    const out = join(folderWith(), 'out');
    await expect(build(folderWith(FILES), { out, revision })).rejects.toMatchObject({
      name: 'UsageError',
    });
    expect(existsSync(out)).toBe(false);
  },
);

test('a rebuild with another revision, or with none, equals a cold build', async () => {
  const registry = folderWith(FILES);
  const out = await buildWithCommand(registry, ['--revision', 'one']);
  for (const args of [['--revision', '🙂'.repeat(200)], []]) {
    await buildWithCommand(registry, args, { out });
    expect(hashFiles(out)).toEqual(hashFiles(await buildWithCommand(registry, args)));
  }
  expect(readText(out, MANIFEST) + readText(out, 'index.html')).not.toMatch(/revision/i);
});

test('the gauge follows the output', async () => {
  const out = await built(FILES, { revision: HOSTILE });
  const heard = [];
  const site = await serving(out, { metricsPort: 0, onRevision: (it) => heard.push(it) });
  const samples = async () =>
    (await (await fetch(site.metricsUrl)).text()).match(/^pegboard_build_info.*/gm);
  const hostile = [`pegboard_build_info{revision=${JSON.stringify(HOSTILE)}} 1`];
  expect([site.revision, await samples()]).toEqual([HOSTILE, hostile]);

  const whole = readText(out, MANIFEST);
  writeFiles(out, { [MANIFEST]: whole.slice(0, 30) });
  expect(await samples()).toEqual(hostile);
  writeFiles(out, { [MANIFEST]: whole });
  await build(folderWith(FILES), { out });
  expect(await samples()).toEqual(['pegboard_build_info{revision=""} 1']);
  rmSync(join(out, MANIFEST));
  expect([await samples(), heard]).toEqual([null, [undefined]]);
});

test.each([
  ['text', (line) => line.replace(/^\S+ Now serving revision /, '')],
  ['json', (line) => JSON.parse(line).revision],
])('serve prints the revision, and logs a new one as %s unasked', async (log, revisionIn) => {
  const out = await built(FILES, { revision: 'one' });
  const { printed, output } = startPegboard(['serve', out, '--port', '0', '--quiet', '--log', log]);
  await printed(/^The revision is one$/m);
  await build(folderWith(FILES), { out, revision: HOSTILE });
  await expect.poll(() => output.stderr, { timeout: 15_000 }).toContain('\n');
  expect(output.stderr.trim().split('\n').map(revisionIn)).toEqual([HOSTILE]);
});
