/** The time and waiting, passed in so that tests need neither. */
export interface Clock {
  /** Milliseconds since 1970. */
  now(): number;
  /** Ends early, and without an error, once the signal is aborted. */
  sleep(milliseconds: number, signal?: AbortSignal): Promise<void>;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  sleep: (milliseconds, signal) =>
    new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      const timer = setTimeout(wake, signal?.aborted ? 0 : milliseconds);
      signal?.addEventListener('abort', wake);
    }),
};

/** A timer overflows after 24.8 days, and does not notice a clock that was set meanwhile. */
const LONGEST_SLEEP = 3_600_000;

export async function sleepUntil(clock: Clock, time: number, signal?: AbortSignal): Promise<void> {
  while (!signal?.aborted && clock.now() < time) {
    await clock.sleep(Math.min(time - clock.now(), LONGEST_SLEEP), signal);
  }
}
