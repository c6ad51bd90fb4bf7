// What a change does for editors, as Markdown. For the nightly proposal, the refresh's findings join it.
import { REASONS } from '../../decide/reasons.ts';
import { describeRollout } from '../../decide/rollout.ts';
import { reviewToMarkdown } from '../../inspect/report/markdown.ts';
import { caveatOf, sectionsOf } from '../../inspect/report/sections.ts';
import type { ReleaseReview } from '../../model/review.ts';
import type { RefreshResult } from '../../refresh/options.ts';
import { layOut, type MarkdownReport } from '../../refresh/report/layout.ts';
import { otherSections, urgentSections } from '../../refresh/report/markdown.ts';
import { groupBy } from '../../util/collections.ts';
import { code, inline } from '../../util/markdown.ts';
import { compareText, grouped } from '../../util/text.ts';
import { describeAccess } from './access.ts';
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

/** A whole diff in one sentence. */
export function leadOf({ changes, access = [] }: Pick<RegistryDiff, 'changes' | 'access'>): string {
  if (changes.length > 0) return `Releases: ${summarizeChanges(changes)}.`;
  return access.length > 0 ? 'No release changes its state.' : 'Editors get the same as before.';
}

/** What became of a release, to follow its id and version. */
export function describeChange({
  from,
  to,
  reason,
  platforms,
  approvedBy,
  rollout,
  formerGroups,
}: ReleaseChange): string {
  const taken = formerGroups && `taken from ${formerGroups.join(' and ')}`;
  const kept = taken ?? (rollout ? undefined : 'its archives have changed');
  const was = from === to ? kept : from === 'absent' ? 'new' : `was ${from.replace('-', ' ')}`;
  const parts = [
    was,
    approvedBy && `approved by ${approvedBy.join(' and ')}`,
    rollout ? describeRollout(rollout) : reason && reason !== 'blocked' && REASONS[reason].meaning,
  ];
  return `${platforms ? `for ${platforms.join(', ')}, ` : ''}${parts.filter(Boolean).join('; ')}`;
}

/** @internal */
export const ADVISED = 'Blocked by an advisory';

/** @internal */
export function toDiffReport(
  { changes, waiting, added, access = [] }: RegistryDiff,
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
    lead: leadOf({ changes, access }),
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
      'Who gets what': access.map((it) => `- ${code(it.id)}: ${inline(describeAccess(it))}`),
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
