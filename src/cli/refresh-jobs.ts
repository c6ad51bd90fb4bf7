import { buildIfChanged } from '../build/build-if-changed.ts';
import { toJob } from '../build/job.ts';
import type { BuildOptions } from '../build/options.ts';
import { hasErrors, type Problem } from '../model/problem.ts';
import type { JobSettings } from '../model/refresh-settings.ts';
import { count } from '../util/text.ts';
import { refresh } from '../refresh/refresh.ts';
import { summarize } from '../refresh/report/markdown.ts';
import type { Job } from '../schedule/runner.ts';
import { timetableOf } from '../schedule/timetable.ts';
import { changeLines } from './report/refresh.ts';
import { printable, printProblems, tally } from './report/text.ts';

interface JobOptions extends BuildOptions {
  readonly out: string;
  /** A run has succeeded if no source failed and the output is current. */
  readonly onEnd?: (name: string, hasSucceeded: boolean) => void;
}

interface Ending {
  readonly summary: string;
  readonly hasSucceeded: boolean;
}

/** The jobs of `schedule`. Each refreshes, and rebuilds unless the output is known to be current. */
export function refreshJobs(
  registry: string,
  jobs: readonly JobSettings[],
  { onEnd, ...options }: JobOptions,
): Job[] {
  // Options that no build could use are refused now, not at the first run.
  toJob(registry, options);

  function refuse(problems: readonly Problem[], consequence: string): Ending {
    printProblems(problems, registry);
    return {
      summary: `the registry has ${tally(problems)}, so ${consequence}`,
      hasSucceeded: false,
    };
  }

  async function rebuild(signal: AbortSignal): Promise<Ending> {
    const { output, problems } = await buildIfChanged(registry, {
      ...options,
      keepGoing: true,
      signal,
    });
    if (!output) return refuse(problems, 'the output stays as it was');
    const gaps = problems.filter(
      ({ code, severity }) => code === 'left-out' || severity === 'error',
    );
    printProblems(gaps, registry);
    const summary =
      output.written + output.removed === 0
        ? 'no rebuild needed'
        : `rebuilt, ${count(output.written, 'file')} written, ${output.removed} removed`;
    return { summary, hasSucceeded: !hasErrors(problems) };
  }

  async function runOnce({ only }: JobSettings, signal: AbortSignal): Promise<Ending> {
    const { env, clock } = options;
    const result = await refresh(registry, { scope: only, env, clock, signal }).catch(
      async (error: unknown) => {
        // A block must reach the output even if the lock cannot be written.
        if (!signal.aborted) console.log(`The refresh failed; ${(await rebuild(signal)).summary}.`);
        throw error;
      },
    );
    if (!result.outcomes) return refuse(result.problems, 'no source was asked');
    printProblems(result.problems, registry);
    for (const line of result.outcomes.flatMap(changeLines)) console.log(line);
    for (const line of result.advisories ?? []) console.log(printable(line));
    const built = await rebuild(signal);
    return {
      summary: `${summarize(result)}; ${built.summary}`,
      hasSucceeded: built.hasSucceeded && !hasErrors(result.problems),
    };
  }

  return jobs.map((job) => ({
    name: job.name,
    timetable: timetableOf(job),
    async run(signal) {
      let ending: Ending | undefined;
      try {
        ending = await runOnce(job, signal);
        return ending.summary;
      } finally {
        onEnd?.(job.name, ending?.hasSucceeded ?? false);
      }
    },
  }));
}
