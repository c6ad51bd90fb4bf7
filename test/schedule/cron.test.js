import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toTimestamp } from '../../src/util/dates.ts';
import { fireTimes } from '../../src/schedule/timetable.ts';

function next(expression, amount, after = '2026-01-01T00:00:00Z', timeZone = 'UTC') {
  const job = { timing: { kind: 'cron', expression }, timeZone, initialDelay: 0 };
  return fireTimes([job], Date.parse(after), amount).map(toTimestamp);
}

test.each([
  ['0 0 1 L * ?', '01-31 02-28 03-31'],
  ['0 0 1 L-3 * ?', '01-28 02-25 03-28'],
  ['0 0 1 LW * ?', '01-30 02-27 03-31'],
  ['0 0 1 1W 2,8 ?', '02-02 08-03'],
  ['0 0 1 ? * 6#5', '01-30 05-29 07-31'],
  ['0 0 1 ? * MONL', '01-26 02-23 03-30'],
  ['0 0 1 ? * SAT-MON', '01-03 01-04 01-05 01-10'],
  ['0 0 1 1 NOV-FEB ?', '01-01 02-01 11-01 12-01'],
  ['0 0 1 ? * 1', '01-04 01-11'],
  // Unix counts from Sunday as 0 or 7, and takes either day field.
  ['0 1 * * 1', '01-05 01-12'],
  ['0 1 * * 7', '01-04 01-11'],
  ['0 1 * * 5-7', '01-02 01-03 01-04 01-09'],
  ['0 1 13 * fri', '01-02 01-09 01-13 01-16'],
])('%s fires on %s', (expression, days) => {
  const expected = days.split(' ').map((day) => `2026-${day}T01:00:00Z`);
  expect(next(expression, expected.length)).toEqual(expected);
});

test('a schedule can end, or never begin', () => {
  expect(next('0 0 0 29 2 ? 2026-2030', 5)).toEqual(['2028-02-29T00:00:00Z']);
  expect(next('0 0 0 30 2 ?', 1)).toEqual([]);
});

test('a time that clocks skip is left out, and one that repeats fires once', () => {
  const inBerlin = (after) => next('0 30 2 * * ?', 2, after, 'Europe/Berlin');
  expect(inBerlin('2026-03-28T00:00:00Z')).toEqual([
    '2026-03-28T01:30:00Z',
    '2026-03-30T00:30:00Z',
  ]);
  expect(inBerlin('2026-10-24T12:00:00Z')).toEqual([
    '2026-10-25T01:30:00Z',
    '2026-10-26T01:30:00Z',
  ]);
});

test.each([
  ['0 0 * *', '4 fields'],
  ['0 0 3 * * *', 'exactly one of the two day fields'],
  ['0 3 L * *', 'need the form with 6 fields'],
  ['0 0 3 ? * 6#6', '"#1" to "#5"'],
  ['0 */0 * * * ?', 'step'],
])('%s is refused', (expression, cause) => {
  expect(() => next(expression, 1)).toThrow(cause);
});

test('fire times rise strictly, and each follows from the one before', () => {
  const zones = fc.constantFrom('UTC', 'America/New_York', 'Australia/Lord_Howe', 'Asia/Kathmandu');
  const expressions = fc.constantFrom('0 */20 * * * ?', '0 15 1-3 * * ?', '0 0 22-2 ? * SUN');
  const starts = fc.constantFrom(
    '2026-03-08T05:00:00Z',
    '2026-11-01T04:00:00Z',
    '2026-04-04T13:00:00Z',
    '2026-10-03T14:00:00Z',
  );
  fc.assert(
    fc.property(expressions, starts, zones, (expression, start, zone) => {
      const times = next(expression, 8, start, zone);
      expect([...new Set([start, ...times])].sort()).toEqual([start, ...times]);
      expect(next(expression, 4, times[3], zone)).toEqual(times.slice(4));
    }),
    { seed: 5, numRuns: 60 },
  );
});
