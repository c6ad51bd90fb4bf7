/** Rate limits are counted by the second. The rest allows for requests that overtake each other. */
const WINDOW = 1020;
/** How many windows' worth of requests must pass before a higher pace is tried. */
const STEADY_WINDOWS = 4;

interface Start {
  readonly time: number;
  isRefused: boolean;
}

/**
 * How many requests a second a host takes. There is no limit until it refuses one: from then on the
 * limit is what it took in the second before, and it is raised again while nothing is refused.
 */
export class Pace {
  /** The requests of the last second that were not refused, oldest first. */
  #starts: Start[] = [];
  #limit = Infinity;
  #steadyWindows = 0;
  #startsInWindow = 0;
  #slowdowns = 0;

  /** The earliest time for the next request. */
  nextStart(now: number): number {
    this.#starts = this.#starts.filter(({ time, isRefused }) => !isRefused && time + WINDOW > now);
    const blocking = this.#starts[this.#starts.length - this.#limit];
    return blocking ? blocking.time + WINDOW : now;
  }

  /** Notes a request. The result is to be called if the host refuses it. */
  start(now: number): () => void {
    const [own, earlier] = [{ time: now, isRefused: false }, this.#starts];
    const slowdowns = this.#slowdowns;
    this.#starts = [...earlier, own];
    if (++this.#startsInWindow >= this.#limit) {
      this.#startsInWindow = 0;
      // Ever faster, in case the refusal had another cause than our pace.
      this.#limit += Math.floor(2 ** (++this.#steadyWindows - STEADY_WINDOWS));
    }
    // By the second before the request, not before its reply, which may come much later.
    return () => {
      own.isRefused = true;
      // Requests that were under way together are refused for one reason.
      if (slowdowns !== this.#slowdowns) return;
      this.#slowdowns++;
      const taken = earlier.filter(({ isRefused }) => !isRefused).length;
      if (taken > 0) this.#limit = Math.min(this.#limit, taken);
      this.#steadyWindows = 0;
      this.#startsInWindow = 0;
    };
  }
}
