import { buildIfChanged } from '../build/build-if-changed.ts';
import { toJob } from '../build/job.ts';
import type { BuildOptions } from '../build/options.ts';
import type { Problem } from '../model/problem.ts';
import type { JobSettings } from '../model/refresh-settings.ts';
import { count } from '../util/text.ts';
import { refresh } from '../refresh/refresh.ts';
import { summarize } from '../refresh/report/markdown.ts';
import type { Job } from '../schedule/runner.ts';
import { timetableOf } from '../schedule/timetable.ts';
import { changeLines } from './report/refresh.ts';
import { printable, printProblems, tally } from './report/text.ts';

/** The jobs of `schedule`. Each refreshes, and rebuilds unless the output is known to be current. */
export function refreshJobs(
  registry: string,
  jobs: readonly JobSettings[],
  options: BuildOptions & { out: string },
): Job[] {
  // Options that no build could use are refused now, not at the first run.
  toJob(registry, options);

  function refuse(problems: readonly Problem[], consequence: string): string {
    printProblems(problems, registry);
    return `the registry has ${tally(problems)}, so ${consequence}`;
  }

  async function rebuild(signal: AbortSignal): Promise<string> {
    const { output, problems } = await buildIfChanged(registry, { ...options, signal });
    if (!output) return refuse(problems, 'the output stays as it was');
    const gaps = problems.filter(({ code }) => code === 'left-out');
    printProblems(gaps, registry);
    if (output.written + output.removed === 0) return 'no rebuild needed';
    return `rebuilt, ${count(output.written, 'file')} written, ${output.removed} removed`;
  }

  return jobs.map((job) => ({
    name: job.name,
    timetable: timetableOf(job),
    async run(signal) {
      const { env, clock } = options;
      const result = await refresh(registry, { scope: job.only, env, clock, signal }).catch(
        async (error: unknown) => {
          // A block must reach the output even if the lock cannot be written.
          if (!signal.aborted) console.log(`The refresh failed; ${await rebuild(signal)}.`);
          throw error;
        },
      );
      if (!result.outcomes) return refuse(result.problems, 'no source was asked');
      printProblems(result.problems, registry);
      for (const line of result.outcomes.flatMap(changeLines)) console.log(line);
      for (const line of result.advisories ?? []) console.log(printable(line));
      return `${summarize(result)}; ${await rebuild(signal)}`;
    },
  }));
}
