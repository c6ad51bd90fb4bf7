// Fits a report into the description of a pull request or an issue, and says what did not fit.
import { code } from '../../util/markdown.ts';
import { newsOf, reviewToMarkdown, waitingToMarkdown } from '../../inspect/report/markdown.ts';
import type { ReleaseReview } from '../../model/review.ts';
import { count } from '../../util/text.ts';

/** The lines of Markdown under each heading. */
export type ReportSections = Readonly<Record<string, readonly string[]>>;

export interface MarkdownReport {
  readonly title: string;
  readonly lead: string;
  /** Advisories and alarms, which come before what waits. */
  readonly urgent: ReportSections;
  readonly waiting: readonly ReleaseReview[];
  readonly rest: ReportSections;
}

interface Room {
  /** In characters. GitHub refuses a description beyond 65,536. */
  readonly limit?: number;
  /** A sentence on where to read what is cut. */
  readonly whole: string;
}

/** The part of the room that evidence may take, so that the failures below it still fit. */
const EVIDENCE_SHARE = 0.6;

export function layOut(
  { title, lead, urgent, waiting, rest }: MarkdownReport,
  { limit = 60_000, whole }: Room,
): string {
  const lengthOf = (lines: readonly string[]) =>
    lines.reduce((sum, line) => sum + line.length + 1, 0);
  const ordered = waiting.toSorted(
    (a, b) => Math.sign(b.alarms.length) - Math.sign(a.alarms.length),
  );
  // Every release gets its line before any gets its evidence.
  let spare =
    limit * EVIDENCE_SHARE -
    lengthOf([...Object.values(urgent).flat(), ...ordered.map(waitingToMarkdown)]);
  const [long, short]: [string[], string[]] = [[], []];
  let abridged = 0;
  for (const review of ordered) {
    const [full = [], brief = []] = [true, false].map((hasFolds) => [
      '',
      ...reviewToMarkdown(review, newsOf(review), hasFolds),
    ]);
    const extraOf = (lines: readonly string[]) =>
      lengthOf(lines) - lengthOf([waitingToMarkdown(review)]);
    const lines = [full, brief].find((it) => extraOf(it) <= spare);
    if (lines) long.push(...lines);
    else short.push(waitingToMarkdown(review));
    if (lines !== full) abridged++;
    spare -= lines ? extraOf(lines) : 0;
  }
  const waitingLines = [
    `Editors get none of these until it is approved. ${code('pegboard review ID@VERSION')} shows more.`,
    ...long,
    ...(short.length > 0 ? ['', '### More releases', '', ...short] : []),
  ];

  const sections = Object.entries({
    ...urgent,
    'Waiting for your review': waiting.length > 0 ? waitingLines : [],
    ...rest,
  }).filter(([, lines]) => lines.length > 0);
  const shown = [
    `# ${title}`,
    '',
    lead,
    ...(sections.length > 0 ? [] : ['', 'Nothing has changed.']),
  ];
  const cut = abridged > 0 ? [`the evidence for ${count(abridged, 'release')}`] : [];
  let length = lengthOf(shown);
  for (const [heading, lines] of sections) {
    const head = ['', `## ${heading}`, ''];
    length += lengthOf(head);
    const fitting = lines.filter((line) => (length += line.length + 1) <= limit);
    if (fitting.length > 0) shown.push([...head, ...fitting].join('\n'));
    if (fitting.length < lines.length)
      cut.push(`${count(lines.length - fitting.length, 'line')} under "${heading}"`);
  }
  return [
    ...shown,
    ...(cut.length > 0 ? ['', `This did not fit: ${cut.join(', ')}. ${whole}`] : []),
    '',
  ].join('\n');
}
