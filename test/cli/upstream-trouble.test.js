import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pegboard, startPegboard } from '../support/command.js';
import { codesOf } from '../support/curated.js';
import { withTool } from '../support/decided.js';
import { folderWith, hashFiles, readJson } from '../support/files.js';
import { dropped, serving } from '../support/served.js';

const deleteUpstream = (openvsx, version) => {
  openvsx.withdraw(`acme.tool@${version}`);
  openvsx.storage.files.delete(`acme.tool-${version}.vsix`);
};

test.each([false, true])(
  'under schedule, with mirror: %s, a block reaches the output whatever upstream does',
  { timeout: 120_000 },
  async (mirror) => {
    const { registry, openvsx } = await withTool(['1.0.0', '1.1.0'], {
      files: dropped('our.a@1.0.0', 'our.b@1.0.0', 'our.c@1.0.0'),
      policy: { licenses: ['MIT'], except: ['our.*'] },
      schedule: { often: { delay: '1s' } },
      network: { retries: 0 },
      mirror,
    });
    const out = join(folderWith(), 'out');
    const { output, printed } = startPegboard(['schedule', registry.path, '--out', out], {
      env: registry.env,
    });
    await printed(/rebuilt/);
    const published = () =>
      readJson(out, 'catalog/v1/index.json').plugins.map((it) => `${it.id} ${it.latest}`);

    for (const [id, trouble, code] of [
      [
        'our/a',
        () => openvsx.publish('acme.tool@2.0.0', { license: 'BUSL-1.1' }),
        'policy-violation',
      ],
      ['our/b', () => deleteUpstream(openvsx, '1.1.0'), 'dead-link'],
      ['our/c', () => Promise.all([openvsx.stop(), openvsx.storage.stop()]), 'source-failed'],
    ]) {
      await trouble();
      await expect.poll(() => output.stderr, { timeout: 30_000 }).toContain(`[${code}]`);
      expect(published()).toContain(`${id} 1.0.0`);
      expect((await pegboard(['block', id, '--registry', registry.path])).code).toBe(0);
      await expect.poll(published, { timeout: 30_000 }).not.toContain(`${id} 1.0.0`);
    }
    expect(published()).toEqual(['acme/tool 1.1.0']);
  },
);

test('a mirror takes what upstream deleted from its deployed copy, and else prints the line that lets it go on', async () => {
  const { registry, openvsx } = await withTool(['1.0.0', '1.1.0'], { mirror: true });
  const deployed = await serving((await registry.build()).out);
  // By a name that is not Open VSX's, whose host is trusted anyway.
  const baseUrl = deployed.url.replace('127.0.0.1', 'localhost');
  const expected = hashFiles((await registry.build({ baseUrl })).out);
  deleteUpstream(openvsx, '1.1.0');
  const coldBuild = () => registry.build({ baseUrl, env: { PEGBOARD_CACHE: folderWith() } });
  expect(hashFiles((await coldBuild()).out)).toEqual(expected);

  rmSync(join(deployed.out, 'v3/resources'), { recursive: true });
  const failed = await coldBuild();
  expect(codesOf(failed)).toEqual(['error dead-link']);
  const [, line] = /^To go on without it, run "pegboard (.*)"\.$/.exec(failed.problems[0].fix);
  await pegboard(line.split(' '), { cwd: registry.path });
  expect(codesOf(await coldBuild())).toEqual([]);
});
