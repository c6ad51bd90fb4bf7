const MONTHS = [
  'January',
  'February',
  'March',
  'April',
  'May',
  'June',
  'July',
  'August',
  'September',
  'October',
  'November',
  'December',
];

const YEAR_FIRST = /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)(?:[T ]\d\d?:.*)?$/i;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/;
const COMPACT = /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)$/;
const DAY_FIRST = /^(?<day>\d\d?)[- ](?<month>[a-z]{3,})\.?[- ](?<year>\d{4})$/i;
const MONTH_FIRST = /^(?<month>[a-z]{3,})\.? (?<day>\d\d?),? (?<year>\d{4})$/i;

/** `YYYY-MM-DD` for any spelling with one meaning. `01/02/2020` has two, so it gives nothing. */
export function parseDate(text: string): string | undefined {
  const parts =
    yearLastParts(text.trim()) ??
    [YEAR_FIRST, COMPACT, DAY_FIRST, MONTH_FIRST]
      .map((form) => form.exec(text.trim())?.groups)
      .find(Boolean);
  if (!parts?.month) return undefined;

  const monthName = parts.month.toLowerCase();
  const month = /^\d/.test(monthName)
    ? Number(monthName) - 1
    : MONTHS.findIndex((name) => name.toLowerCase().startsWith(monthName));
  const date = new Date(Date.UTC(Number(parts.year), month, Number(parts.day)));
  const exists = date.getUTCMonth() === month && date.getUTCFullYear() === Number(parts.year);
  return exists ? date.toISOString().slice(0, 10) : undefined;
}

/** With dots the day always comes first; otherwise only the numbers can tell. */
function yearLastParts(text: string): Record<string, string | undefined> | undefined {
  const [, first, separator, second, year] = YEAR_LAST.exec(text) ?? [];
  if (separator === '.' || Number(first) > 12 || Number(first) === Number(second)) {
    return { day: first, month: second, year };
  }
  return Number(second) > 12 ? { month: first, day: second, year } : undefined;
}

/** `2026-03-04` becomes `4 Mar 2026`, whatever the locale and time zone. */
export function formatDate(isoDate: string): string {
  const [year = '', month, day] = isoDate.split('-');
  return `${Number(day)} ${MONTHS[Number(month) - 1]?.slice(0, 3) ?? ''} ${year}`;
}

/** A moment in UTC, to the second: `2026-03-04T05:06:07Z`. */
export function toTimestamp(time: number): string {
  return new Date(time).toISOString().replace(/\.\d+Z$/, 'Z');
}

/** Reproducible archives claim 1980 or 2000, or 1970, which a zip can only write as 2098. */
export function isPlausible(timestamp: string): boolean {
  return timestamp > '2001' && timestamp < '2090';
}

/** For times from other people's servers and archives. An implausible one counts as none. */
export function parseTimestamp(text: string | null | undefined): string | undefined {
  // Without a zone, Date would use this machine's.
  const time = Date.parse(text?.replace(/^([-\d]+T[\d:.]+)$/, '$1Z') ?? '');
  return !Number.isNaN(time) && isPlausible(toTimestamp(time)) ? toTimestamp(time) : undefined;
}

export const DAY = 86_400_000;

/** Nothing was published in the future. A day is allowed, because a zip has its maker's local time. */
export function unlessFuture(timestamp: string | undefined, now: number): string | undefined {
  return Date.parse(timestamp ?? '') <= now + DAY ? timestamp : undefined;
}

/** For formats that want a time even where there is none. */
export const NO_DATE = '1970-01-01T00:00:00Z';
