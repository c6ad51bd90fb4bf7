import { quote } from '../../util/text.ts';
import { CronError, FIELDS, parseList, parseValue } from './field.ts';

export interface Day {
  /** From 1. */
  readonly ofMonth: number;
  /** 0 is Sunday. */
  readonly ofWeek: number;
  readonly monthLength: number;
}

export type DayRule = (day: Day) => boolean;

const SUNDAY = 0;
const SATURDAY = 6;

export function quartzDays(ofMonth: string, ofWeek: string): DayRule {
  if ((ofMonth === '?') === (ofWeek === '?')) {
    throw new CronError('With 6 or 7 fields, exactly one of the two day fields must be "?".');
  }
  return ofWeek === '?' ? dayOfMonth(ofMonth) : dayOfWeek(ofWeek);
}

/** If both fields are restricted, either one is enough. */
export function unixDays(ofMonth: string, ofWeek: string): DayRule {
  if (/[?#]|\bL|[\dL]W|L$/.test(`${ofMonth} ${ofWeek}`)) {
    throw new CronError('"?", "L", "W" and "#" need the form with 6 fields, seconds first.');
  }
  const days = parseList(ofMonth, FIELDS.day);
  const weekdays = parseList(ofWeek, FIELDS.unixWeekday);
  const needsBoth = ofMonth.startsWith('*') || ofWeek.startsWith('*');
  return (day) => {
    const matches = [days.includes(day.ofMonth), weekdays.includes(day.ofWeek)];
    return needsBoth ? !matches.includes(false) : matches.includes(true);
  };
}

function dayOfMonth(text: string): DayRule {
  const [, number, offset = '0', weekday] = /^(?:(\d+)|L(?:-(\d+))?)(W)?$/.exec(text) ?? [];
  if (!/[LW]/.test(text)) {
    const days = parseList(text, FIELDS.day);
    return (day) => days.includes(day.ofMonth);
  }
  if (number === undefined && !/^L(-\d+)?W?$/.test(text)) {
    throw new CronError(`In ${quote(text)}, "L" and "W" cannot be part of a list or a range.`);
  }
  if (Number(offset) > 30) throw new CronError(`${quote(text)} goes back more than 30 days.`);
  const fixed = number === undefined ? undefined : parseValue(number, FIELDS.day);
  return (day) => {
    const target = fixed ?? day.monthLength - Number(offset);
    if (target < 1 || target > day.monthLength) return false;
    return day.ofMonth === (weekday ? nearestWorkday(target, day) : target);
  };
}

/** Never in another month. */
function nearestWorkday(target: number, { ofMonth, ofWeek, monthLength }: Day): number {
  const weekday = (ofWeek + target - ofMonth + 35) % 7;
  if (weekday === SATURDAY) return target === 1 ? 3 : target - 1;
  if (weekday === SUNDAY) return target === monthLength ? target - 2 : target + 1;
  return target;
}

function dayOfWeek(text: string): DayRule {
  if (text === 'L') return (day) => day.ofWeek === SATURDAY;
  if (!/[L#]/.test(text)) {
    const weekdays = parseList(text, FIELDS.weekday);
    return (day) => weekdays.includes(day.ofWeek + 1);
  }
  const [, name, nth] = /^(\w+)(?:L|#([1-5]))$/.exec(text) ?? [];
  if (name === undefined) {
    throw new CronError(`${quote(text)} must be one day followed by "L", or by "#1" to "#5".`);
  }
  const weekday = parseValue(name, FIELDS.weekday) - 1;
  return ({ ofMonth, ofWeek, monthLength }) =>
    ofWeek === weekday &&
    (nth ? Math.ceil(ofMonth / 7) === Number(nth) : ofMonth + 7 > monthLength);
}
