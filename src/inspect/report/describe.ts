import type { ArchiveFacts } from '../../model/archives.ts';
import { alarmKey, isFirstImport } from '../compare.ts';
import type {
  EvidenceKind,
  RecordedDifference,
  ReleaseChanges,
  ReleaseReview,
} from '../../model/review.ts';
import type { Alarm, Comparison, Sighting } from '../../model/schemas/inspection.ts';
import { distinctBy, groupBy } from '../../util/collections.ts';
import type { ArchiveDetails } from '../details.ts';
import { differenceOf } from '../difference.ts';

/** One archive, with as much as is at hand of it and its baseline. */
export interface Examined {
  readonly facts: ArchiveFacts;
  readonly comparison?: Comparison;
  /** Those of its alarms that the approval of a lower release covers. */
  readonly covered?: readonly Alarm[];
  readonly details?: ArchiveDetails;
  readonly baseline?: ArchiveDetails;
  /** What its review record says of its files. It is used if `details` and `baseline` are not at hand. */
  readonly recorded?: RecordedDifference;
}

/** Takes the builds of a release together. */
export function describeRelease(
  release: Pick<ReleaseReview, 'id' | 'version' | 'reasons' | 'approvals'>,
  builds: readonly Examined[],
): ReleaseReview {
  const { id, version, reasons, approvals } = release;
  const inspections = builds.flatMap(({ facts }) => facts.inspection ?? []);
  const details = builds.flatMap((it) => it.details ?? []);
  // Where the builds differ, a sighting in a file that is reached counts.
  const seen = (kind: EvidenceKind, all: Sighting[]) =>
    [...groupBy(all, ({ name }) => name).values()].map((same) => ({
      kind,
      ...(same.find((it) => it.onlyIn !== 'unreached') ?? same[0]),
    }));
  const capabilities = seen(
    'capability',
    inspections.flatMap((it) => it.capabilities),
  );
  const powers = seen(
    'power',
    inspections.flatMap((it) => it.powers),
  );
  const commands = seen(
    'command',
    inspections.flatMap((it) => it.commands),
  );
  return {
    id,
    version,
    reasons,
    capabilities: capabilities.map(({ name }) => name),
    powers: powers.map(({ name }) => name),
    commands: commands.map(({ name }) => name),
    hosts: [...new Set(inspections.flatMap((it) => it.hosts))],
    binaries: [...new Set(inspections.flatMap((it) => it.binaries))],
    alarms: distinctBy(
      builds.flatMap(({ facts, covered = [] }) =>
        (facts.inspection?.alarms ?? []).map((it) =>
          covered.some((other) => alarmKey(other) === alarmKey(it))
            ? { ...it, isApproved: true as const }
            : it,
        ),
      ),
      (it) => JSON.stringify(it),
    ),
    unread: distinctBy(
      inspections.flatMap((it) => it.unread),
      ({ file }) => file,
    ),
    evidence: [
      ...capabilities,
      ...powers,
      ...commands,
      ...seen(
        'host',
        details.flatMap((it) => it.hosts),
      ),
      ...seen(
        'binary',
        details.flatMap((it) => it.binaries),
      ),
    ],
    changes: changesOf(builds.filter(({ comparison }) => !isFirstImport(comparison))),
    archives: builds.map(({ facts: { extension, sha256, uploader, verified } }) => ({
      platform: extension.platform,
      sha256,
      uploader,
      verified,
    })),
    approvals,
  };
}

function changesOf(builds: readonly Examined[]): ReleaseChanges | null {
  if (builds.length === 0) return null;
  const comparisons = builds.flatMap((it) => it.comparison ?? []);
  const inAny = (pick: (it: Comparison) => string[]) => [...new Set(comparisons.flatMap(pick))];
  const pairs = builds.flatMap(({ details, baseline }) =>
    details && baseline ? [[details, baseline] as const] : [],
  );
  const [uploader] = builds.flatMap(({ facts: { uploader: to = '' }, comparison }) =>
    comparison?.formerUploader === undefined ? [] : { from: comparison.formerUploader, to },
  );
  const [verified] = comparisons.flatMap(({ wasVerified: from }) =>
    from === undefined ? [] : { from, to: !from },
  );
  const since = comparisons.find((it) => it.baseline)?.baseline?.version ?? null;
  const isLive = pairs.length === builds.length;
  const { since: recordedSince, ...recorded } =
    builds.find((it) => it.recorded && !isLive)?.recorded ?? {};
  return {
    since,
    noted: inAny((it) => it.noted),
    powers: inAny((it) => it.powers),
    commands: inAny((it) => it.commands),
    libraries: inAny((it) => it.libraries),
    isPartial: comparisons.some((it) => it.isPartial) || undefined,
    gained: inAny((it) => it.capabilities),
    hosts: inAny((it) => it.hosts),
    binaries: inAny((it) => it.binaries),
    unread: inAny((it) => it.unread),
    dependencies: inAny((it) => it.dependencies),
    uploader,
    verified,
    hasFiles: isLive,
    recordedSince,
    ...differenceOf(pairs),
    ...recorded,
  };
}
