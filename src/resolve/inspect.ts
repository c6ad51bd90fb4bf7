import { loadRegistry, type LoadOptions } from '../load/load-registry.ts';
import { hasErrors, Problems, sortProblems } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { CheckResult } from './check.ts';
import { resolveCatalog, type ResolveOptions } from './resolve-catalog.ts';

/** What `check` finds, with the registry as it was read. */
export async function inspect(
  path: string,
  options?: ResolveOptions,
  loading?: LoadOptions,
): Promise<CheckResult & { registry: Registry }> {
  const found = new Problems();
  const registry = await loadRegistry(path, found, loading);
  const catalog = resolveCatalog(registry, found, options);
  // Memos do not know the line of each value, which only a violation needs.
  if (loading?.memos && found.list.some(({ code }) => code === 'policy-violation'))
    return inspect(path, options);
  // What a source.yaml lays over all its releases is wrong only once.
  const distinct = new Map(found.list.map((it) => [JSON.stringify(it), it]));
  const problems = sortProblems([...distinct.values()]);
  return { registry, catalog: hasErrors(problems) ? undefined : catalog, problems };
}
