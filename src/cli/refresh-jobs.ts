import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { hashBytes } from '../archive/hash.ts';
import { readOptions } from '../emit/build-job.ts';
import { build, type BuildOptions } from '../emit/build.ts';
import { paths } from '../model/paths.ts';
import type { Problem } from '../model/problem.ts';
import type { JobSettings } from '../model/refresh-settings.ts';
import { count } from '../model/text.ts';
import { refresh } from '../refresh/refresh.ts';
import { summarize } from '../refresh/report/markdown.ts';
import { inspect } from '../resolve/inspect.ts';
import type { Job } from '../schedule/runner.ts';
import { timetableOf } from '../schedule/timetable.ts';
import { changeLines } from './report/refresh.ts';
import { printProblems, tally } from './report/text.ts';

/** The jobs of `schedule`. Each refreshes, and rebuilds unless the output is known to be current. */
export function refreshJobs(
  registry: string,
  jobs: readonly JobSettings[],
  options: BuildOptions & { out: string },
): Job[] {
  const overrides = readOptions(registry, options);
  let builtFrom: string | undefined;

  function refuse(problems: readonly Problem[], consequence: string): string {
    printProblems(problems, registry);
    return `the registry has ${tally(problems)}, so ${consequence}`;
  }

  async function rebuild(signal: AbortSignal): Promise<string> {
    // The catalog, not the lock: someone may have pulled new entries between two runs.
    const state = hashBytes(
      JSON.stringify((await inspect(registry, overrides)).catalog ?? null),
    ).sha256;
    if (state === builtFrom && existsSync(join(options.out, paths.manifest)))
      return 'no rebuild needed';
    const { output, problems } = await build(registry, { ...options, signal });
    if (!output) return refuse(problems, 'the output stays as it was');
    const gaps = problems.filter(({ code }) => code === 'left-out');
    printProblems(gaps, registry);
    builtFrom = gaps.length === 0 ? state : undefined;
    return `rebuilt, ${count(output.written, 'file')} written, ${output.removed} removed`;
  }

  return jobs.map((job) => ({
    name: job.name,
    timetable: timetableOf(job),
    async run(signal) {
      const { env, clock } = options;
      const result = await refresh(registry, { scope: job.only, env, clock, signal });
      if (!result.outcomes) return refuse(result.problems, 'no source was asked');
      printProblems(result.problems, registry);
      for (const line of result.outcomes.flatMap(changeLines)) console.log(line);
      return `${summarize(result)}; ${await rebuild(signal)}`;
    },
  }));
}
