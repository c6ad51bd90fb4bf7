import { compare, nearestBuild, traitsOf } from '../../inspect/compare.ts';
import { describeRelease } from '../../inspect/describe.ts';
import { caveatOf, sectionsOf } from '../../inspect/sections.ts';
import { pluginId } from '../../model/ids.ts';
import type { Release } from '../../model/release.ts';
import type { ShownReview } from '../../site/page.ts';

const LIST_LENGTH = 30;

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
  const builds = own.map((facts) => {
    const baseline = nearestBuild(traitsOf(facts), others, -1);
    return { facts, comparison: baseline ? compare(traitsOf(facts), baseline) : facts.comparison };
  });
  const review = describeRelease(
    { id: pluginId(release), version, reasons: [], approvals },
    builds,
  );
  // Anyone may download the archive, so the page does not say that it has a secret, or where.
  const alarms = review.alarms.filter(({ code }) => code !== 'secret');
  const sections = sectionsOf({ ...review, alarms }, LIST_LENGTH);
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
