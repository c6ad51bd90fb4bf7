import { sizeOf, type Size } from '../model/catalog.ts';
import type { Problem } from '../model/problem.ts';
import { BuildState } from './incremental/build-state.ts';
import { toJob } from './job.ts';
import type { BuildOptions, WriteSummary } from './options.ts';
import { beginPhase } from './phases.ts';

/** `build` for a caller that needs no catalog. If nothing has changed, no entry is parsed and no emitter loaded. */
export async function buildIfChanged(
  registry: string,
  options: BuildOptions = {},
): Promise<{ problems: readonly Problem[]; size?: Size; output?: WriteSummary }> {
  beginPhase('recall');
  const job = toJob(registry, options);
  const state = new BuildState(job);
  const last = await state.ifUnchanged();
  if (last) {
    const { problems, size, fileCount } = last;
    return { problems, size, output: { written: 0, unchanged: fileCount, removed: 0 } };
  }
  const { runBuild } = await import('./build.ts');
  const { catalog, ...result } = await runBuild(job, state);
  return { ...result, size: catalog && sizeOf(catalog) };
}
