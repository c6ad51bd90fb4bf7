import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { showProgress } from '../../src/cli/report/refresh.ts';
import { pegboard, run, startPegboard } from '../support/command.js';
import { codesOf, curated, following } from '../support/curated.js';
import { folderWith, PROJECT, readText } from '../support/files.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { startWorld } from '../support/stand-ins/world.js';

async function withTool() {
  const openvsx = await startOpenVsx();
  openvsx.publish('acme.tool@1.0.0');
  const registry = curated(following('acme.tool'), { openvsx });
  return {
    openvsx,
    registry,
    refresh: (...args) => pegboard(['refresh', registry.path, ...args], { env: registry.env }),
  };
}

test('changes go to standard output, progress to standard error, and the report to its file', async () => {
  const { refresh } = await withTool();
  const report = join(folderWith(), 'new/report.md');
  const { code, stdout, stderr } = await refresh('--report', report);
  expect([code, stderr]).toEqual([0, '[1/1] acme/tool changed\n']);
  expect(stdout).toMatch(
    /^acme\/tool: New release 1\.0\.0 .*\n1 plug-in checked, 1 changed, 0 failed, 1 archive downloaded\.\n$/,
  );
  expect(readText(report)).toContain('New release 1.0.0');
});

test('changed bytes exit with 1 until the command that the message gives is run', async () => {
  const { refresh, openvsx } = await withTool();
  await refresh();
  openvsx.publish('acme.tool@1.0.0', { level: 0 });
  const { code, stderr } = await refresh();
  expect(code).toBe(1);
  const advised = /"pegboard refresh (.+?)"/.exec(stderr)[1].split(' ');
  expect((await refresh(...advised)).code).toBe(0);
});

test.each([
  ['--shard', '4/3'],
  ['--shard', 'half'],
  ['--accept', 'acme.tool'],
  ['--only', 'acme.other'],
])('%s %s exits with 2', async (...args) => {
  expect((await (await withTool()).refresh(...args)).code).toBe(2);
});

test('scripts/refresh.ts takes the same arguments', async () => {
  const { registry } = await withTool();
  const { stdout } = await run(
    'npm',
    ['run', '--silent', 'refresh', '--', registry.path, '--dry-run'],
    { cwd: PROJECT, env: registry.env },
  );
  expect([stdout, registry.locks()]).toEqual([expect.stringContaining('1 changed'), {}]);
});

test('a terminal gets a bar in place of lines', () => {
  const terminal = Object.assign(new PassThrough(), { isTTY: true, columns: 80 });
  const { update, stop } = showProgress(terminal, {});
  update({ done: 2, total: 2, outcome: { id: 'acme/tool' } });
  stop();
  expect(String(terminal.read())).toMatch(/█{24} 2\/2 acme\/tool/);
});

test('killed at any point, it leaves every lock whole, and the next run finishes the job', async () => {
  const world = await startWorld();
  const whole = world.registry();
  await whole.refresh();
  const total = world.openvsx.requests.length;
  const lockCounts = new Set();

  for (const share of [0.1, 0.4, 0.7, 0.85, 0.93, 1]) {
    const registry = world.registry();
    const { child, exited } = startPegboard(['refresh', registry.path], { env: registry.env });
    let remaining = Math.floor(total * share);
    const countDown = () => --remaining === 0 && child.kill('SIGKILL');
    world.openvsx.server.on('request', countDown);
    expect(await exited).toEqual([null, 'SIGKILL']);
    world.openvsx.server.off('request', countDown);

    const left = Object.entries(registry.locks()).filter(([name]) => name.endsWith('.json'));
    expect(whole.locks()).toMatchObject(Object.fromEntries(left));
    lockCounts.add(left.length);
    registry.write({ [`lock/acme/.p0.json.${child.pid}.tmp`]: '{"half' });
    expect(codesOf(await registry.refresh())).toEqual([]);
    expect(registry.locks()).toEqual(whole.locks());
  }
  expect(lockCounts.size).toBeGreaterThan(1);
});

test('it works for a user id that has no account and no home, as on OpenShift', async () => {
  const openvsx = await startOpenVsx();
  openvsx.publish('acme.tool@1.0.0');
  const { path, env, versions } = curated(following('acme.tool'), { openvsx });
  const hook = folderWith({
    'hook.cjs':
      "require('node:os').homedir = () => { throw new Error('uv_os_homedir returned ENOENT'); };",
  });
  const { code } = await pegboard(['refresh', path], {
    env: { ...env, HOME: undefined, NODE_OPTIONS: `--require=${hook}/hook.cjs` },
  });
  expect([code, versions('acme/tool')]).toEqual([0, ['1.0.0']]);
});
