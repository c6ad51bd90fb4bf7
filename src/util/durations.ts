import { count } from './text.ts';

const UNITS: Readonly<Record<string, number>> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
  w: 604_800_000,
};

const PART =
  /(\d+(?:\.\d+)?) *(ms|s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:(?:ou)?rs?)?|d(?:ays?)?|w(?:eeks?)?) */gy;
/** A hundred years, which keeps every sum a valid date. */
const LONGEST = 36_525 * 86_400_000;

export const DURATION_RULE = 'Write a number and a unit (s, m, h, d or w), such as 90s, 6h or 3d.';

/** Milliseconds for `6h`, `1h30m` or `3 days`. Only zero and less may go without a unit. */
export function parseDuration(written: string): number | undefined {
  // `3M` could be minutes or months.
  if (/\d *M$/.test(written.trim())) return undefined;
  const text = written.trim().toLowerCase();
  if (/^(0+|-\d+)$/.test(text)) return Number(text);
  const sign = text.startsWith('-') ? -1 : 1;
  const body = text.replace(/^-/, '');
  const parts = [...body.matchAll(PART)];
  if (body === '' || parts.map(([part]) => part).join('') !== body) return undefined;
  const total = parts.reduce(
    (sum, [, amount, unit = '']) =>
      sum + Number(amount) * (UNITS[unit] ?? UNITS[unit[0] ?? ''] ?? 0),
    0,
  );
  return total <= LONGEST ? sign * Math.ceil(total) : undefined;
}

/** In its largest unit, rounded: `450ms`, `1.2s`, `3d`. */
export function formatDuration(milliseconds: number): string {
  const [unit, size] = Object.entries(UNITS).findLast(
    ([name, length]) => name !== 'w' && length <= milliseconds,
  ) ?? ['ms', 1];
  return `${Number((milliseconds / size).toFixed(unit === 'ms' ? 0 : 1))}${unit}`;
}

const WORDS = { d: 'day', h: 'hour', m: 'minute', s: 'second', ms: 'millisecond' };

/** In the largest unit that gives a whole number: `7 days`, `36 hours`. */
export function describeDuration(milliseconds: number): string {
  const [unit = 'ms', word = ''] =
    Object.entries(WORDS).find(([it]) => milliseconds % (UNITS[it] ?? 1) === 0) ?? [];
  return count(milliseconds / (UNITS[unit] ?? 1), word);
}
