import { decide, type Decisions } from '../decide/decide.ts';
import { loadRegistry, type LoadOptions } from '../load/load-registry.ts';
import type { CheckResult } from '../model/catalog.ts';
import { hasErrors, Problems, sortProblems } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import { resolveCatalog, type CatalogOptions } from './resolve-catalog.ts';

/** Loads, decides and resolves a registry folder, and gives the result of each step. */
export async function loadAndResolve(
  path: string,
  options?: CatalogOptions,
  { cache, ...loading }: LoadOptions = {},
): Promise<CheckResult & { registry: Registry; decisions: Decisions }> {
  const found = new Problems();
  const registry = await loadRegistry(path, found, { cache, ...loading });
  const decisions = decide(registry);
  const catalog = resolveCatalog(registry, decisions, found, options);
  // A cached entry does not know the line of each value, which only a violation needs.
  if (cache && found.list.some(({ code }) => code === 'policy-violation'))
    return loadAndResolve(path, options, loading);
  // A fault in a source.yaml is found once for each of its releases, but reported only once.
  const distinct = new Map(found.list.map((it) => [JSON.stringify(it), it]));
  const problems = sortProblems([...distinct.values()]);
  return { registry, decisions, catalog: hasErrors(problems) ? undefined : catalog, problems };
}
