import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { refreshJobs } from '../../src/cli/refresh-jobs.ts';
import { pegboard, startPegboard } from '../support/command.js';
import { curated, following } from '../support/curated.js';
import { entry } from '../support/entries.js';
import { folderWith, readJson } from '../support/files.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const AFTER = ['--after', '2026-01-01T00:00:00Z'];

async function withTool() {
  const openvsx = await startOpenVsx();
  openvsx.publish('acme.tool@1.0.0');
  const registry = curated(following('acme.tool'), {
    openvsx,
    schedule: { often: { rate: '6h' } },
  });
  return { openvsx, registry, out: join(folderWith(), 'out') };
}

test('--next prints fire times in UTC, and with --cron needs no registry', async () => {
  const args = [
    'schedule',
    '--cron',
    '0 0 3 L * ?',
    '--time-zone',
    'Europe/Berlin',
    '--next',
    '3',
    ...AFTER,
  ];
  expect(await pegboard(args, { cwd: folderWith({ 'notes.txt': '' }) })).toEqual({
    code: 0,
    stdout: '2026-01-31T02:00:00Z\n2026-02-28T02:00:00Z\n2026-03-31T01:00:00Z\n',
    stderr: '',
  });
});

test("--next merges the registry's jobs, as the environment leaves them", async () => {
  const schedule = {
    nightly: { cron: '0 3 * * *' },
    images: { rate: '6h', initialDelay: '1m' },
    off: { rate: '1m' },
  };
  const { stdout } = await pegboard(
    ['schedule', curated({}, { schedule }).path, '--next', '3', ...AFTER],
    { env: { PEGBOARD_SCHEDULE_OFF: '-1' } },
  );
  expect(stdout).toBe('2026-01-01T00:01:00Z\n2026-01-01T03:00:00Z\n2026-01-01T06:01:00Z\n');
});

test.each([
  [['--cron', '0 0 25 * * ?', '--next', '1'], 'not a valid hour'],
  [['--cron', '0 3 * * *', '--time-zone', 'Mars', '--next', '1'], 'not a time zone'],
  [['--cron', '0 3 * * *', '--next', '1', '--after', '2026-02-30'], 'Write a time'],
  [['--cron', '0 3 * * *', '--out', '.'], 'would mix'],
  [[], 'There is no job'],
])('%j exits with 2', async (args, message) => {
  expect(await pegboard(['schedule', ...args], { cwd: folderWith() })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

test('a job rebuilds after a new release, a new entry or a lost file, and only then', async () => {
  const { openvsx, registry, out } = await withTool();
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  onTestFinished(() => log.mockRestore());
  const settings = { name: 'a', timing: { kind: 'rate', period: 1 }, timeZone: 'UTC', only: 'all' };
  const [job] = refreshJobs(registry.path, [settings], { out, env: registry.env });
  const runOnce = () => job.run(new AbortController().signal);

  expect(await runOnce()).toMatch(/1 changed, .*; rebuilt/);
  expect(await runOnce()).toMatch(/0 changed, .*; no rebuild needed/);
  rmSync(join(out, 'index.html'));
  expect(await runOnce()).toMatch(/rebuilt, 1 file written/);
  openvsx.publish('acme.tool@2.0.0');
  await runOnce();
  expect(readJson(out, 'catalog/v1/index.json').plugins[0].latest).toBe('2.0.0');
  const { url } = registry.lock('acme/tool').releases[0].archives[0];
  registry.write(entry('acme/other/1.0', { spec: { extensions: [url] } }));
  await runOnce();
  expect(readJson(out, 'catalog/v1/index.json').plugins).toHaveLength(2);
});

test('SIGTERM ends it cleanly while it waits', async () => {
  const { registry, out } = await withTool();
  const { child, printed, exited } = startPegboard(['schedule', registry.path, '--out', out], {
    env: registry.env,
  });
  await printed(/often: finished in .*rebuilt.*\n.*next run at/);
  child.kill('SIGTERM');
  expect([await exited, existsSync(join(out, 'index.html'))]).toEqual([[0, null], true]);
});

test('SIGTERM ends it cleanly in the middle of a download', async () => {
  const { openvsx, registry, out } = await withTool();
  const { child, output, exited } = startPegboard(['schedule', registry.path, '--out', out], {
    env: registry.env,
  });
  openvsx.storage.override(/./, (response) =>
    response.writeHead(200).write('PK', () => child.kill('SIGTERM')),
  );
  expect([await exited, output.stderr, registry.locks()]).toEqual([[0, null], '', {}]);
  expect(output.stdout).toContain('often: stopped after');
});

test('its metrics say when a job last succeeded, and a source that fails is no success', async () => {
  const { registry, out } = await withTool();
  registry.configure({ schedule: { often: { delay: '1s' } } });
  const args = ['schedule', registry.path, '--out', out, '--metrics-port', '0'];
  const { output, printed } = startPegboard(args, { env: registry.env });
  await printed(/finished/);
  const valueOf = async (name) => {
    const text = await (await fetch(/http:\S+/.exec(output.stdout)[0])).text();
    return Number(text.split(`\npegboard_job_${name} `)[1].split('\n')[0]);
  };
  const lastSuccess = () => valueOf('last_success_timestamp_seconds{name="often"}');
  const failures = () => valueOf('runs_total{name="often",result="failure"}');
  expect(Date.now() / 1000 - (await lastSuccess())).toBeLessThan(600);

  registry.write(following('acme.gone'));
  await expect.poll(failures, { timeout: 30_000 }).toBeGreaterThan(0);
  const [time, count] = [await lastSuccess(), await failures()];
  await expect.poll(failures, { timeout: 30_000 }).toBeGreaterThan(count);
  expect(await lastSuccess()).toBe(time);
});
