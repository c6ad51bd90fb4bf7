import { quote } from '../../util/text.ts';

/** Why an expression cannot be read, as a sentence for its author. */
export class CronError extends Error {
  override name = 'CronError';
}

export interface Field {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  /** For the values from `min` on. */
  readonly names?: readonly string[];
  /** Whether a range may run past the end and start again, as `22-2` does. */
  readonly wraps?: boolean;
}

const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');
const WEEKDAYS = 'SUN MON TUE WED THU FRI SAT'.split(' ');

export const FIELDS = {
  second: { name: 'second', min: 0, max: 59, wraps: true },
  minute: { name: 'minute', min: 0, max: 59, wraps: true },
  hour: { name: 'hour', min: 0, max: 23, wraps: true },
  day: { name: 'day of the month', min: 1, max: 31, wraps: true },
  month: { name: 'month', min: 1, max: 12, names: MONTHS, wraps: true },
  weekday: { name: 'day of the week', min: 1, max: 7, names: WEEKDAYS, wraps: true },
  /** Both 0 and 7 are Sunday. */
  unixWeekday: { name: 'day of the week', min: 0, max: 7, names: WEEKDAYS, wraps: true },
  year: { name: 'year', min: 1970, max: 2199 },
} as const satisfies Record<string, Field>;

export function parseValue(text: string, field: Field): number {
  const { name, min, max, names = [] } = field;
  const value = /^\d+$/.test(text) ? Number(text) : min + names.indexOf(text);
  if (value >= min && value <= max) return value;
  const spelt = names.length > 0 ? ` or ${names[0] ?? ''}-${names.at(-1) ?? ''}` : '';
  throw new CronError(`${quote(text)} is not a valid ${name} (${min}-${max}${spelt}).`);
}

/** The values of a list such as `1,10-20/5,30/10`, in ascending order. */
export function parseList(text: string, field: Field): number[] {
  const values = text.split(',').flatMap((term) => parseTerm(term, field));
  return [...new Set(values)].sort((a, b) => a - b);
}

function parseTerm(term: string, field: Field): number[] {
  const [, from, to, stepText] = /^(\*|[^-/*]*)(?:-([^-/]+))?(?:\/(\d+))?$/.exec(term) ?? [];
  const isOpen = from === '*' || from === '';
  if (from === undefined || term === '' || (isOpen && to !== undefined)) {
    throw new CronError(`${quote(term)} is not a value, range or step for the ${field.name}.`);
  }
  const step = Number(stepText ?? 1);
  if (step < 1 || step > field.max) {
    throw new CronError(`The step in ${quote(term)} must be from 1 to ${field.max}.`);
  }
  const first = isOpen ? field.min : parseValue(from, field);
  const openEnd = isOpen || stepText !== undefined ? field.max : first;
  const last = to === undefined ? openEnd : parseValue(to, field);
  if (to !== undefined && /^\d/.test(from) !== /^\d/.test(to)) {
    throw new CronError(`${quote(term)} mixes a name and a number.`);
  }
  if (last < first && !field.wraps) throw new CronError(`${quote(term)} runs backwards.`);

  const cycle = field.names?.length ?? field.max - field.min + 1;
  const length = last < first ? last + cycle - first : last - first;
  return Array.from(
    { length: Math.floor(length / step) + 1 },
    (_, index) => field.min + ((first - field.min + index * step) % cycle),
  );
}
