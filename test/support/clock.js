export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** A clock on which each wait passes at once. `sleeps` lists them. */
export function fakeClock(start = '2026-06-15T12:00:00Z') {
  let now = Date.parse(start);
  const sleeps = [];
  return {
    sleeps,
    now: () => now,
    advance: (milliseconds) => (now += milliseconds),
    async sleep(milliseconds, signal) {
      if (signal?.aborted) return;
      sleeps.push(milliseconds);
      now += Math.ceil(milliseconds);
    },
  };
}
