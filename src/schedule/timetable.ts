import { UsageError } from '../model/problem.ts';
import type { JobSettings } from '../model/refresh-settings.ts';
import { quote } from '../util/text.ts';
import { nextFireTime } from './cron/next.ts';
import { CRON_RULE, parseCron } from './cron/parse.ts';
import { Zone, ZONE_RULE } from './cron/zone.ts';

/** When a job is due. Nothing means never again. */
export interface Timetable {
  first(start: number): number | undefined;
  /** After a run that was due at one time, and began and ended at others. */
  next(run: { due: number; began: number; ended: number }): number | undefined;
}

export type JobTiming = Pick<JobSettings, 'timing' | 'timeZone' | 'initialDelay'>;

export function timetableOf({ timing, timeZone, initialDelay }: JobTiming): Timetable {
  if (!Zone.exists(timeZone)) {
    throw new UsageError(`${quote(timeZone)} is not a time zone. ${ZONE_RULE}`);
  }
  if (timing.kind === 'cron') {
    const cron = parseCron(timing.expression);
    if ('fault' in cron) {
      const subject = `${quote(timing.expression)} is not a cron expression.`;
      throw new UsageError(`${subject} ${cron.fault} ${CRON_RULE}`);
    }
    const zone = new Zone(timeZone);
    return {
      first: (start) => nextFireTime(cron, zone, start + initialDelay),
      next: ({ due, began }) => nextFireTime(cron, zone, Math.max(due, began)),
    };
  }
  const { kind, period } = timing;
  return {
    first: (start) => (period > 0 ? start + initialDelay : undefined),
    // However many beats a slow run misses, one late run makes up for them.
    next: ({ due, began, ended }) =>
      kind === 'delay'
        ? ended + period
        : due + period * (Math.floor(Math.max(0, began - due) / period) + 1),
  };
}

/** The times at which these jobs would start if no run took any time. */
export function fireTimes(jobs: readonly JobTiming[], after: number, amount: number): number[] {
  const times = jobs.map(timetableOf).flatMap((timetable) => {
    const own: number[] = [];
    let due = timetable.first(after);
    while (due !== undefined && due < Date.UTC(10_000, 0) && own.push(due) < amount) {
      due = timetable.next({ due, began: due, ended: due });
    }
    return own;
  });
  return times.sort((a, b) => a - b).slice(0, amount);
}
