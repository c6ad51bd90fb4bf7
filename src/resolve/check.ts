import { loadRegistry, type LoadOptions } from '../load/load-registry.ts';
import type { Catalog } from '../model/catalog.ts';
import { hasErrors, Problems, sortProblems, type Problem } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import { resolveCatalog, type ResolveOptions } from './resolve-catalog.ts';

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

/** The same, with the registry as it was read. */
export async function inspect(
  path: string,
  options?: ResolveOptions,
  loading?: LoadOptions,
): Promise<CheckResult & { registry: Registry }> {
  const found = new Problems();
  const registry = await loadRegistry(path, found, loading);
  const catalog = resolveCatalog(registry, found, options);
  // What a source.yaml lays over all its releases is wrong only once.
  const distinct = new Map(found.list.map((it) => [JSON.stringify(it), it]));
  const problems = sortProblems([...distinct.values()]);
  return { registry, catalog: hasErrors(problems) ? undefined : catalog, problems };
}
