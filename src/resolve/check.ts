import type { Catalog } from '../model/catalog.ts';
import type { Problem } from '../model/problem.ts';
import { inspect } from './inspect.ts';

export interface CheckResult {
  /** Absent if there is an error. */
  readonly catalog?: Catalog;
  /** By file and position. */
  readonly problems: readonly Problem[];
}

/** Reads, validates and resolves a registry folder. It writes nothing and uses no network. */
export async function check(registry: string): Promise<CheckResult> {
  const { catalog, problems } = await inspect(registry);
  return { catalog, problems };
}
