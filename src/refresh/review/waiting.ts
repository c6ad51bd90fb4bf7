import { needsApproval, type Decisions, type Decision } from '../../decide/decide.ts';
import { describeRelease, type Examined } from '../../inspect/report/describe.ts';
import { toArchive } from '../../load/locks.ts';
import { examine, hashesOf } from '../../decide/review.ts';
import { detailsAmong } from './differences.ts';
import { pluginId, pluginKey } from '../../model/ids.ts';
import { archivesIn } from '../../model/lock.ts';
import type { ReleaseReview } from '../../model/review.ts';
import { newestFirst } from '../../model/versions.ts';
import type { Run } from '../task.ts';

/** Describes the releases that need an approval. Files are compared only for releases that this run added. */
export async function describeWaiting(
  { registry: before, store, missing }: Run,
  decisions: readonly Decision[],
  { releases, verdicts }: Decisions,
): Promise<ReleaseReview[]> {
  const waiting = decisions.filter(needsApproval).sort((a, b) => newestFirst(a.release, b.release));
  const [key] = waiting.map((it) => pluginKey(it.release));
  if (key === undefined) return [];
  const earlier = archivesIn(before.locks.get(key)).map(toArchive);

  const atHand = [...earlier, ...releases.flatMap((it) => it.release.archives)];
  const detailsOf = (sha256: string) => detailsAmong(atHand, sha256, store);

  const onRecord = new Set(
    [...before.records, ...earlier.flatMap((it) => it.facts ?? [])].map((it) => it.sha256),
  );
  const described: ReleaseReview[] = [];
  for (const { release, evidence } of waiting) {
    const isNew = release.archives.some(
      ({ facts, file }) =>
        facts && !file && !earlier.some((it) => it.facts?.sha256 === facts.sha256),
    );
    // `--missing` runs after the shards, which have already reported the older waiting releases.
    const isNewlyRecorded = hashesOf(release).some((it) => !onRecord.has(it));
    if (missing && !isNew && !isNewlyRecorded) continue;
    const builds: Examined[] = [];
    for (const facts of release.archives.flatMap((it) => it.facts ?? [])) {
      const known = examine(facts, verdicts);
      const { comparison } = known;
      const baseline =
        isNew && comparison?.baseline ? await detailsOf(comparison.baseline.sha256) : undefined;
      builds.push({
        ...known,
        baseline,
        details: isNew ? await detailsOf(facts.sha256) : undefined,
      });
    }
    described.push(
      describeRelease(
        { id: pluginId(release), version: release.version, ...evidence.review },
        builds,
      ),
    );
  }
  return described;
}
