import type { Archive } from '../../model/archives.ts';
import { attempt, Fault } from '../../model/fault.ts';
import { pluginKey } from '../../model/ids.ts';
import { archivesIn } from '../../model/lock.ts';
import type { ReleaseReview } from '../../model/review.ts';
import type { Lock } from '../../model/schemas/lock.ts';
import { compareVersions } from '../../model/versions.ts';
import { toArchive } from '../../load/locks.ts';
import { describeRelease, type Examined } from '../../inspect/describe.ts';
import { standingsAmong } from '../../decide/standing.ts';
import type { PluginInputs } from '../inventory.ts';
import type { Task } from '../task.ts';
import { subjectsOf } from './subjects.ts';

/** What waits under a plug-in's next lock. Only a release that has just come has its files compared. */
export async function describeWaiting(
  task: Task,
  inputs: PluginInputs,
  before: Lock | undefined,
  lock: Lock,
): Promise<ReleaseReview[]> {
  const { registry, inspections, missing } = task.run;
  if (registry.review === 'none') return [];
  const subjects = subjectsOf(inputs, lock);
  const standingOf = standingsAmong(
    subjects,
    registry.review,
    registry.approvals.get(pluginKey(task.plugin)),
  );
  const earlier = (before ? archivesIn(before) : []).map(toArchive);
  const all: Archive[] = [...subjects.flatMap(({ archives }) => archives), ...earlier];
  async function detailsOf(sha256: string | undefined) {
    const { url = '', facts, file } = all.find((it) => it.facts?.sha256 === sha256) ?? {};
    const found =
      facts &&
      (await attempt(() => inspections.detailsOf({ ...facts, url, localPath: file?.source })));
    return found instanceof Fault ? undefined : found;
  }

  const waiting: ReleaseReview[] = [];
  for (const subject of subjects.toSorted((a, b) => compareVersions(b.version, a.version))) {
    const { verdicts, reasons, approvals } = standingOf(subject);
    const isNew = subject.archives.some(
      ({ facts, file }) =>
        facts && !file && !earlier.some((it) => it.facts?.sha256 === facts.sha256),
    );
    // The run after the shards would repeat what each of them has told.
    if (reasons.length === 0 || task.isBlocked(subject.version) || (missing && !isNew)) continue;
    const builds: Examined[] = [];
    for (const { facts, comparison } of verdicts) {
      const baseline =
        isNew && comparison?.baseline ? await detailsOf(comparison.baseline.sha256) : undefined;
      builds.push({
        facts,
        comparison,
        baseline,
        details: isNew ? await detailsOf(facts.sha256) : undefined,
      });
    }
    waiting.push(
      describeRelease({ id: lock.id, version: subject.version, reasons, approvals }, builds),
    );
  }
  return waiting;
}
