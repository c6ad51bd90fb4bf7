import type { JobSettings, Timing } from '../../model/refresh-settings.ts';
import type { ConfigFile } from '../../model/schemas/config.ts';
import { quote } from '../../util/text.ts';
import { CRON_RULE, parseCron } from '../../schedule/cron/parse.ts';
import { Zone, ZONE_RULE } from '../../schedule/cron/zone.ts';
import { variableOf } from '../../schedule/overrides.ts';
import type { Place } from '../yaml/place.ts';
import { readDuration } from './values.ts';

type WrittenJob = NonNullable<ConfigFile['schedule']>[string];

const TIMINGS = ['cron', 'rate', 'delay'] as const;

export function readJobs(written: ConfigFile['schedule'] = {}, place: Place): JobSettings[] {
  const variables = new Set<string>();
  return Object.entries(written).flatMap(([name, job]) => {
    const at = place.at(name);
    const variable = variableOf(name);
    if (!/^[-\w]{1,64}$/.test(name) || variables.has(variable)) {
      at.reportKey('error', {
        code: 'invalid-schedule',
        message: `${quote(name)} cannot be the name of a job, because it needs a variable of its own.`,
        fix: 'Use letters, digits and "-", and let names differ in more than case or punctuation.',
      });
    }
    variables.add(variable);
    const { timeZone = 'UTC', only = 'all' } = job;
    if (!Zone.exists(timeZone)) {
      const message = `${quote(timeZone)} is not a time zone.`;
      at.at('timeZone').error({ code: 'invalid-schedule', message, fix: ZONE_RULE });
    }
    const initialDelay = readDuration(job.initialDelay, at.at('initialDelay')) ?? 0;
    const timing = readTiming(job, at);
    return timing ? { name, timing, timeZone, initialDelay, only } : [];
  });
}

function readTiming(job: WrittenJob, place: Place): Timing | undefined {
  const [kind, second] = TIMINGS.filter((key) => job[key] !== undefined);
  if (!kind || second) {
    (second ? place.at(second) : place).error({
      code: 'invalid-schedule',
      message: `The job ${quote(place.key)} has ${second ? 'more than one' : 'no'} timing.`,
      fix: 'Give it one of "cron", "rate" and "delay".',
    });
    return undefined;
  }
  const text = job[kind] ?? '';
  if (kind !== 'cron') {
    const period = readDuration(text, place.at(kind), -Infinity);
    return period === undefined ? undefined : { kind, period };
  }
  const cron = parseCron(text);
  if (!('fault' in cron)) return { kind, expression: text };
  place.at(kind).error({
    code: 'invalid-schedule',
    message: `${quote(text)} is not a cron expression. ${cron.fault}`,
    fix: CRON_RULE,
  });
  return undefined;
}
