// Where each release of one plug-in stands in the review.
import type { Archive } from '../model/archives.ts';
import { UNIVERSAL } from '../model/platforms.ts';
import type { ReviewMode } from '../model/review.ts';
import type { Approval } from '../model/schemas/reviews.ts';
import { firstFew, quote, quoteAddress, sameIgnoringCase } from '../util/text.ts';
import { isRisky } from '../inspect/compare.ts';
import { Verdicts, waitTogether, type Build, type Verdict } from './verdicts.ts';

export interface Subject {
  readonly version: string;
  readonly archives: readonly Archive[];
}

export interface Standing {
  /** For each archive that has been read. */
  readonly verdicts: readonly Verdict[];
  /** Why the release, or some of its builds, wait. Empty if nothing does. */
  readonly reasons: readonly string[];
  /** Set if only these builds wait. */
  readonly waitingBuilds?: readonly Archive[];
  /** Those that name its bytes. */
  readonly approvals: readonly Approval[];
}

export function buildsOf(subjects: readonly Subject[]): Build[] {
  return subjects.flatMap(({ archives }) =>
    archives.flatMap(({ facts, file }) => (facts ? { facts, isLocal: file !== undefined } : [])),
  );
}

/** `subjects` are all of the plug-in's releases, the blocked ones too. */
export function standingsAmong(
  subjects: readonly Subject[],
  mode: ReviewMode,
  approvals: readonly Approval[] = [],
): (subject: Subject) => Standing {
  const all = new Verdicts(mode, approvals, buildsOf(subjects));
  return (subject) => {
    const { version, archives } = subject;
    const verdicts = archives.flatMap(({ facts }) => (facts && all.of(facts)) ?? []);
    const own = approvalsOf(subject, approvals);
    const waiting = verdicts.filter(({ waits }) => waits);
    const unlocked = archives.filter(({ facts }) => !facts);
    const lacksApproval = mode === 'all' && (own.length === 0 || waiting.length > 0);
    const isStale =
      waiting.length > 0 && approvals.some((it) => sameIgnoringCase(it.version, version));
    const isAlone =
      waiting.length > 0 &&
      !waitTogether(verdicts) &&
      waiting.every((it) => verdicts.some((other) => !other.waits && isOtherBuild(it, other)));
    return {
      verdicts,
      reasons: [
        ...reasonsOf(waiting, verdicts.length),
        ...(lacksApproval ? ['Under "review: all", every release needs an approval.'] : []),
        ...(lacksApproval ? unlocked : []).map(({ url }) => `${quoteAddress(url)} is not locked.`),
        ...(isStale ? ['Its approval is for other bytes.'] : []),
      ],
      waitingBuilds: isAlone
        ? archives.filter(({ facts }) => waiting.some((it) => it.facts.sha256 === facts?.sha256))
        : undefined,
      approvals: own,
    };
  };
}

/** A release of containers alone has no hash, so its approval goes by its version. */
export function approvalsOf(
  { version, archives }: Subject,
  approvals: readonly Approval[],
): Approval[] {
  const hashes = archives.flatMap(({ facts }) => facts?.sha256 ?? []);
  const isOwn = (it: Approval) => sameIgnoringCase(it.version, version);
  if (hashes.length === 0) return approvals.filter((it) => isOwn(it) && !it.sha256?.length);
  const matching = approvals.filter(({ sha256 = [] }) => sha256.some((it) => hashes.includes(it)));
  return matching.some(isOwn) ? matching.filter(isOwn) : matching;
}

function isOtherBuild({ facts: { extension: a } }: Verdict, { facts: { extension: b } }: Verdict) {
  return a.id === b.id && a.version === b.version && a.platform !== b.platform;
}

/** A reason that holds for only some of a release's archives says for which. */
function reasonsOf(waiting: readonly Verdict[], archiveCount: number): string[] {
  const labels = new Map<string, string[]>();
  for (const verdict of waiting) {
    const { id, platform } = verdict.facts.extension;
    for (const reason of causesOf(verdict))
      labels.set(reason, [...(labels.get(reason) ?? []), platform === UNIVERSAL ? id : platform]);
  }
  return [...labels].map(
    ([reason, where]) => `${reason}${where.length < archiveCount ? ` (${where.join(', ')})` : ''}.`,
  );
}

function causesOf({ facts, comparison }: Verdict): string[] {
  const listing = (lead: string, items: readonly string[] = []) =>
    items.length > 0 ? [`${lead} ${firstFew(items.map(quote), 5)}`] : [];
  const alarms = listing('It has the alarm', [
    ...new Set(facts.inspection?.alarms.map((it) => it.code)),
  ]);
  if (!comparison || !isRisky(comparison)) return alarms;
  const { baseline, capabilities, binaries, unread, dependencies, formerUploader } = comparison;
  const gains = baseline
    ? `Against ${baseline.version}, it gains`
    : 'With no release left to compare with, it brings';
  return [
    ...alarms,
    ...(capabilities.length > 0
      ? [
          `${gains} the ${capabilities.length > 1 ? 'capabilities' : 'capability'} ${capabilities.map(quote).join(', ')}`,
        ]
      : []),
    ...listing(`${gains} the binary`, binaries),
    ...listing(`${gains} the unread file`, unread),
    ...listing(`${gains} the dependency`, dependencies),
    ...(formerUploader === undefined
      ? []
      : [`Its uploader is ${quote(facts.uploader ?? '')}, and was ${quote(formerUploader)}`]),
  ];
}
