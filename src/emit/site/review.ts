import { compare, nearestBuild, traitsOf } from '../../inspect/compare.ts';
import { describeRelease } from '../../inspect/report/describe.ts';
import { caveatOf, sectionsOf } from '../../inspect/report/sections.ts';
import { manifestOf } from '../../cache/contributions.ts';
import { manifestChanges } from '../../inspect/manifest-changes.ts';
import { mainArchiveOf } from '../../model/archives.ts';
import type { ReleaseChanges, ReleaseReview } from '../../model/review.ts';
import { pluginId } from '../../model/ids.ts';
import type { Release } from '../../model/release.ts';
import type { ShownReview, WaitingReview } from '../../site/plugin-view.ts';
import { visible } from '../../util/text.ts';

const LIST_LENGTH = 12;

/** Anyone may download the archive, so a page does not say that it has a secret, nor list the file or the string. */
const isSecret = ({ code }: { code: string }) => code === 'secret';

/** Why a release waits, with the evidence that its pull request has. */
export function waitingReviewOf(review: ReleaseReview): WaitingReview | undefined {
  if (review.alarms.some(isSecret)) return undefined;
  const sections = sectionsOf(review, LIST_LENGTH);
  return { reasons: review.reasons.map(visible), sections, caveat: caveatOf(review) };
}

/** Against the release below it on the site, which is what a visitor would update from. */
export function reviewOf(release: Release, releases: readonly Release[]): ShownReview | undefined {
  const inspectedIn = ({ archives }: Release) =>
    archives.flatMap(({ facts }) => (facts?.inspection ? facts : []));
  const [own, { version, approvals = [] }] = [inspectedIn(release), release];
  if (own.length === 0 && approvals.length === 0) return undefined;
  const others = releases
    .filter((it) => it !== release)
    .flatMap(inspectedIn)
    .map(traitsOf);
  const hasSecret = own.some((it) => it.inspection?.alarms.some(isSecret));
  const builds = own.map((facts) => {
    const baseline = nearestBuild(traitsOf(facts), others, -1);
    const comparison = baseline ? compare(traitsOf(facts), baseline) : facts.comparison;
    return { facts, comparison, recorded: hasSecret ? undefined : release.difference };
  });
  const review = describeRelease(
    { id: pluginId(release), version, reasons: [], approvals },
    builds,
  );

  const alarms = review.alarms.filter((it) => !isSecret(it));
  const changes = review.changes && withManifest(review.changes, release, releases);
  const sections = sectionsOf({ ...review, alarms, changes }, LIST_LENGTH);
  const isUnchanged = !sections.some(({ kind }) => kind === 'changes');
  return {
    sections,
    unchangedSince: isUnchanged ? (review.changes?.since ?? undefined) : undefined,
    caveat:
      caveatOf(review) +
      (own.length > 0 && own.length < release.archives.length
        ? ' Some of its archives have not been read.'
        : ''),
  };
}

/** Only a release that had to wait has its difference on record. For the others, the two manifests are at hand. */
function withManifest(
  changes: ReleaseChanges,
  release: Release,
  releases: readonly Release[],
): ReleaseChanges {
  const baseline = releases.find((it) => it.version === changes.since);
  const [was, is] = [baseline, release].map((it) => it && manifestOf(mainArchiveOf(it)));
  if (changes.recordedSince !== undefined || !was || !is) return changes;
  const manifest = manifestChanges(was, is);
  return { ...changes, manifest, counts: { ...changes.counts, manifest: manifest.length } };
}
