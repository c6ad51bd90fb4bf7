import type { Cron } from './parse.ts';
import type { Zone } from './zone.ts';

const DAY = 86_400_000;

/** The first fire time strictly after this one, or nothing if the schedule has ended. */
export function nextFireTime(cron: Cron, zone: Zone, after: number): number | undefined {
  for (const wallTime of wallTimesAfter(cron, zone.earliestWallTimeAfter(after))) {
    const time = zone.momentOf(wallTime);
    if (time !== undefined && time > after) return time;
  }
  return undefined;
}

function* wallTimesAfter(cron: Cron, after: number): Generator<number> {
  for (const midnight of daysFrom(cron, after)) {
    for (const hour of cron.hours) {
      for (const minute of cron.minutes) {
        const start = midnight + (hour * 60 + minute) * 60_000;
        if (start + 60_000 <= after) continue;
        yield* cron.seconds.map((second) => start + second * 1000).filter((time) => time > after);
      }
    }
  }
}

function* daysFrom({ years, months, isDay }: Cron, from: number): Generator<number> {
  const firstYear = new Date(from).getUTCFullYear();
  for (const year of years.filter((it) => it >= firstYear)) {
    for (const month of months) {
      const monthLength = new Date(Date.UTC(year, month, 0)).getUTCDate();
      for (let ofMonth = 1; ofMonth <= monthLength; ofMonth++) {
        const midnight = Date.UTC(year, month - 1, ofMonth);
        if (midnight + DAY <= from) continue;
        if (isDay({ ofMonth, monthLength, ofWeek: new Date(midnight).getUTCDay() })) yield midnight;
      }
    }
  }
}
