// Gives each release its state, for builds, refreshes and all commands. Nothing here reads a file or the clock.
import type { Traits } from '../inspect/compare.ts';
import { mainArchiveOf, type Archive } from '../model/archives.ts';
import type { Rollout, Withholding } from '../model/catalog.ts';
import { pluginKey, releaseId, splitExtensionId, type PluginName } from '../model/ids.ts';
import { CHE_PLATFORM } from '../model/platforms.ts';
import type { Entry, Group, Pin, Registry, SourceConfig } from '../model/registry.ts';
import { isHold, type Release } from '../model/release.ts';
import type { ReviewRecord } from '../model/schemas/review-record.ts';
import { LATEST } from '../model/versions.ts';
import { groupBy, without } from '../util/collections.ts';
import { blockedMainArchive, blockOn, blockOnArchive, type BlockCause } from './blocks.ts';
import { runsTheSame } from './copies.ts';
import { dependenciesOnlyOf, leftByWaiting, sourceConfigFinder } from './dependencies.ts';
import { holdOn, pinAmong } from './holds.ts';
import { ownerFinder, ownershipMarker, type Owner } from './owners.ts';
import { stateOf, type ReleaseState } from './reasons.ts';
import { reviewOfRegistry } from './records.ts';
import { examine, hashesOf, reviewStatusFinder, type ReviewStatus } from './review.ts';
import { rolloutIdOf, rolloutTimeOf, untilOf, updateFinder, type Update } from './rollout.ts';
import { Verdicts } from './verdicts.ts';

export interface Evidence {
  /** The block or the advisory. Absent for a dependency that is out only because withheld releases alone need it. */
  readonly cause?: BlockCause;
  /** The blocked archive, if the block names an extension that the release ships, and not the release. */
  readonly archive?: Archive;
  /** For a `latest/` folder: the blocked version that it copies. */
  readonly copyOf?: string;
  /** The pin that is in force for the release's plug-in. */
  readonly pin?: Pin;
  /** Set on an update that has not reached everyone, whichever group the decision is for. */
  readonly update?: Update;
  /** The release's review status. It is set even if a block or a pin decides the state. */
  readonly review: ReviewStatus;
}

export interface Decision {
  /** The release as it was read, with the builds that this decision is about. */
  readonly entry: Entry;
  /** The release as the output has it: with approvals, holds and ownership set, and without blocked archives. */
  readonly release: Release;
  readonly state: ReleaseState;
  readonly reason?: Withholding;
  /** Set if the builds for these platforms wait, while another decision publishes the rest of the release. */
  readonly platforms?: readonly string[];
  readonly evidence: Evidence;
}

export interface Decisions {
  readonly releases: readonly Decision[];
  readonly verdicts: Verdicts;
  /** The review records that count, but have no file yet. */
  readonly unsaved: readonly ReviewRecord[];
  /** Whether a build is blocked, even if the registry knows it only from its review record. */
  readonly isBlocked: (build: Traits) => boolean;
  readonly ownerOf: (archive: Archive) => Owner | undefined;
}

/** A decision while it is being made. */
type Pending = Mutable<Evidence> & Mutable<Pick<Decision, 'entry' | 'reason' | 'platforms'>>;
type Mutable<Value> = { -readonly [Key in keyof Value]: Value[Key] };

/** Decides for the people in a group or, without one, for everyone else. */
export function decide(registry: Registry, group?: Group): Decisions {
  const sourceConfigOf = sourceConfigFinder(registry);
  const blockedBy = blockFinder(registry, sourceConfigOf);
  const blockedHashes = new Set(
    registry.entries
      .filter((it) => blockedBy(it).cause)
      .flatMap(({ release }) => mainHashesOf(release)),
  );
  const isBlocked = ({ id, version, sha256 }: Traits) =>
    blockedHashes.has(sha256) || blockOn(registry, [splitExtensionId(id)], version) !== undefined;
  const { verdicts, unsaved } = reviewOfRegistry(registry, isBlocked);
  const pending = withReview(registry, verdicts).map((it): Pending => ({
    ...it,
    ...blockedBy(it.entry),
  }));
  const entries = pending.map((it) => it.entry);
  const byEntry = new Map(pending.map((it) => [it.entry, it]));

  // Each reason also takes out the dependencies that nothing else needs.
  const gone = new Set<Entry>();
  for (const reason of ['blocked', 'advisory', 'review'] as const) {
    const own =
      reason === 'review'
        ? [
            ...pending.filter((it) => it.review.reasons.length > 0).map((it) => it.entry),
            ...leftByWaiting(entries, registry, verdicts),
          ]
        : pending.filter((it) => it.cause?.reason === reason).map((it) => it.entry);
    if (own.length === 0) continue;
    for (const entry of [
      ...own,
      ...dependenciesOnlyOf(new Set([...gone, ...own]), entries, registry),
    ])
      gone.add(entry);
    for (const it of pending) if (gone.has(it.entry)) it.reason ??= reason;
  }
  holdBack(pending, registry, sourceConfigOf);

  const ownerOf = ownerFinder(
    entries,
    registry,
    (it) => byEntry.get(it)?.review.reasons.length === 0,
  );
  const mark = ownershipMarker(
    entries.filter((it) => !gone.has(it)),
    ownerOf,
    (it) => byEntry.get(it)?.reason !== undefined,
  );
  // Editors get no outranked release, so it has no rollout. The lock that a renamed folder left is a copy, and has one.
  const isOutranked = (entry: Entry) => {
    const main = entry.isLocked ? mainArchiveOf(entry.release) : undefined;
    return main !== undefined && mark(entry, main).ownership === 'foreign';
  };
  if (rolloutTimeOf(registry.groups) > 0)
    holdUpdates(
      pending.filter((it) => !isOutranked(it.entry)),
      registry,
      group,
      sourceConfigOf,
    );
  const releases = pending.map(({ entry, reason: own, platforms, ...evidence }): Decision => {
    const { approvals } = evidence.review;
    const [difference] = entry.release.archives.flatMap(
      ({ facts }) => (facts && examine(facts, verdicts).recorded) ?? [],
    );
    const release: Release = {
      ...entry.release,
      ...(approvals.length > 0 && { approvals }),
      ...(difference && { difference }),
      ...(isHold(own) && { heldBack: own }),
      ...(evidence.update && {
        rollout: { until: untilOf(evidence.update, registry.groups, own ? group : undefined) },
      }),
      archives: entry.release.archives
        .filter((it) => gone.has(entry) || !blockOnArchive(registry, it))
        .map((it) => mark(entry, it)),
    };
    const reason = own ?? (isOutranked(entry) ? 'outranked' : undefined);
    return { entry, release, state: stateOf(reason), reason, platforms, evidence };
  });
  return { releases, verdicts, unsaved, isBlocked, ownerOf };
}

/** The hashes of the builds of a release's main extension. */
function mainHashesOf(release: Release): string[] {
  const id = mainArchiveOf(release)?.facts?.extension.id;
  return release.archives.flatMap(({ facts }) =>
    facts && facts.extension.id === id ? facts.sha256 : [],
  );
}

function blockFinder(
  registry: Registry,
  sourceConfigOf: (plugin: PluginName) => SourceConfig | undefined,
) {
  const isAnyBlocked = registry.blocks.length + registry.hits.length > 0;
  const byPlugin = groupBy(isAnyBlocked ? registry.entries : [], (it) => pluginKey(it.release));

  return function blockedBy(entry: Entry): Pick<Evidence, 'cause' | 'archive' | 'copyOf'> {
    if (!isAnyBlocked) return {};
    const { release } = entry;
    const sourceConfig = entry.isLocked && sourceConfigOf(release);
    const cause = blockOn(
      registry,
      sourceConfig ? [release, sourceConfig] : [release],
      release.version,
    );
    if (cause) return { cause };
    const archive = blockedMainArchive(registry, entry);
    if (archive) return { archive, cause: blockOnArchive(registry, archive) };

    // A latest/ folder must not keep a blocked release alive under another name.
    const originals = (
      release.version === LATEST ? (byPlugin.get(pluginKey(release)) ?? []) : []
    ).filter((it) => it.release.version !== LATEST && runsTheSame(it.release, release));
    const causes = originals.map((it) => blockedBy(it).cause);
    return causes.every(Boolean) ? { cause: causes[0], copyOf: originals[0]?.release.version } : {};
  };
}

/**
 * Gives each entry its review status. A release of which only some builds wait is split in two, and a locked
 * release stays while the file that would replace it waits.
 */
function withReview(
  registry: Registry,
  verdicts: Verdicts,
): Pick<Pending, 'entry' | 'review' | 'platforms'>[] {
  const statusOf = reviewStatusFinder(registry, verdicts);
  const shadowed = new Map(registry.shadowed.map((it) => [releaseId(it.release), it]));

  function split(entry: Entry): ReturnType<typeof withReview> {
    const review = statusOf(entry.release);
    const { reasons, waitingBuilds } = review;
    if (reasons.length === 0) return [{ entry, review }];
    if (!waitingBuilds || entry.remote) {
      const locked = entry.isLocked ? undefined : shadowed.get(releaseId(entry.release));
      const isSame =
        locked && without(hashesOf(locked.release), hashesOf(entry.release)).length === 0;
      return [{ entry, review }, ...(locked && !isSame ? split(locked) : [])];
    }
    const having = (archives: readonly Archive[]) => ({
      ...entry,
      release: { ...entry.release, archives },
    });
    const platforms = waitingBuilds.flatMap(({ facts }) => facts?.extension.platform ?? []);
    return [
      {
        entry: having(withoutBuilds(entry.release.archives, waitingBuilds)),
        review: { ...review, reasons: [] },
      },
      { entry: having(waitingBuilds), review, platforms },
    ];
  }
  return registry.entries.flatMap(split);
}

/** The archives that do not wait. While a universal build waits, Che keeps the Linux build that it had. */
function withoutBuilds(archives: readonly Archive[], waiting: readonly Archive[]): Archive[] {
  const rest = without(archives, waiting);
  if (waiting.every((it) => it.isForOtherPlatform)) return rest;
  const linux = rest.find(({ facts }) => facts?.extension.platform === CHE_PLATFORM);
  return rest.map((it) =>
    it === linux || !linux ? { ...it, isForOtherPlatform: it !== linux } : it,
  );
}

function holdBack(
  pending: readonly Pending[],
  { pins }: Registry,
  sourceConfigOf: (plugin: PluginName) => SourceConfig | undefined,
): void {
  const written = groupBy(pins, pluginKey);
  const homeOf = ({ entry: { release, isLocked } }: Pending) =>
    pluginKey(
      isLocked && !written.has(pluginKey(release)) ? (sourceConfigOf(release) ?? release) : release,
    );
  for (const [key, same] of groupBy(pending, homeOf)) {
    const available = same.filter((it) => !it.reason).map((it) => it.entry.release.version);
    const pin = pinAmong(
      same.map((it) => it.entry),
      written.get(key)?.[0],
      available,
    );
    for (const it of same) {
      const { release, isLocked } = it.entry;
      it.pin = pin;
      it.reason ??= holdOn(
        release.version,
        pin?.version,
        isLocked ? sourceConfigOf(release)?.versions : undefined,
      );
    }
  }
}

function holdUpdates(
  pending: readonly Pending[],
  registry: Registry,
  group: Group | undefined,
  sourceConfigOf: (plugin: PluginName) => SourceConfig | undefined,
): void {
  const toCandidate = ({ entry, reason }: Pending) => ({
    id: rolloutIdOf(entry),
    version: entry.release.version,
    reason,
  });
  const updateOf = updateFinder(registry, pending.map(toCandidate));
  for (const it of pending) {
    if (sourceConfigOf(it.entry.release)?.rollout === false) continue;
    it.update = updateOf(toCandidate(it));
    if (it.update && !(group && it.update.groups.includes(group.name))) it.reason = 'rollout';
  }
}

/** Whether a release waits for an approval of its own, and not just because its dependents wait. */
export function needsApproval({ state, evidence }: Decision): boolean {
  return state === 'waiting' && evidence.review.reasons.length > 0;
}

/** Where an update stands, for a release that its rollout holds back. */
export function rolloutOf({ reason, release, evidence: { update } }: Decision): {
  rollout?: Rollout;
} {
  return update && reason === 'rollout'
    ? { rollout: { groups: update.groups, ...release.rollout } }
    : {};
}
