import type { NeededExtension } from '../decide/needs.ts';
import { covers } from '../model/blocks.ts';
import { extensionKey, pluginId, splitExtensionId } from '../model/ids.ts';
import { emptyLock } from '../model/lock.ts';
import { hasErrors, type Location } from '../model/problem.ts';
import type { SourceConfig } from '../model/registry.ts';
import type { Lock, LockedRelease } from '../model/schemas/lock.ts';
import { labelOf } from '../model/source-kinds.ts';
import { distinctBy, without } from '../util/collections.ts';
import { quoteAddress, sameIgnoringCase } from '../util/text.ts';
import { trustingRecords } from './cache-trust.ts';
import { dependencySource, reportUnmetNeed } from './dependencies.ts';
import type { PluginInputs } from './inventory.ts';
import { serializeLock } from './lock-files.ts';
import { ReleaseWalk, type WalkInput } from './releases.ts';
import { refreshReferences } from './remote-references.ts';
import { Task, type Run } from './task.ts';

/** Why a plug-in with no source.yaml is in the registry, and where the one that needs it is listed. */
export type DependencyCause = NeededExtension & { readonly at?: Location };

type FromSource = Pick<
  Lock,
  'source' | 'releases' | 'blocked' | 'deprecated' | 'disallowInstall' | 'replacement'
>;

/** One plug-in's next lock, and the task with its problems. A part that cannot be refreshed stays as it was. */
export async function refreshPlugin(
  run: Run,
  inputs: PluginInputs,
  before: Lock | undefined,
  cause?: DependencyCause,
): Promise<{ task: Task; lock: Lock }> {
  const task = new Task(run, inputs.plugin);
  const lock = await nextLock(task, inputs, before, cause);
  const isAsBefore = () =>
    serializeLock(lock) === serializeLock(before) && !hasErrors(task.problems.list);
  if (!task.trust.hasUsedRecords || isAsBefore()) return { task, lock };
  const again = new Task(run, inputs.plugin, trustingRecords(false));
  return { task: again, lock: await nextLock(again, inputs, before, cause) };
}

async function nextLock(
  task: Task,
  inputs: PluginInputs,
  before: Lock | undefined,
  cause?: DependencyCause,
): Promise<Lock> {
  const lock = before ?? emptyLock(task.plugin);
  // References come before releases, because a policy may ask for the digest of a release's image.
  const references = task.run.findsNewest
    ? {}
    : await refreshReferences(task, inputs.references, lock);
  const releases = await refreshReleases(task, inputs, { ...lock, ...references }, cause);
  const next = { ...lock, id: task.id, ...releases, ...references };
  // A new dependency is spelt as its own archive spells it, whoever asked for it first.
  const ownId = next.releases[0]?.archives[0]?.extension.id;
  const spelt = ownId === undefined ? '' : pluginId(splitExtensionId(ownId));
  return cause && !before && sameIgnoringCase(spelt, task.id) ? { ...next, id: spelt } : next;
}

async function refreshReleases(
  task: Task,
  { sourceConfig, written }: PluginInputs,
  before: Lock,
  cause: DependencyCause | undefined,
): Promise<FromSource> {
  const { scope, missing } = task.run;
  const lock = { ...before, blocked: blockedVersions(task, before) };
  const followed =
    sourceConfig ?? (cause && dependencySource(cause, lock.source ? undefined : cause.at));
  // Open VSX is asked by id, and downloads check that id, so the lock's ids are needed only for other sources.
  const isById = followed?.origin.kind === 'openvsx';
  const ownIds = idsIn(isById ? [] : lock.releases);
  const blockOn = (version?: string) =>
    task.blockOn(version, isById ? [followed.origin.address] : ownIds);
  const locked = lock.releases.filter(({ version }) => !blockOn(version));
  // What came from elsewhere is never looked up by its id, which anyone could register on Open VSX.
  const isFromElsewhere =
    !sourceConfig &&
    followed &&
    (lock.source ?? labelOf(followed.origin)) !== labelOf(followed.origin);
  const lacksPin =
    followed?.pinned !== undefined &&
    !written.has(followed.pinned) &&
    !lock.releases.some((it) => it.version === followed.pinned);
  const isDue = scope !== 'images' && (!missing || lock.releases.length === 0 || lacksPin);
  if (!followed || isFromElsewhere || !isDue || task.blockOn()?.reason === 'blocked')
    return withReleases(lock, lock.releases);

  const { walker, result } = await walk(task, followed, { lock, locked, blockOn, written, ownIds });
  const { failure } = result;
  const releases = distinctBy(
    [...without(lock.releases, locked), ...result.releases],
    (it) => it.version,
  );
  task.walk = walker.walk;
  task.notes.push(...walker.notes);
  if (cause && (failure || (releases.length === 0 && hasErrors(walker.problems.list)))) {
    reportUnmetNeed(task, { ...cause, at: followed.at }, result, walker.problems.list);
    return withReleases(lock, releases);
  }
  task.problems.list.push(...walker.problems.list);
  const source = labelOf(followed.origin);
  if (failure) {
    task.problems.error(followed.at, failure.about(`${task.id} from ${quoteAddress(source)}`));
    return withReleases(lock, releases);
  }
  const deprecation = result.deprecation ?? (source === lock.source ? lock : {});
  return withReleases(
    { ...deprecation, source, blocked: blockedVersions(task, lock, result.blocked) },
    releases,
  );
}

/**
 * The lock's `blocked`: one `offered` version for each block that covers no locked release. That version tells a
 * working block from a mistyped one. Listing all of them would change the lock with every new release.
 */
function blockedVersions(
  task: Task,
  { blocked = [], releases }: Lock,
  offered: readonly string[] = [],
): string[] {
  const examples = task.run.registry.blocks.flatMap((block) => {
    const isCovered = (version: string) => covers(block, task.plugin, version);
    if (blocked.some(isCovered)) return blocked.filter(isCovered);
    return releases.some((it) => isCovered(it.version)) ? [] : (offered.find(isCovered) ?? []);
  });
  return [...new Set(examples)];
}

/** Walks a source's releases. A first lock that finds several extensions keeps the plug-in's own, else the newest. */
async function walk({ run, plugin, trust }: Task, followed: SourceConfig, start: WalkInput) {
  const walker = new Task(run, plugin, trust);
  const result = await new ReleaseWalk(walker, followed, start).run();
  const [newest, ...others] = idsIn(result.releases);
  if (start.lock.releases.length > 0 || start.ownIds.size > 0 || !newest || others.length === 0)
    return { walker, result };
  const own = others.find((id) => id === extensionKey(plugin)) ?? newest;
  return walk(walker, followed, { ...start, ownIds: new Set([own]) });
}

function idsIn(releases: readonly LockedRelease[]): Set<string> {
  return new Set(
    releases.flatMap(({ archives }) => archives.map((it) => it.extension.id.toLowerCase())),
  );
}

/** The source's part of a lock. With no release left, the source's name and deprecation are dropped too. */
export function withReleases(facts: Partial<FromSource>, releases: LockedRelease[]): FromSource {
  const { source, deprecated, disallowInstall, replacement, blocked } =
    releases.length > 0 ? facts : ({} as typeof facts);
  return { source, deprecated, disallowInstall, replacement, releases, blocked };
}
