import type { CheckResult } from '../model/catalog.ts';
import { unrecordedIn } from './checks/withheld.ts';
import { loadAndResolve } from './load-and-resolve.ts';

/** Reads, validates and resolves a registry folder. It writes nothing and uses no network. */
export async function check(registry: string): Promise<CheckResult> {
  const { catalog, decisions, problems } = await loadAndResolve(registry);
  const notes = unrecordedIn(decisions);
  return { catalog, problems, ...(notes.length > 0 && { notes }) };
}
