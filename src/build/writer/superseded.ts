// Two builds may write one output from different checkouts. The one that started later has the newer input.
import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { stampOf } from '../../util/hash.ts';
import { paths } from '../../model/paths.ts';
import { wholeFile, type Problem } from '../../model/problem.ts';
import { statsOf } from './written-file.ts';

export interface BuildStart {
  readonly time: number;
  /** The stamp of the output's manifest at that time. */
  readonly manifest?: string;
}

export const SUPERSEDED: Problem = {
  ...wholeFile('.'),
  severity: 'warning',
  code: 'superseded',
  message:
    'A build that started later has written this output meanwhile, so this one wrote nothing.',
  fix: 'If this registry and these options are the ones to publish, build again.',
};

export function noteStart(out: string): BuildStart {
  const stats = statsOf(join(out, paths.manifest));
  return { time: Date.now(), manifest: stats && stampOf(stats) };
}

/** The manifest's time of modification says when its build started, which its bytes must not. */
export function markStart(manifest: string, { time }: BuildStart): void {
  utimesSync(manifest, new Date(time), new Date(time));
}

/** Whether a build that started after this one has written the output meanwhile. */
export function isSuperseded(out: string, start: BuildStart): boolean {
  const stats = statsOf(join(out, paths.manifest));
  return stats !== undefined && stampOf(stats) !== start.manifest && stats.mtimeMs > start.time;
}
