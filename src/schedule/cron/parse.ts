import { count } from '../../util/text.ts';
import { quartzDays, unixDays, type DayRule } from './days.ts';
import { CronError, FIELDS, parseList } from './field.ts';

/** Each list is in ascending order. */
export interface Cron {
  readonly seconds: readonly number[];
  readonly minutes: readonly number[];
  readonly hours: readonly number[];
  readonly isDay: DayRule;
  readonly months: readonly number[];
  readonly years: readonly number[];
}

export const CRON_RULE =
  'Write "second minute hour day month weekday [year]" as in "0 0 3 * * ?", or Unix\'s 5 fields as in "0 3 * * *".';

/** Reads Quartz's 6 or 7 fields, or Unix's 5. What Quartz would accept but ignore is refused. */
export function parseCron(expression: string): Cron | { readonly fault: string } {
  const fields = expression.toUpperCase().match(/\S+/g) ?? [];
  if (fields.length < 5 || fields.length > 7) {
    return { fault: `It has ${count(fields.length, 'field')}, not 5, 6 or 7.` };
  }
  const isUnix = fields.length === 5;
  const [second = '', minute = '', hour = '', day = '', month = '', weekday = '', year = '*'] =
    isUnix ? ['0', ...fields] : fields;
  try {
    return {
      seconds: parseList(second, FIELDS.second),
      minutes: parseList(minute, FIELDS.minute),
      hours: parseList(hour, FIELDS.hour),
      isDay: (isUnix ? unixDays : quartzDays)(day, weekday),
      months: parseList(month, FIELDS.month),
      years: parseList(year, FIELDS.year),
    };
  } catch (error) {
    if (error instanceof CronError) return { fault: error.message };
    throw error;
  }
}
