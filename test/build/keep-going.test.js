import { join } from 'node:path';
import { expect, test } from 'vitest';
import { refreshJobs } from '../../src/cli/refresh-jobs.ts';
import { pegboard } from '../support/command.js';
import { codesOf, following } from '../support/curated.js';
import { pinTo, withTool } from '../support/decided.js';
import { entry } from '../support/entries.js';
import { folderWith, readJson } from '../support/files.js';

const offered = (out) =>
  readJson(out, 'vscode/extensions.json').extensions.flatMap(({ name, builds }) =>
    builds.map(({ version }) => `${name} ${version}`),
  );

/** A mirror whose upstream has lost acme.tool 1.1.0, which no cache has, and in which acme.bad is then blocked. */
async function withLostRelease(versions = ['1.0.0', '1.1.0']) {
  const { registry, openvsx } = await withTool(versions, { mirror: true });
  openvsx.publish('acme.bad@1.0.0');
  registry.write(following('acme.bad'));
  await registry.refresh();
  openvsx.withdraw('acme.tool@1.1.0');
  registry.configure({ block: ['acme.bad'] });
  return { registry, env: { PEGBOARD_CACHE: folderWith() }, out: join(folderWith(), 'out') };
}

test('--keep-going ships a block without the release that cannot be had, and exits with 1 each time', async () => {
  const { registry, env, out } = await withLostRelease();
  const build = (...args) =>
    pegboard(['build', '--registry', registry.path, '--out', out, ...args], { env });
  expect(await build()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Nothing was written'),
  });
  for (const written of [expect.any(Number), 0]) {
    const { code, stdout } = await build('--keep-going', '--format', 'json');
    expect([code, offered(out)]).toEqual([1, ['tool 1.0.0']]);
    expect(JSON.parse(stdout)).toMatchObject({
      output: { written },
      problems: [
        {
          code: 'dead-link',
          message: expect.stringMatching(/^acme\/tool\/1\.1\.0 .* left out\.$/),
        },
      ],
    });
  }
  expect((await pegboard(['verify', '--out', out, '--format', 'json'])).stdout).toContain(
    '"problems": []',
  );
});

test('a release that is left out still holds back what its pin does', async () => {
  const { registry, env, out } = await withLostRelease(['1.1.0', '2.0.0']);
  registry.write(pinTo('1.1.0'));
  await registry.build({ env, out, keepGoing: true });
  expect(offered(out)).toEqual([]);
});

test('an entry whose archive was never locked is left out too', async () => {
  const { registry, env, out } = await withLostRelease(['1.0.0']);
  registry.write(
    entry('acme/named/1.0.0', { spec: { extensions: ['http://127.0.0.1:1/a.vsix'] } }),
  );
  expect(codesOf(await registry.build({ env, out, keepGoing: true }))).toEqual([
    'error not-locked',
  ]);
  expect(offered(out)).toEqual(['tool 1.0.0']);
});

test('schedule keeps going, and does not call that a success', async () => {
  const { registry, env, out } = await withLostRelease();
  const endings = [];
  const [job] = refreshJobs(
    registry.path,
    [
      {
        name: 'images',
        only: 'images',
        timing: { kind: 'rate', period: 1000 },
        timeZone: 'UTC',
        initialDelay: 0,
      },
    ],
    { out, env, onEnd: (_, hasSucceeded) => endings.push(hasSucceeded) },
  );
  await job.run(new AbortController().signal);
  expect([offered(out), endings]).toEqual([['tool 1.0.0'], [false]]);
});
