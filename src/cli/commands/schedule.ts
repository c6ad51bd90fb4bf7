import { InvalidArgumentError, type Command } from 'commander';
import { UsageError } from '../../model/problem.ts';
import type { JobSettings } from '../../model/refresh-settings.ts';
import { systemClock } from '../../util/clock.ts';
import { toTimestamp } from '../../util/dates.ts';
import { EXIT } from '../exit.ts';
import { REGISTRY_HELP, registryOrDefault } from '../folder-arguments.ts';
import { parsePort } from '../port.ts';
import { explainFailure } from '../report/failure.ts';
import { printProblems } from '../report/text.ts';

interface Options {
  readonly cron?: string;
  readonly timeZone?: string;
  readonly next?: number;
  readonly after?: number;
  readonly out: string;
  readonly baseUrl?: string;
  readonly metricsPort?: number;
  readonly host?: string;
}

const MAX_FIRE_TIMES = 100_000;

export function addSchedule(program: Command): void {
  program
    .command('schedule')
    .description('refresh and rebuild on a schedule, until stopped')
    .argument('[registry]', REGISTRY_HELP)
    .option('--cron <expr>', 'run one job, "refresh", in place of those in pegboard.yaml')
    .option('--time-zone <tz>', "the zone of cron expressions (default: the job's, else UTC)")
    .option('--next <n>', 'print the next N fire times and exit', parseAmount)
    .option('--after <time>', 'with --next: count from this ISO time instead of now', parseTime)
    .option('--out <dir>', 'the folder to build into', 'out')
    .option('--base-url <url>', 'the address it is published at (overrides pegboard.yaml)')
    .option('--metrics-port <n>', 'answer /metrics on this port, for Prometheus', parsePort)
    .option('--host <h>', 'the address to listen on for that (default: 127.0.0.1)')
    .action(run);
}

function parseAmount(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_FIRE_TIMES) return Number(text);
  throw new InvalidArgumentError(`Write a number from 1 to ${MAX_FIRE_TIMES}.`);
}

/** Without a zone it is UTC, as every time that is printed. */
function parseTime(text: string): number {
  const [, day, clock = '00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|[-+][\d:]+)?)?$/i.exec(text) ?? [];
  const time = Date.parse(`${day ?? ''}T${clock}${zone}`);
  // Date takes 30 February for a day in March.
  if (day && !Number.isNaN(time) && toTimestamp(Date.parse(day)).startsWith(day)) return time;
  throw new InvalidArgumentError('Write a time such as 2026-03-04T05:06:00Z.');
}

async function run(given: string | undefined, options: Options): Promise<void> {
  const { next, after } = options;
  if (options.host !== undefined && options.metricsPort === undefined)
    throw new UsageError('--host needs --metrics-port.');
  if (after !== undefined && next === undefined) throw new UsageError('--after needs --next.');
  const { fireTimes } = await import('../../schedule/timetable.ts');
  const registry = registryOrDefault(given);
  const jobs = await jobsFor(registry, options);
  if (!jobs) process.exitCode = EXIT.failed;
  else if (next !== undefined) {
    for (const time of fireTimes(jobs, after ?? Date.now(), next)) console.log(toTimestamp(time));
  } else await runUntilStopped(registry, jobs, options);
}

async function runUntilStopped(
  registry: string,
  jobs: readonly JobSettings[],
  { out, baseUrl, metricsPort, host }: Options,
): Promise<void> {
  const { refreshJobs } = await import('../refresh-jobs.ts');
  const { runJobs } = await import('../../schedule/runner.ts');
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => {
      stop.abort();
    });
  }
  const names = jobs.map(({ name }) => name);
  const metrics =
    metricsPort === undefined
      ? undefined
      : await (
          await import('../../serve/metrics/jobs.ts')
        ).serveJobMetrics(names, metricsPort, host);
  try {
    if (metrics) console.log(`Metrics are at ${metrics.url}`);
    await runJobs(refreshJobs(registry, jobs, { out, baseUrl, onEnd: metrics?.observe }), {
      clock: systemClock,
      signal: stop.signal,
      log: console.log,
      explain: explainFailure,
    });
  } finally {
    await metrics?.close();
  }
}

/** Nothing once the errors in pegboard.yaml have been printed. */
async function jobsFor(
  registry: string,
  { cron, timeZone }: Options,
): Promise<JobSettings[] | undefined> {
  const { strayOverrides, withOverrides } = await import('../../schedule/overrides.ts');
  let jobs: readonly JobSettings[];
  if (cron === undefined) {
    const { readConfig } = await import('../../load/config/config.ts');
    const { config, errors } = await readConfig(registry);
    printProblems(errors, registry);
    if (errors.length > 0) return undefined;
    jobs = config.jobs;
  } else {
    jobs = [
      {
        name: 'refresh',
        timing: { kind: 'cron', expression: cron },
        timeZone: 'UTC',
        initialDelay: 0,
        only: 'all',
      },
    ];
  }
  if (jobs.length === 0) {
    throw new UsageError(
      'There is no job. Add one under "schedule" in pegboard.yaml, or give --cron.',
    );
  }
  for (const name of strayOverrides(jobs, process.env))
    console.error(`warning: ${name} names no job, so it is ignored.`);
  return withOverrides(jobs, process.env).map((job) => ({
    ...job,
    timeZone: timeZone ?? job.timeZone,
  }));
}
