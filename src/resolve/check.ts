import type { CheckResult } from '../model/catalog.ts';
import { loadAndResolve } from './load-and-resolve.ts';

/** Reads, validates and resolves a registry folder. It writes nothing and uses no network. */
export async function check(registry: string): Promise<CheckResult> {
  const { catalog, problems } = await loadAndResolve(registry);
  return { catalog, problems };
}
