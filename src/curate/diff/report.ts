// What a change does for editors, as Markdown. For the nightly proposal, the refresh's findings join it.
import { REASONS } from '../../decide/reasons.ts';
import { reviewToMarkdown } from '../../inspect/report/markdown.ts';
import { caveatOf, sectionsOf } from '../../inspect/report/sections.ts';
import type { ReleaseReview } from '../../model/review.ts';
import type { RefreshResult } from '../../refresh/options.ts';
import { layOut, type MarkdownReport } from '../../refresh/report/layout.ts';
import { otherSections, urgentSections } from '../../refresh/report/markdown.ts';
import { groupBy } from '../../util/collections.ts';
import { code, inline } from '../../util/markdown.ts';
import { compareText, grouped } from '../../util/text.ts';
import type { RegistryDiff, ReleaseChange } from './diff.ts';
import type { DiffState } from './states.ts';

const NO_REFRESH: RefreshResult = { outcomes: [], problems: [], downloads: 0 };

/** With more new plug-ins than this, the code around their findings would crowd out the rest of the report. */
const MOST_WITH_CODE = 3;

const HEADINGS: Record<DiffState, string> = {
  blocked: 'Blocked',
  absent: 'No longer in the registry',
  published: 'Published',
  'held-back': 'Held back',
  waiting: 'Waiting with what needs them',
};

export function isNewAdvisory({ from, reason }: ReleaseChange): boolean {
  return reason === 'advisory' && (from === 'published' || from === 'held-back');
}

/** `3 published, 1 waiting`. */
export function summarizeChanges(changes: readonly ReleaseChange[]): string {
  const counts = [...groupBy(changes, (it) => it.to)].sort(([a], [b]) => compareText(b, a));
  return counts
    .map(
      ([to, same]) =>
        `${grouped(same.length)} ${to === 'absent' ? 'removed' : to.replace('-', ' ')}`,
    )
    .join(', ');
}

/** What became of a release, to follow its id and version. */
export function describeChange({ from, to, reason, platforms, approvedBy }: ReleaseChange): string {
  const was =
    from === to
      ? 'its archives have changed'
      : from === 'absent'
        ? 'new'
        : `was ${from.replace('-', ' ')}`;
  return `${platforms ? `for ${platforms.join(', ')}, ` : ''}${was}${approvedBy ? `; approved by ${approvedBy.join(' and ')}` : ''}${reason && reason !== 'blocked' ? `; ${REASONS[reason].meaning}` : ''}`;
}

/** @internal */
export const ADVISED = 'Blocked by an advisory';

/** @internal */
export function toDiffReport(
  { changes, waiting, added }: RegistryDiff,
  refreshed = NO_REFRESH,
): MarkdownReport {
  const line = (it: ReleaseChange) =>
    `- ${code(`${it.id} ${it.version}`)}: ${inline(describeChange(it))}`;
  const nameOf = (it: Pick<ReleaseReview, 'id' | 'version'>) => `${it.id} ${it.version}`;

  const explained = new Set(waiting.map(nameOf));
  const others = changes.filter(
    (it) => it.reason !== 'advisory' && !(it.to === 'waiting' && explained.has(nameOf(it))),
  );
  const urgent = urgentSections(refreshed);
  const { Failures = [], ...ofRefresh } = otherSections(refreshed);

  return {
    title: 'What changes for editors',
    lead:
      changes.length > 0
        ? `Releases: ${summarizeChanges(changes)}.`
        : 'Editors get the same as before.',
    urgent: {
      ...urgent,
      [ADVISED]: [
        ...changes.filter((it) => it.reason === 'advisory').map(line),
        ...(urgent[ADVISED] ?? []),
      ],
    },
    waiting,
    rest: {
      Failures,
      ...Object.fromEntries(
        Object.entries(HEADINGS).map(([to, heading]) => [
          heading,
          others.filter((it) => it.to === to).map(line),
        ]),
      ),
      'What the new plug-ins can do': added.flatMap((it) => [
        ...reviewToMarkdown(
          it,
          sectionsOf({ ...it, changes: null }),
          added.length <= MOST_WITH_CODE,
        ),
        '',
        caveatOf(it),
        '',
      ]),
      ...ofRefresh,
    },
  };
}

/** The Markdown of `diff --format markdown`. */
export function diffReport(found: RegistryDiff): string {
  return layOut(toDiffReport(found), { whole: `Run ${code('pegboard diff')} for all of it.` });
}
