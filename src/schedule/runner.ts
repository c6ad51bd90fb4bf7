import { sleepUntil, type Clock } from '../util/clock.ts';
import { toTimestamp } from '../util/dates.ts';
import { formatDuration } from '../util/durations.ts';
import type { Timetable } from './timetable.ts';

export interface Job {
  readonly name: string;
  readonly timetable: Timetable;
  /** Gives a summary for the log. */
  run(signal: AbortSignal): Promise<string>;
}

export interface RunnerOptions {
  readonly clock: Clock;
  /** Ends the wait, and is passed on to a job that is running. */
  readonly signal: AbortSignal;
  readonly log: (line: string) => void;
  readonly explain: (error: unknown) => string;
}

/** Runs jobs until the signal, or until none is due any more. No two runs ever overlap. */
export async function runJobs(jobs: readonly Job[], options: RunnerOptions): Promise<void> {
  const { clock, signal, explain } = options;
  const log = (job: Job, text: string) => {
    options.log(`${toTimestamp(clock.now())} ${job.name}: ${text}`);
  };
  const waiting = new Map<Job, number>();

  function plan(job: Job, due: number | undefined, never: string): void {
    // Planned anew at the end of the map, so that jobs due together take turns.
    waiting.delete(job);
    if (due !== undefined) waiting.set(job, due);
    log(job, due === undefined ? never : `next run at ${toTimestamp(Math.max(due, clock.now()))}`);
  }

  const start = clock.now();
  for (const job of jobs) plan(job, job.timetable.first(start), 'disabled, or never due');

  for (;;) {
    const [[job, due] = []] = [...waiting].sort(([, a], [, b]) => a - b);
    if (!job || due === undefined) return;
    await sleepUntil(clock, due, signal);
    if (signal.aborted) return;

    const began = clock.now();
    const took = () => formatDuration(clock.now() - began);
    log(job, 'started');
    try {
      const summary = await job.run(signal);
      log(job, `finished in ${took()}: ${summary}`);
    } catch (error) {
      const wasStopped = error === signal.reason;
      log(
        job,
        wasStopped ? `stopped after ${took()}` : `failed after ${took()}: ${explain(error)}`,
      );
    }
    if (signal.reason !== undefined) return;
    plan(job, job.timetable.next({ due, began, ended: clock.now() }), 'no further run is due');
  }
}
