const DAY = 86_400_000;

export const ZONE_RULE = 'Write an IANA name such as Europe/Berlin, or UTC.';

/** A time zone. A "wall time" is what its clocks show, counted as if that were UTC. */
export class Zone {
  readonly #format: Intl.DateTimeFormat;

  constructor(timeZone: string) {
    this.#format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  }

  static exists(name: string): boolean {
    try {
      return Boolean(new Zone(name));
    } catch {
      return false;
    }
  }

  /** The earliest wall time that can still come after this moment, should clocks go back. */
  earliestWallTimeAfter(time: number): number {
    return time + Math.min(this.#offsetAt(time), this.#offsetAt(time + DAY));
  }

  /** Nothing for a wall time that is skipped, and the second moment for one that repeats. */
  momentOf(wallTime: number): number | undefined {
    return [wallTime + DAY, wallTime - DAY]
      .map((near) => wallTime - this.#offsetAt(near))
      .find((time) => time + this.#offsetAt(time) === wallTime);
  }

  #offsetAt(time: number): number {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([-+−])(\d+):(\d+)(?::(\d+))?/.exec(this.#format.format(time)) ?? [];
    const size = (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1000;
    return sign === '+' ? size : -size;
  }
}
