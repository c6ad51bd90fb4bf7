import { DURATION_RULE, parseDuration } from '../util/durations.ts';
import { UsageError } from '../model/problem.ts';
import type { JobSettings, Timing } from '../model/refresh-settings.ts';
import type { Environment } from '../util/run-options.ts';
import { quote } from '../util/text.ts';
import { parseCron } from './cron/parse.ts';

const PREFIX = 'PEGBOARD_SCHEDULE_';

/** `weekly-images` is overridden by `PEGBOARD_SCHEDULE_WEEKLY_IMAGES`. */
export function variableOf(job: string): string {
  return PREFIX + job.toUpperCase().replace(/[^A-Z0-9]/g, '_');
}

export function withOverrides(jobs: readonly JobSettings[], env: Environment): JobSettings[] {
  return jobs.map((job) => {
    const text = env[variableOf(job.name)]?.trim();
    return text ? { ...job, timing: parseOverride(text, job) } : job;
  });
}

/** Variables that look like an override but name no job. */
export function strayOverrides(jobs: readonly JobSettings[], env: Environment): string[] {
  const known = jobs.map((job) => variableOf(job.name));
  return Object.keys(env).filter((name) => name.startsWith(PREFIX) && !known.includes(name));
}

function parseOverride(text: string, { name, timing }: JobSettings): Timing {
  const period = parseDuration(text);
  if (period !== undefined) return { kind: timing.kind === 'delay' ? 'delay' : 'rate', period };
  const cron = parseCron(text);
  if (!('fault' in cron)) return { kind: 'cron', expression: text };
  throw new UsageError(
    `${variableOf(name)} is ${quote(text)}, which is neither a duration nor a cron expression. ${/\s/.test(text) ? cron.fault : DURATION_RULE} 0 disables the job.`,
  );
}
