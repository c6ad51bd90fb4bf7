import type { WaitingRelease } from '../../curate/review.ts';
import { approveCommand } from '../../inspect/report/markdown.ts';
import { labelOf, numberedLines, type Point } from '../../inspect/report/points.ts';
import { sectionsOf, type Section } from '../../inspect/report/sections.ts';
import type { ReleaseReview } from '../../model/review.ts';
import { count, visible } from '../../util/text.ts';
import { paintFor } from './paint.ts';

export function reviewLines(review: ReleaseReview, sections: readonly Section[]): string[] {
  const { id, version, reasons, approvals } = review;
  const paint = paintFor(process.stdout);
  return [
    paint('bold', `${id} ${version}${reasons.length > 0 ? ' waits for review' : ''}`),
    ...reasons.map((it) => `  ${paint('yellow', visible(it))}`),
    ...approvals.map(({ by, at, note }) =>
      visible(`  Approved by ${by} at ${at}${note ? `: ${note}` : '.'}`),
    ),
    ...sections.flatMap(({ kind, title, points }) => [
      '',
      paint(kind === 'alarms' ? 'red' : 'bold', title),
      // For an update, the code of what it could do before would bury what is new.
      ...points.flatMap((it) => pointLines(it, kind !== 'abilities' || !review.changes)),
    ]),
    ...(reasons.length > 0 ? ['', `To publish it, run "${approveCommand(review)}".`] : []),
  ];
}

/** What a release that was just added can do. Nothing if it has no code. */
export function abilityLines(review: ReleaseReview): string[] {
  const paint = paintFor(process.stdout);
  const subject = `${review.id} ${review.version}`;
  const lines = sectionsOf({ ...review, changes: null }).flatMap(({ kind, points }) => [
    '',
    kind === 'alarms'
      ? paint('red', `Alarms in ${subject}`)
      : paint('bold', `What ${subject} can do`),
    ...points.flatMap((it) => pointLines(it, false)),
  ]);
  return lines.length > 0
    ? [...lines, '', `For the code, run "pegboard review ${review.id}@${review.version}".`]
    : [];
}

/** Without `showsCode`, only the place of the first use is named. */
function pointLines(point: Point, showsCode: boolean): string[] {
  const { text, names = [], more, file, evidence = [], uses = [], moreUses } = point;
  const paint = paintFor(process.stdout);
  const where = uses[0] && !showsCode ? labelOf(uses[0]) : file;
  return [
    `  ${text}${names.length > 0 ? ` ${names.join(', ')}` : ''}${more ? ` and ${more} more` : ''}${where ? `, in ${where}` : ''}`,
    ...evidence.map((it) => `    ${paint('dim', '|')} ${it}`),
    ...(showsCode ? uses : []).flatMap((use) => [
      `    ${labelOf(use)}`,
      ...numberedLines(use).map((it) => `    ${it.startsWith('>') ? it : paint('dim', it)}`),
    ]),
    ...(showsCode && moreUses ? [`    And ${count(moreUses, 'more place')}`] : []),
  ];
}

export function waitingLines(waiting: readonly WaitingRelease[]): string[] {
  const paint = paintFor(process.stdout);
  return waiting.flatMap(({ id, version, reasons }) => [
    paint('bold', `${id}@${version}`),
    ...reasons.map((it) => `  ${visible(it)}`),
  ]);
}
