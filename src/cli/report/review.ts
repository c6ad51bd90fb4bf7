import type { WaitingRelease } from '../../curate/review.ts';
import type { ReleaseReview } from '../../model/review.ts';
import { approveCommand } from '../../inspect/markdown.ts';
import type { Point, Section } from '../../inspect/sections.ts';
import { visible } from '../../util/text.ts';
import { paintFor } from './paint.ts';

export function reviewLines(review: ReleaseReview, sections: readonly Section[]): string[] {
  const { id, version, reasons, approvals } = review;
  const paint = paintFor(process.stdout);
  const pointLines = ({ text, names = [], more, file, evidence = [] }: Point) => [
    `  ${text}${names.length > 0 ? ` ${names.join(', ')}` : ''}${more ? ` and ${more} more` : ''}${file ? `, in ${file}` : ''}`,
    ...evidence.map((it) => `    ${paint('dim', '|')} ${it}`),
  ];
  return [
    paint('bold', `${id} ${version}${reasons.length > 0 ? ' waits for review' : ''}`),
    ...reasons.map((it) => `  ${paint('yellow', visible(it))}`),
    ...approvals.map(({ by, at, note }) =>
      visible(`  Approved by ${by} at ${at}${note ? `: ${note}` : '.'}`),
    ),
    ...sections.flatMap(({ kind, title, points }) => [
      '',
      paint(kind === 'alarms' ? 'red' : 'bold', title),
      ...points.flatMap(pointLines),
    ]),
    ...(reasons.length > 0 ? ['', `To publish it, run "${approveCommand(review)}".`] : []),
  ];
}

export function waitingLines(waiting: readonly WaitingRelease[]): string[] {
  const paint = paintFor(process.stdout);
  return waiting.flatMap(({ id, version, reasons }) => [
    paint('bold', `${id}@${version}`),
    ...reasons.map((it) => `  ${visible(it)}`),
  ]);
}
