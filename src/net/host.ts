import pLimit, { type LimitFunction } from 'p-limit';
import { sleepUntil, type Clock } from '../util/clock.ts';
import type { Fault } from '../model/fault.ts';
import { rateLimitFault } from './failures.ts';
import { Pace } from './pace.ts';
import { LONGEST_WAIT } from './retry.ts';

/** What one run knows of a host, so that all requests to it take turns and wait together. */
export class Host {
  /** How many requests it has not refused. */
  answered = 0;
  readonly #name: string;
  readonly #limit: LimitFunction;
  readonly #clock: Clock;
  readonly #pace = new Pace();
  #pausedUntil = 0;
  #down: Fault | undefined;

  constructor(name: string, connections: number, clock: Clock) {
    this.#name = name;
    this.#limit = pLimit(connections);
    this.#clock = clock;
  }

  /** Sends one request in its turn. `isRefused` tells whether its result means "too many requests". */
  run<Result>(
    send: () => Promise<Result>,
    isRefused: (result: Result) => boolean,
    signal?: AbortSignal,
  ): Promise<Result> {
    return this.#limit(async () => {
      for (let until; !signal?.aborted && (until = this.#waitsUntil());)
        await sleepUntil(this.#clock, until, signal);
      signal?.throwIfAborted();
      if (this.#down) throw this.#down;
      const slowDown = this.#pace.start(this.#clock.now());
      const result = await send();
      if (isRefused(result)) slowDown();
      else this.answered++;
      return result;
    });
  }

  pause(milliseconds: number): void {
    this.#pausedUntil = Math.max(this.#pausedUntil, this.#clock.now() + milliseconds);
  }

  get isDown(): boolean {
    return this.#down !== undefined;
  }

  /** Spares a thousand entries the same wait for a host that is not there. */
  giveUp(fault: Fault): void {
    this.#down = fault;
  }

  #waitsUntil(): number | undefined {
    const now = this.#clock.now();
    if (this.#pausedUntil - now > LONGEST_WAIT) throw rateLimitFault(this.#name, this.#pausedUntil);
    const until = Math.max(this.#pausedUntil, this.#pace.nextStart(now));
    return until > now ? until : undefined;
  }
}
