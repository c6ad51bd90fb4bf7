import pLimit, { type LimitFunction } from 'p-limit';
import { sleepUntil, type Clock } from '../model/clock.ts';
import type { Fault } from '../model/fault.ts';
import { rateLimitFault } from './failures.ts';

/** A host that asks for more patience than this is left for the next run. */
const LONGEST_WAIT = 90_000;

/** What one run knows of a host, so that all requests to it take turns and wait together. */
export class Host {
  readonly #name: string;
  readonly #limit: LimitFunction;
  readonly #clock: Clock;
  #pausedUntil = 0;
  #down: Fault | undefined;

  constructor(name: string, connections: number, clock: Clock) {
    this.#name = name;
    this.#limit = pLimit(connections);
    this.#clock = clock;
  }

  run<Result>(work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    return this.#limit(async () => {
      while (!signal?.aborted && this.#clock.now() < this.#pausedUntil) {
        if (this.#pausedUntil - this.#clock.now() > LONGEST_WAIT) {
          throw rateLimitFault(this.#name, this.#pausedUntil);
        }
        await sleepUntil(this.#clock, this.#pausedUntil, signal);
      }
      signal?.throwIfAborted();
      if (this.#down) throw this.#down;
      return work();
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
}
