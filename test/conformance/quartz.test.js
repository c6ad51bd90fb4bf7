import { expect, test } from 'vitest';
import { toTimestamp } from '../../src/util/dates.ts';
import { UsageError } from '../../src/model/problem.ts';
import { fireTimes } from '../../src/schedule/timetable.ts';
import { readJson } from '../support/files.js';
import { data } from '../support/shared-data.js';

const ROWS = readJson(data('quartz-cron.json'));
const AMOUNT = 6;

/** Nothing for an expression that is refused, as in a row without `next`. */
function timesOf({ expression, timeZone = 'UTC', after = '2025-01-01T00:00:00Z' }) {
  const job = { timing: { kind: 'cron', expression }, timeZone, initialDelay: 0 };
  try {
    return fireTimes([job], Date.parse(after), AMOUNT).map(toTimestamp);
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

test('all 106 rows agree with Quartz, but for the Unix form that it refuses', () => {
  const differing = ROWS.filter((row) => JSON.stringify(timesOf(row)) !== JSON.stringify(row.next));
  expect([ROWS.length, differing.map((row) => row.expression)]).toEqual([106, ['0 0 * * *']]);
});
