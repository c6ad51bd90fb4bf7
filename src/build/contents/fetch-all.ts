import { join } from 'node:path';
import pLimit from 'p-limit';
import { attempt, type Fault } from '../../model/fault.ts';
import { outsideChe } from '../../model/paths.ts';
import { encodePath } from '../../model/urls.ts';
import type { Reporter } from '../../resolve/reporter.ts';
import type { Store } from '../../cache/store.ts';

export interface FetchContext {
  readonly store: Store;
  /** The output folder, which may still have a file that the cache has lost. */
  readonly out?: string;
  /** For a mirror, the address of its deployed copy, which may have such a file too. */
  readonly deployedAt?: string;
  readonly isOutsideChe?: boolean;
  readonly report: Reporter;
}

/** The places besides the cache and its source where a file of the output may be. */
export function copiesOf(inChe: string, { out, deployedAt, isOutsideChe }: FetchContext) {
  const path = isOutsideChe ? outsideChe(inChe) : inChe;
  return {
    copyAt: out && join(out, path),
    deployedAt: deployedAt && deployedAt + encodePath(path),
  };
}

/** Bounds open files and memory. Each host has a limit of its own. */
const AT_ONCE = 16;

/** The result or the Fault for each item. Any other error is thrown once no work is under way. */
export async function fetchAll<Item, Result>(
  items: Iterable<Item>,
  fetch: (item: Item) => Promise<Result>,
): Promise<Map<Item, Result | Fault>> {
  const results = new Map<Item, Result | Fault>();
  const errors: unknown[] = [];
  await pLimit(AT_ONCE).map(new Set(items), async (item) => {
    try {
      if (errors.length === 0) results.set(item, await attempt(() => fetch(item)));
    } catch (error) {
      errors.push(error);
    }
  });
  if (errors.length > 0) throw errors[0];
  return results;
}
