import type { ReleaseReview } from '../../model/review.ts';
import { code, fenced, folded, inline } from '../../util/markdown.ts';
import { count } from '../../util/text.ts';
import { labelOf, numberedLines, type Point } from './points.ts';
import { sectionsOf, type Section } from './sections.ts';

/** These are long, and are read only after the reasons above them. */
const FOLDED: readonly Section['kind'][] = ['changelog', 'manifest', 'uses', 'files'];

export function approveCommand({ id, version }: Pick<ReleaseReview, 'id' | 'version'>): string {
  return `pegboard approve ${id}@${version}`;
}

/**
 * One release under a third-level heading. Each fold is one item, so that a report which is cut between
 * items leaves none open. Without `hasFolds` only the places of the uses are named.
 */
export function reviewToMarkdown(
  review: ReleaseReview,
  sections: readonly Section[] = sectionsOf(review),
  hasFolds = true,
): string[] {
  const { id, version, reasons, approvals } = review;
  return [
    `### ${code(`${id} ${version}`)}`,
    ...(reasons.length > 0
      ? [
          '',
          ...reasons.map((it) => `- ${inline(it)}`),
          '',
          `To publish it: ${code(approveCommand(review))}`,
        ]
      : []),
    ...approvals.flatMap(({ by, at }) => ['', `Approved by ${code(by)} at ${code(at)}.`]),
    ...sections.flatMap(({ kind, title, points }) => {
      if (!FOLDED.includes(kind))
        return [
          '',
          `**${inline(title)}**`,
          '',
          ...points.map((it) => toItem(it, hasFolds ? 'folded' : 'named')),
        ];
      return hasFolds
        ? [
            '',
            folded(
              title,
              points.map((it) => toItem(it, 'open')),
            ),
          ]
        : [];
    }),
  ];
}

/** The sections to show for a waiting release. "What it can do" is left out if there is a baseline. */
export function newsOf(review: ReleaseReview): Section[] {
  return sectionsOf(review).filter(({ kind }) => kind !== 'abilities' || !review.changes);
}

function toItem(point: Point, shows: 'open' | 'folded' | 'named'): string {
  const { text, names = [], more, file, evidence = [], uses = [], moreUses = 0 } = point;
  const listed = names.length > 0 ? ` ${names.map(code).join(', ')}` : '';
  const where = shows === 'named' && uses[0] ? labelOf(uses[0]) : file;
  const places = uses.flatMap((it) => [code(labelOf(it)), '', fenced(numberedLines(it)), '']);
  const summary = `The code at ${count(uses.length, 'place')}${moreUses ? ` of ${uses.length + moreUses}` : ''}`;
  const below = [
    ...(evidence.length > 1 ? ['', fenced(evidence)] : evidence.map((it) => `- ${code(it)}`)),
    ...(uses.length === 0 || shows === 'named'
      ? []
      : ['', ...(shows === 'open' ? places : [folded(summary, places), ''])]),
  ];
  return [
    `- ${inline(text)}${listed}${more ? ` and ${more} more` : ''}${where ? `, in ${code(where)}` : ''}`,
    ...below.map((it) => it.replace(/^(?=.)/gm, '  ')),
  ].join('\n');
}

export function waitingToMarkdown(
  release: Pick<ReleaseReview, 'id' | 'version' | 'reasons'>,
): string {
  return `- ${code(approveCommand(release))}: ${inline(release.reasons.join(' '))}`;
}
