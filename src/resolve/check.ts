import { loadRegistry } from '../load/load-registry.ts';
import type { Catalog } from '../model/catalog.ts';
import { hasErrors, Problems, type Problem } from '../model/problem.ts';
import { compareText } from '../model/text.ts';
import { resolveCatalog } from './resolve-catalog.ts';

export interface CheckResult {
  /** Absent if there is an error. */
  readonly catalog?: Catalog;
  /** By file and position. */
  readonly problems: readonly Problem[];
}

/** Reads, validates and resolves a registry folder. It writes nothing. */
export function check(registry: string): Promise<CheckResult> {
  // A promise, so that the public signature need not change once loading has to wait.
  return Promise.resolve().then(() => {
    const problems = new Problems();
    const catalog = resolveCatalog(loadRegistry(registry, problems), problems);
    const sorted = problems.list.toSorted(
      (a, b) => compareText(a.file, b.file) || a.line - b.line || a.column - b.column,
    );
    return { catalog: hasErrors(sorted) ? undefined : catalog, problems: sorted };
  });
}
