// Puts into a plug-in's next lock all that the review goes by, so that a build needs nothing else.
import { anyCovers } from '../../model/blocks.ts';
import type { ArchiveFacts } from '../../model/archives.ts';
import { attempt, Fault } from '../../model/fault.ts';
import { pluginKey, splitExtensionId } from '../../model/ids.ts';
import { archivesIn, emptyLock, lockPath, mapArchives } from '../../model/lock.ts';
import { isAmong } from '../../model/platforms.ts';
import { wholeFile } from '../../model/problem.ts';
import { isAllowedBy } from '../../model/requests.ts';
import type { Inspection } from '../../model/schemas/inspection.ts';
import type { Lock, LockedArchive, LockedRelease } from '../../model/schemas/lock.ts';
import { compareVersions } from '../../model/versions.ts';
import { isAdvisedAgainst } from '../../resolve/advisories.ts';
import { buildsOf } from '../../decide/standing.ts';
import { Verdicts } from '../../decide/verdicts.ts';
import { quoteAddress } from '../../util/text.ts';
import type { PluginInputs } from '../inventory.ts';
import type { Task } from '../task.ts';

export async function recordReview(
  task: Task,
  inputs: PluginInputs,
  before: Lock | undefined,
  next: Lock,
): Promise<Lock> {
  const earlier = new Map((before ? archivesIn(before) : []).map((it) => [it.sha256, it]));
  const isNew = ({ sha256 }: LockedArchive) => !earlier.has(sha256);
  const found = await inspectDue(
    task,
    inputs,
    [...earlier.values()],
    archivesIn(next).filter(isNew),
  );
  // Nothing is locked unread, or the review would let it through.
  if (!found) return before ?? emptyLock(task.plugin);
  const withFacts = (lock: Lock) =>
    mapArchives(lock, ({ sha256 }) => ({
      inspection: found.get(sha256) ?? earlier.get(sha256)?.inspection,
      comparison: earlier.get(sha256)?.comparison,
    }));

  const { review, approvals, sourceConfigs } = task.run.registry;
  const isFirstImport = earlier.size === 0 && !before?.isEmptied;
  if (review === 'none' || !before || isFirstImport)
    return { ...withFacts(next), isEmptied: undefined };

  const [was, is] = [withFacts(before), withFacts(next)];
  const known = [...archivesIn(was), ...archivesIn(is).filter((it) => !isNew(it))];
  const verdicts = new Verdicts(review, approvals.get(pluginKey(task.plugin)) ?? [], [
    ...buildsOf(inputs.entries.map((it) => it.release)).filter(({ isLocal }) => isLocal),
    ...known.map((facts) => ({ facts, isLocal: false })),
  ]);
  verdicts.add(archivesIn(is).filter(isNew), (facts) => isBlocked(task, facts));

  const kept = withLastPublished(task, inputs, was, is, verdicts);
  const hashes = new Set(archivesIn(kept).map(({ sha256 }) => sha256));
  // A release that an approval below it has let out must not depend on that one staying in the lock.
  const hasLost = [...earlier.keys()].some((it) => !hashes.has(it));
  const recorded = mapArchives(kept, (it) =>
    hasLost || isNew(it) ? { comparison: verdicts.of(it)?.comparison } : undefined,
  );
  const isFollowed =
    inputs.entries.length > 0 ||
    sourceConfigs.some((it) => pluginKey(it) === pluginKey(task.plugin));
  return { ...recorded, isEmptied: (hashes.size === 0 && isFollowed) || undefined };
}

/** Nothing if a new archive cannot be read. */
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
  for (const archive of [...added, ...lacking.filter((it) => !isBlocked(task, it))]) {
    const inspection = await attempt(() => run.inspections.of(archive));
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

function isBlocked({ plugin, run: { registry } }: Task, { extension }: ArchiveFacts): boolean {
  return [plugin, splitExtensionId(extension.id)].some(
    (name) =>
      anyCovers(registry.blocks, name, extension.version) ||
      isAdvisedAgainst(registry, name, extension.version),
  );
}

/** `--prune` keeps the release that editors get for as long as those above it wait. */
function withLastPublished(
  task: Task,
  { sourceConfig }: PluginInputs,
  before: Lock,
  next: Lock,
  verdicts: Verdicts,
): Lock {
  const isPublished = ({ archives }: LockedRelease) =>
    archives.some((it) => verdicts.isPassed(it) && !isBlocked(task, it));
  const [last] = [...next.releases, ...before.releases]
    .filter((it) => isPublished(it) && isAllowedBy(sourceConfig?.versions, it.version))
    .sort(
      (a, b) =>
        Number(!b.preRelease) - Number(!a.preRelease) || compareVersions(b.version, a.version),
    );
  if (!task.run.prune || !last || next.releases.includes(last)) return next;
  const isAwaited = next.releases.some(
    (it) => !isPublished(it) && compareVersions(it.version, last.version) > 0,
  );
  const archives = last.archives.filter((it) =>
    isAmong(task.run.settings.platforms, it.extension.platform),
  );
  if (!isAwaited || archives.length === 0) return next;
  const text = `${last.version} is not pruned yet, because editors get none of the releases above it.`;
  task.notes.push({ kind: 'waiting', text });
  return { ...next, releases: [...next.releases, { ...last, archives }] };
}
