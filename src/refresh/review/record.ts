import { recordNew } from '../../decide/records.ts';
import { traitsOf, type Traits } from '../../inspect/compare.ts';
import type { ArchiveFacts } from '../../model/archives.ts';
import { attempt, Fault } from '../../model/fault.ts';
import { archivesIn, emptyLock, lockPath, mapArchives } from '../../model/lock.ts';
import { wholeFile } from '../../model/problem.ts';
import type { Inspection } from '../../model/schemas/inspection.ts';
import type { Lock, LockedArchive } from '../../model/schemas/lock.ts';
import type { ReviewRecord } from '../../model/schemas/review-record.ts';
import { quoteAddress } from '../../util/text.ts';
import { withDifferences } from './differences.ts';
import { toArchive } from '../../load/locks.ts';
import { pluginKey } from '../../model/ids.ts';
import type { PluginInputs } from '../inventory.ts';
import { Task } from '../task.ts';

/**
 * Reads and judges the archives that are new in a plug-in's next lock. It gives their review records, and the
 * lock with the same findings in it.
 */
export async function reviewLock(
  task: Task,
  inputs: PluginInputs,
  before: Lock | undefined,
  next: Lock,
): Promise<{ lock: Lock; records: ReviewRecord[] }> {
  const { registry, verdicts: known } = task.run;
  const earlier = new Map(archivesIn(before).map((it) => [it.sha256, it]));
  const isNew = ({ sha256 }: ArchiveFacts) => !earlier.has(sha256);
  if (task.run.trustsListings) return { lock: next, records: [] };
  const found = await inspectDue(
    task,
    inputs,
    [...earlier.values()],
    archivesIn(next).filter(isNew),
  );
  // Nothing is locked unread, or the review would let it through.
  if (!found) return { lock: before ?? emptyLock(task.plugin), records: [] };

  const withFacts = ({ sha256 }: LockedArchive) => ({
    inspection: found.get(sha256) ?? earlier.get(sha256)?.inspection,
    comparison: earlier.get(sha256)?.comparison,
  });
  const read = {
    ...mapArchives(next, withFacts),
    isEmptied: archivesIn(next).length > 0 ? undefined : next.isEmptied,
  };
  if (registry.review === 'none') return { lock: read, records: [] };

  const old = [...earlier.values()].map((it) => ({ ...it, ...withFacts(it) }));
  const added = archivesIn(read).filter(isNew);
  const verdicts = known.copyFor([...old, ...added].map((it) => traitsOf(it).id));
  const circumstances = {
    atHand: [...old, ...archivesIn(read)],
    isBlocked: (it: Traits) =>
      task.run.isBlocked(it) || task.blockOn(it.version, [it.id]) !== undefined,
  };
  const isFirstLock = earlier.size === 0 && !before?.isEmptied;
  const records = [
    // Archives that were locked before the review was on are already published, so they count as first imports.
    ...recordNew(
      archivesIn(read).filter((it) => !isNew(it)),
      verdicts,
      { ...circumstances, isFirstImport: () => true, arePublished: true },
    ),
    ...recordNew(added, verdicts, {
      ...circumstances,
      isFirstImport: ({ id }) => isFirstLock && known.recordsOf(id).length === 0,
    }),
  ];
  const lock = mapArchives(read, (it) =>
    isNew(it) ? { comparison: verdicts.of(it.sha256)?.record.comparison } : undefined,
  );
  const local =
    records.length > 0
      ? registry.entries.filter((it) => pluginKey(it.release) === pluginKey(task.plugin))
      : [];
  const archives = [
    ...circumstances.atHand.map(toArchive),
    ...local.flatMap((it) => it.release.archives),
  ];
  return { lock, records: await withDifferences(records, verdicts, archives, task.run.store) };
}

/** Inspects the new archives, and those that older rules have read. Undefined if a new one cannot be read. */
async function inspectDue(
  task: Task,
  { sourceConfig }: PluginInputs,
  locked: readonly LockedArchive[],
  added: readonly LockedArchive[],
): Promise<Map<string, Inspection> | undefined> {
  const { run, problems } = task;
  // Old archives are read when their source has been asked too, which tells their uploaders.
  const wasAsked =
    !run.missing &&
    run.scope !== 'images' &&
    !problems.list.some((it) => it.code === 'source-failed');
  const lacking = wasAsked || added.length > 0 ? locked.filter((it) => task.lacksFacts(it)) : [];
  const found = new Map<string, Inspection>();
  const due = [
    ...added,
    ...lacking.filter((it) => !task.blockOn(it.extension.version, [it.extension.id])),
  ];
  const results = await Promise.all(
    due.map(async (it) => [it, await attempt(() => run.store.inspection(it))] as const),
  );
  for (const [archive, inspection] of results) {
    if (inspection instanceof Fault) {
      const { version } = archive.extension;
      const { code, message } = inspection.about(
        `${task.id} ${version} cannot be read for the review from ${quoteAddress(archive.url)}`,
      );
      const at = sourceConfig?.at ?? wholeFile(lockPath(task.plugin));
      const fix = `Refresh again once its source has it, or block ${task.id}@${version}.`;
      problems.add(added.includes(archive) ? 'error' : 'warning', at, { code, message, fix });
      if (added.includes(archive)) return undefined;
    } else found.set(archive.sha256, inspection);
  }
  return found;
}
