import type { ReleaseReview } from '../model/review.ts';
import { code, inline } from '../util/markdown.ts';
import { sectionsOf, type Point, type Section } from './sections.ts';

export function approveCommand({ id, version }: Pick<ReleaseReview, 'id' | 'version'>): string {
  return `pegboard approve ${id}@${version}`;
}

/** One release under a third-level heading. */
export function reviewToMarkdown(
  review: ReleaseReview,
  sections: readonly Section[] = sectionsOf(review),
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
    ...sections.flatMap(({ title, points }) => [
      '',
      `**${inline(title)}**`,
      '',
      ...points.flatMap(pointLines),
    ]),
  ];
}

/** The sections to show for a waiting release. "What it can do" is left out if there is a baseline. */
export function newsOf(review: ReleaseReview): Section[] {
  return sectionsOf(review).filter(({ kind }) => kind !== 'abilities' || !review.changes);
}

function pointLines({ text, names = [], more, file, evidence = [] }: Point): string[] {
  const listed = names.length > 0 ? ` ${names.map(code).join(', ')}` : '';
  return [
    `- ${inline(text)}${listed}${more ? ` and ${more} more` : ''}${file ? `, in ${code(file)}` : ''}`,
    ...evidence.map((it) => `  - ${code(it)}`),
  ];
}

export function waitingToMarkdown(
  release: Pick<ReleaseReview, 'id' | 'version' | 'reasons'>,
): string {
  return `- ${code(approveCommand(release))}: ${inline(release.reasons.join(' '))}`;
}
