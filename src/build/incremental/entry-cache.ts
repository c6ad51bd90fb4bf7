import type { Problem, Problems } from '../../model/problem.ts';
import type { Input, InputSnapshot } from './input-snapshot.ts';

type CachedEntry = [
  key: string,
  readings: readonly Input[],
  problems: readonly Problem[],
  value: unknown,
];

/** What a load looked at, and what it made of single files, so that the next need not parse them again. */
export class EntryCache {
  readonly readings: InputSnapshot;
  /** Those of this load, as JSON can hold them. */
  readonly list: CachedEntry[] = [];
  readonly #before: ReadonlyMap<string, CachedEntry>;
  #recalled = 0;

  constructor(readings: InputSnapshot, before: readonly unknown[] = []) {
    this.readings = readings;
    this.#before = new Map((before as CachedEntry[]).map((memo) => [memo[0], memo]));
  }

  /** A few entries are read again in less time than all memos are written. */
  get areWorthKeeping(): boolean {
    return this.#recalled < 0.99 * this.list.length;
  }

  /**
   * What `read` gave the last time, with its problems, if the files that it looked at are the same.
   * All else that it depends on must be in `key`. No other work may run meanwhile.
   */
  async recall<Value>(
    problems: Problems,
    key: string,
    read: () => Promise<Value>,
    isPlain: (value: Value) => boolean,
  ): Promise<Value> {
    const known = this.#before.get(key);
    if (known && this.readings.areCurrent(known[1])) {
      for (const reading of known[1]) this.readings.list.push(reading);
      for (const problem of known[2]) problems.list.push(problem);
      this.list.push(known);
      this.#recalled++;
      return known[3] as Value;
    }
    const [firstReading, firstProblem] = [this.readings.list.length, problems.list.length];
    const value = await read();
    if (isPlain(value))
      this.list.push([
        key,
        this.readings.list.slice(firstReading),
        problems.list.slice(firstProblem),
        value,
      ]);
    return value;
  }
}
