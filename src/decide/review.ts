// Where a release stands in the review, from the verdicts on its archives.
import { isRisky, traitsOf } from '../inspect/compare.ts';
import type { Examined } from '../inspect/report/describe.ts';
import type { Archive, ArchiveFacts } from '../model/archives.ts';
import { pluginKey } from '../model/ids.ts';
import { UNIVERSAL } from '../model/platforms.ts';
import type { Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { INSPECTION_RULES } from '../model/schemas/inspection.ts';
import type { Extension } from '../model/schemas/lock.ts';
import type { Approval } from '../model/schemas/reviews.ts';
import { groupBy, without } from '../util/collections.ts';
import { firstFew, quote, quoteAddress, sameIgnoringCase } from '../util/text.ts';
import { Verdicts, type Verdict } from './verdicts.ts';

export interface ReviewStatus {
  /** Why the release, or some of its builds, wait. Empty if nothing does. */
  readonly reasons: readonly string[];
  /** Set if only these builds wait. */
  readonly waitingBuilds?: readonly Archive[];
  /** The approvals that name the hashes of the release's archives. */
  readonly approvals: readonly Approval[];
}

export function reviewStatusFinder(
  { review, approvals }: Registry,
  verdicts: Verdicts,
): (release: Release) => ReviewStatus {
  /** A release's approvals. They follow its hashes into a renamed plug-in, unless it has containers, which have none. */
  function approvalsOf(release: Release): Approval[] {
    const isOfVersion = (it: Approval) => sameIgnoringCase(it.version, release.version);
    const builds = release.archives.flatMap(({ facts }) =>
      facts ? { id: facts.extension.id.toLowerCase(), sha256: facts.sha256 } : [],
    );
    if (builds.length === 0)
      return (approvals.get(pluginKey(release)) ?? []).filter(
        (it) => isOfVersion(it) && !it.sha256?.length,
      );
    const hasContainers = release.containers.length + release.initContainers.length > 0;
    const found = builds.map(verdicts.approvalsOf).flatMap((all) => {
      const own = all.filter(({ key }) => key === pluginKey(release));
      return own.length > 0 || hasContainers ? own : all;
    });
    const matching = [...new Set(found.map((it) => it.approval))];
    return matching.some(isOfVersion) ? matching.filter(isOfVersion) : matching;
  }

  return (release) => {
    const own = approvalsOf(release);
    if (review === 'none') return { reasons: [], approvals: own };
    const read = release.archives.flatMap((archive) => {
      if (!archive.facts) return [];
      const verdict = verdicts.of(archive.facts.sha256);
      const waits =
        verdict?.waits ?? (review === 'all' && !verdicts.isApproved(traitsOf(archive.facts)));
      return { archive, ...archive.facts.extension, verdict, waits };
    });
    const waiting = read.filter((it) => it.waits);
    const lacksApproval = review === 'all' && (own.length === 0 || waiting.length > 0);
    const isStale =
      waiting.length > 0 &&
      approvals
        .get(pluginKey(release))
        ?.some((it) => sameIgnoringCase(it.version, release.version));
    const hasPassedSibling = ({ id, version, platform }: Extension) =>
      read.some(
        (it) => !it.waits && it.id === id && it.version === version && it.platform !== platform,
      );
    const unlocked = lacksApproval ? release.archives.filter(({ facts }) => !facts) : [];
    return {
      reasons: [
        ...reasonsOf(
          waiting.flatMap((it) => it.verdict ?? []),
          read.length,
        ),
        ...(review === 'strict' && waiting.some((it) => it.verdict?.comparison?.isFirst)
          ? ['Under "review: strict", an extension needs an approval before editors first get it.']
          : []),
        ...(lacksApproval ? ['Under "review: all", every release needs an approval.'] : []),
        ...unlocked.map(({ url }) => `${quoteAddress(url)} is not locked.`),
        ...(isStale ? ['Its approval is for other bytes.'] : []),
      ],
      waitingBuilds:
        waiting.length > 0 && waiting.every(hasPassedSibling)
          ? waiting.map((it) => it.archive)
          : undefined,
      approvals: own,
    };
  };
}

/** An archive with what the review has on it, for `describeRelease`. */
export function examine(facts: ArchiveFacts, verdicts: Verdicts | undefined): Examined {
  const { comparison, record, alarms = [] } = verdicts?.of(facts.sha256) ?? {};
  const since = record?.comparison?.baseline?.version;
  const recorded =
    record?.difference && since !== undefined ? { ...record.difference, since } : undefined;
  return { facts, comparison, recorded, covered: without(record?.alarms ?? [], alarms) };
}

export function hashesOf({ archives }: Release): string[] {
  return [...new Set(archives.flatMap(({ facts }) => facts?.sha256 ?? []))];
}

/** The reasons to wait, as sentences. A reason that applies to only some archives names their platforms or ids. */
function reasonsOf(waiting: readonly Verdict[], archiveCount: number): string[] {
  const causes = waiting.flatMap((verdict) => {
    const { record, sibling } = verdict;
    const isSiblingGone = sibling && !waiting.some((it) => it.record === sibling);
    return (
      isSiblingGone
        ? [`It came with a ${sibling.platform} build that was never approved`]
        : causesOf(verdict)
    ).map((text) => ({ text, where: record.platform === UNIVERSAL ? record.id : record.platform }));
  });
  return [...groupBy(causes, (it) => it.text)].map(
    ([text, same]) =>
      `${text}${same.length < archiveCount ? ` (${same.map((it) => it.where).join(', ')})` : ''}.`,
  );
}

function causesOf({ record, comparison, alarms: raised }: Verdict): string[] {
  const listing = (lead: string, items: readonly string[], most = 5) =>
    items.length > 0 ? [`${lead} ${firstFew(items.map(quote), most)}`] : [];
  const alarms = listing(
    `${record.rules < INSPECTION_RULES ? 'By older rules, it' : 'It'} has the alarm`,
    [...new Set(raised.map((it) => it.code))],
  );
  if (!comparison || !isRisky(comparison)) return alarms;
  const { powers, commands, libraries } = comparison;
  const { baseline, capabilities, binaries, unread, dependencies, formerUploader } = comparison;
  const gains = baseline
    ? `Against ${baseline.version}, it gains`
    : 'With no release left to compare with, it brings';
  return [
    ...alarms,
    ...listing(
      `${gains} the ${capabilities.length > 1 ? 'capabilities' : 'capability'}`,
      capabilities,
      Infinity,
    ),
    ...listing(`${gains} in its manifest the`, powers),
    ...listing(`${gains} the command`, commands),
    ...listing('It has other code under the same version in the library', libraries),
    ...listing(`${gains} the binary`, binaries),
    ...listing(`${gains} the unread file`, unread),
    ...listing(`${gains} the dependency`, dependencies),
    ...(formerUploader === undefined
      ? []
      : [`Its uploader is ${quote(record.uploader ?? '')}, and was ${quote(formerUploader)}`]),
  ];
}
