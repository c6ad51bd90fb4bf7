// An update goes to the groups that are ahead first. A record of what everyone has tells an update from the rest.
import { mainArchiveOf } from '../model/archives.ts';
import type { Rollout, Withholding } from '../model/catalog.ts';
import { extensionKey } from '../model/ids.ts';
import type { Entry, Group, Registry } from '../model/registry.ts';
import { compareVersions, newestFirst, stabilityOf } from '../model/versions.ts';
import { groupBy } from '../util/collections.ts';
import { toTimestamp } from '../util/dates.ts';

/** A release, as far as its rollout depends on it. */
export interface RolloutCandidate {
  /** The name of its rollout record. */
  readonly id: string;
  readonly version: string;
  /** Why it is withheld from every group, if it is. */
  readonly reason?: Withholding;
}

/** An update that has not reached everyone. */
export interface Update {
  /** The newest earlier version that everyone has had. */
  readonly after: string;
  readonly since?: string;
  /** The groups that have it. */
  readonly groups: readonly string[];
}

/** `with pilot until 2026-03-04 05:06 UTC`. */
export function describeRollout({ groups, until }: Rollout): string {
  const end = until
    ? ` until ${until.slice(0, 16).replace('T', ' ')} UTC`
    : '; the next refresh starts its time';
  return `with ${groups.join(' and ')}${end}`;
}

/** The milliseconds for which an update is kept from everyone else. */
export function rolloutTimeOf(groups: readonly Group[]): number {
  return Math.max(0, ...groups.map((it) => it.ahead));
}

/** The UTC time at which an update is due for a group or, without one, for everyone. Undefined until it has started. */
export function untilOf(
  { since }: Update,
  groups: readonly Group[],
  group?: Group,
): string | undefined {
  return since && toTimestamp(Date.parse(since) + rolloutTimeOf(groups) - (group?.ahead ?? 0));
}

/**
 * The record of a release goes by the extension in it, so that renaming its folder lets nothing out. An entry has
 * versions of its own, and so goes by its own name.
 */
export function rolloutIdOf({ release, isLocked, isDropped }: Entry): string {
  const id = (isLocked ?? isDropped) ? mainArchiveOf(release)?.facts?.extension.id : undefined;
  return extensionKey(id ?? release);
}

/** Makes a function that gives where a release stands, or nothing if it is no update that everyone waits for. */
export function updateFinder(
  { groups, rollouts }: Pick<Registry, 'groups' | 'rollouts'>,
  all: readonly RolloutCandidate[],
): (release: RolloutCandidate) => Update | undefined {
  const time = rolloutTimeOf(groups);
  const isReleased = ({ id, version }: RolloutCandidate) =>
    rollouts.get(id)?.released.includes(version) ?? false;
  // A blocked release counts, because a block must not hurry the next one. One outside `versions` does not: the
  // curator has moved on, and everyone would be left with nothing.
  const released = groupBy(
    all
      .filter(
        (it) => isReleased(it) && it.reason !== 'versions' && stabilityOf(it.version) !== 'channel',
      )
      .sort(newestFirst),
    (it) => it.id,
  );
  return (release) => {
    const { id, version, reason } = release;
    if (reason || isReleased(release) || stabilityOf(version) === 'channel') return undefined;
    const after = released.get(id)?.find((it) => compareVersions(it.version, version) < 0)?.version;
    if (after === undefined) return undefined;
    const { since, groups: reached = [] } =
      rollouts.get(id)?.updates.find((it) => it.version === version) ?? {};
    const having = groups.filter(
      ({ name, ahead }) => ahead === time || (ahead > 0 && reached.includes(name)),
    );
    return { after, since, groups: having.map((it) => it.name) };
  };
}
