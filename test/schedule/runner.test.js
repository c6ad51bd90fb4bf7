import { expect, test } from 'vitest';
import { strayOverrides, withOverrides } from '../../src/schedule/overrides.ts';
import { runJobs } from '../../src/schedule/runner.ts';
import { timetableOf } from '../../src/schedule/timetable.ts';
import { DAY, fakeClock, HOUR } from '../support/clock.js';

const rate = (hours) => ({ kind: 'rate', period: hours * HOUR });
const delay = (hours) => ({ kind: 'delay', period: hours * HOUR });
const cron = (expression) => ({ kind: 'cron', expression });

/** Runs jobs from midnight until there were `amount` runs. `takes` lists the hours of each run. */
async function run(jobs, amount) {
  const clock = fakeClock('2026-01-01T00:00:00Z');
  const start = clock.now();
  const stop = new AbortController();
  const [starts, lines] = [[], []];
  const runnable = Object.entries(jobs).map(([name, { takes = [], error, ...timing }]) => ({
    name,
    timetable: timetableOf({ timeZone: 'UTC', initialDelay: 0, ...timing }),
    async run() {
      if (starts.push(`${name}${(clock.now() - start) / HOUR}`) === amount) stop.abort();
      await Promise.resolve();
      clock.advance((takes.shift() ?? 0) * HOUR);
      if (error) throw error;
      return '2 changed';
    },
  }));
  await runJobs(runnable, {
    clock,
    signal: stop.signal,
    log: (line) => lines.push(line),
    explain: (error) => error.message,
  });
  return { starts: starts.join(' '), lines, clock };
}

test.each([
  ['a rate counts from start to start', { a: { timing: rate(6), takes: [1, 2] } }, 'a0 a6 a12'],
  ['a delay counts from the end', { a: { timing: delay(6), takes: [1, 2] } }, 'a0 a7 a15'],
  ['an initial delay comes first', { a: { timing: rate(6), initialDelay: HOUR } }, 'a1 a7 a13'],
  ['a slow run is made up for once', { a: { timing: rate(2), takes: [7] } }, 'a0 a7 a8 a10'],
  [
    'cron goes by its zone',
    { a: { timing: cron('0 0 3 * * ?'), timeZone: 'Asia/Tokyo' } },
    'a18 a42',
  ],
  [
    'two jobs never overlap',
    { a: { timing: rate(4), takes: [3, 3] }, b: { timing: cron('0 1,5 * * *') } },
    'a0 b3 a4 b7 a8',
  ],
  [
    'a period of zero or less disables',
    { a: { timing: rate(0) }, b: { timing: delay(-1) }, c: { timing: rate(1) } },
    'c0 c1',
  ],
])('%s', async (_, jobs, expected) => {
  expect((await run(jobs, expected.split(' ').length)).starts).toBe(expected);
});

test('a wait of 60 days is made of sleeps that a timer can hold', async () => {
  const { starts, clock } = await run({ a: { timing: rate(60 * 24) } }, 2);
  expect(starts).toBe('a0 a1440');
  expect(Math.max(...clock.sleeps)).toBeLessThan(24 * DAY);
});

test('each run logs its counts and duration', async () => {
  expect((await run({ a: { timing: rate(6), takes: [1.5] } }, 2)).lines.slice(1, 4)).toEqual([
    '2026-01-01T00:00:00Z a: started',
    '2026-01-01T01:30:00Z a: finished in 1.5h: 2 changed',
    '2026-01-01T01:30:00Z a: next run at 2026-01-01T06:00:00Z',
  ]);
});

test('an error is logged, and the next run still happens', async () => {
  const { starts, lines } = await run({ a: { timing: rate(1), error: new Error('disk full') } }, 2);
  expect([starts, lines[2]]).toEqual([
    'a0 a1',
    '2026-01-01T00:00:00Z a: failed after 0ms: disk full',
  ]);
});

test('it ends by itself when no run is due any more', async () => {
  expect((await run({ a: { timing: cron('0 0 5 1 1 ? 2026') } }, 9)).starts).toBe('a5');
});

test.each([
  [cron('0 3 * * *'), '2h', rate(2)],
  [delay(6), '2h', delay(2)],
  [rate(6), '0 0 4 * * ?', cron('0 0 4 * * ?')],
  [cron('0 3 * * *'), '0', rate(0)],
  [rate(6), '', rate(6)],
])('the environment overrides %j with %j', (timing, value, expected) => {
  const [job] = withOverrides([{ name: 'weekly-images', timing }], {
    PEGBOARD_SCHEDULE_WEEKLY_IMAGES: value,
  });
  expect(job.timing).toEqual(expected);
});

test('an override that means nothing, or names no job, is noticed', () => {
  const jobs = [{ name: 'a', timing: rate(1) }];
  expect(() => withOverrides(jobs, { PEGBOARD_SCHEDULE_A: '60' })).toThrow(
    'PEGBOARD_SCHEDULE_A is "60"',
  );
  expect(strayOverrides(jobs, { PEGBOARD_SCHEDULE_A: '1h', PEGBOARD_SCHEDULE_B: '1h' })).toEqual([
    'PEGBOARD_SCHEDULE_B',
  ]);
});
