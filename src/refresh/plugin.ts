import { splitExtensionId, pluginId } from '../model/ids.ts';
import { emptyLock } from '../model/lock.ts';
import type { Location } from '../model/problem.ts';
import type { Lock } from '../model/schemas/lock.ts';
import { quoteAddress, sameIgnoringCase } from '../model/text.ts';
import type { Wanted } from '../resolve/needs.ts';
import { missingDependency, subscriptionFor } from './dependencies.ts';
import { refreshMentions } from './mentions.ts';
import type { Listed } from './plan.ts';
import { ReleaseWalk } from './releases.ts';
import { labelOf } from './sources/index.ts';
import type { Task } from './task.ts';

/** Why a plug-in with no source.yaml is in the registry, and where the one that needs it is listed. */
export type Reason = Wanted & { readonly at?: Location };

/** The next lock of one plug-in. Each part that cannot be refreshed stays as it was. */
export async function refreshPlugin(
  task: Task,
  listed: Listed,
  before: Lock | undefined,
  reason?: Reason,
): Promise<Lock> {
  const lock = before ?? emptyLock(task.plugin);
  const [releases, mentions] = await Promise.all([
    refreshReleases(task, listed, lock, reason),
    refreshMentions(task, listed.mentions, lock),
  ]);
  const next = { ...lock, id: task.id, ...releases, ...mentions };
  // A new dependency is spelt as its own archive spells it, whoever asked for it first.
  const ownId = next.releases[0]?.archives[0]?.extension.id;
  const spelt = ownId === undefined ? '' : pluginId(splitExtensionId(ownId));
  return reason && !before && sameIgnoringCase(spelt, task.id) ? { ...next, id: spelt } : next;
}

async function refreshReleases(
  task: Task,
  { subscription, written }: Listed,
  lock: Lock,
  reason: Reason | undefined,
): Promise<Pick<Lock, 'source' | 'releases'>> {
  const { scope, missing } = task.run;
  const allowed = lock.releases.filter(({ version }) => !task.isBlocked(version));
  const withSource = (releases: Lock['releases'], source = lock.source) => ({
    releases,
    source: releases.length > 0 ? source : undefined,
  });
  const wish =
    subscription ?? (reason && subscriptionFor(reason, lock.source ? undefined : reason.at));
  // What came from elsewhere is never looked up by its id, which anyone could register on Open VSX.
  const isFromElsewhere =
    !subscription && wish && (lock.source ?? labelOf(wish.origin)) !== labelOf(wish.origin);
  const lacksPin =
    wish?.pinned !== undefined &&
    !written.has(wish.pinned) &&
    !allowed.some((it) => it.version === wish.pinned);
  const isDue = scope !== 'images' && (!missing || allowed.length === 0 || lacksPin);
  if (!wish || isFromElsewhere || !isDue) return withSource(allowed);

  const { releases, failure } = await new ReleaseWalk(task, wish, allowed, written).run();
  if (failure && reason && allowed.length === 0) {
    const isOptional = !reason.isRequired && failure.code === 'dead-link';
    task.problems.add(
      isOptional ? 'warning' : 'error',
      wish.at,
      missingDependency(reason, failure),
    );
  } else if (failure) {
    task.problems.error(
      wish.at,
      failure.about(`${task.id} from ${quoteAddress(labelOf(wish.origin))}`),
    );
  }
  return withSource(releases, failure ? lock.source : labelOf(wish.origin));
}
