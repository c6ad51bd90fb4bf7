import type { Input, LoadCache } from '../../load/load-cache.ts';
import type { Problem, Problems } from '../../model/problem.ts';
import { areCurrent, digestOf, type InputDigest } from './input-snapshot.ts';

export type CachedEntry = [
  key: string,
  inputs: readonly InputDigest[],
  problems: readonly Problem[],
  value: unknown,
];

/** Records all that a load reads, and what it makes of each entry, so that the next need not parse that again. */
export class EntryCache implements LoadCache {
  /** Those of this load. */
  readonly inputs: InputDigest[] = [];
  readonly entries: CachedEntry[] = [];
  readonly #root: string;
  readonly #earlier: ReadonlyMap<string, CachedEntry>;

  constructor(root: string, earlier: readonly CachedEntry[] = []) {
    this.#root = root;
    this.#earlier = new Map(earlier.map((entry) => [entry[0], entry]));
  }

  record(input: Input): void {
    this.inputs.push(digestOf(this.#root, input));
  }

  /** No other loading may run meanwhile, or its inputs and problems would count as this entry's. */
  async cached<Value>(
    problems: Problems,
    key: string,
    read: () => Promise<Value>,
    isCacheable: (value: Value) => boolean,
  ): Promise<Value> {
    const known = this.#earlier.get(key);
    if (known && areCurrent(this.#root, known[1])) {
      const [, inputs, found, value] = known;
      this.inputs.push(...inputs);
      for (const problem of found) problems.list.push(problem);
      this.entries.push(known);
      return value as Value;
    }
    const [firstInput, firstProblem] = [this.inputs.length, problems.list.length];
    const value = await read();
    if (isCacheable(value))
      this.entries.push([
        key,
        this.inputs.slice(firstInput),
        problems.list.slice(firstProblem),
        value,
      ]);
    return value;
  }
}
