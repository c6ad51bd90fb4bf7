import { sizeOf, type Size } from '../model/catalog.ts';
import type { Problem } from '../model/problem.ts';
import type { RunOptions } from '../util/run-options.ts';
import type { CheckResult } from '../resolve/check.ts';
import { beginPhase } from './phases.ts';
import { prepare } from './options.ts';
import type { WriteSummary } from '../emit/output.ts';

export interface BuildOptions extends RunOptions {
  /** The folder to write to. Default: `out`. */
  readonly out?: string;
  /** Overrides `baseUrl` in `pegboard.yaml`. */
  readonly baseUrl?: string;
  /** Uses no network, and leaves out the documents and icons that the cache lacks. */
  readonly offline?: boolean;
  /** Copies every archive and icon into the output. Overrides `mirror` in `pegboard.yaml`. */
  readonly mirror?: boolean;
  /** The name of an assembly. Only that set and its dependencies are published. */
  readonly assembly?: string;
}

export interface BuildResult extends CheckResult {
  /** Absent if there is an error, in which case nothing was written. */
  readonly output?: WriteSummary;
}

/** Checks a registry and, if it has no error, writes its APIs and site. */
export async function build(registry: string, options: BuildOptions = {}): Promise<BuildResult> {
  return (await import('./build-now.ts')).buildNow(prepare(registry, options), options);
}

/** The same, for a caller that needs no catalog. If nothing has changed, no entry is even parsed. */
export async function buildIfChanged(
  registry: string,
  options: BuildOptions = {},
): Promise<{ problems: readonly Problem[]; size?: Size; output?: WriteSummary }> {
  beginPhase('recall');
  const job = prepare(registry, options);
  const last = await job.memory.repeated(JSON.stringify(job.overrides));
  if (last)
    return {
      problems: last.problems,
      size: last.size,
      output: { written: 0, unchanged: last.files, removed: 0 },
    };
  const { catalog, ...result } = await (await import('./build-now.ts')).buildNow(job, options);
  return { ...result, size: catalog && sizeOf(catalog) };
}
