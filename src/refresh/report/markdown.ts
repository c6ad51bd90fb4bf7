import { newsOf, reviewToMarkdown, waitingToMarkdown } from '../../inspect/markdown.ts';
import { hasErrors, type Problem } from '../../model/problem.ts';
import type { ReleaseReview } from '../../model/review.ts';
import { code, inline } from '../../util/markdown.ts';
import { count } from '../../util/text.ts';
import type { RefreshResult } from '../options.ts';
import type { Outcome } from '../outcome.ts';

/** GitHub refuses the body of a pull request beyond 65,536 characters. */
const MAX_LENGTH = 60_000;
/** So that what waits leaves room for the failures. */
const MAX_EVIDENCE_LENGTH = 35_000;
const ALARMS = ['changed-bytes', 'changed-id'];

export function summarize({ outcomes = [], downloads }: RefreshResult): string {
  const changed = outcomes.filter((outcome) => outcome.isChanged).length;
  const failed = outcomes.filter((outcome) => hasErrors(outcome.problems)).length;
  const waiting = outcomes.flatMap((outcome) => outcome.waiting).length;
  return `${count(outcomes.length, 'plug-in')} checked, ${changed} changed, ${failed} failed, ${count(downloads, 'archive')} downloaded${waiting > 0 ? `, ${count(waiting, 'release')} waiting for review` : ''}`;
}

/** The description of a pull request: what needs a person first, then the rest. */
export function toMarkdown(result: RefreshResult): string {
  const { outcomes, problems } = result;
  const all = outcomes ?? [];
  const isAlarm = ({ code, severity }: Problem) => ALARMS.includes(code) && severity === 'error';
  const isRefusal = ({ code }: Problem) => code === 'policy-violation' && outcomes !== undefined;
  const others = problems.filter((it) => !isAlarm(it) && !isRefusal(it) && it.code !== 'advisory');
  const alarms = (code: string) =>
    problems.filter((it) => isAlarm(it) && it.code === code).flatMap(problemLines);
  const notes = (kind: string) =>
    grouped(all, (it) => it.notes.filter((note) => note.kind === kind).map(({ text }) => [text]));
  const sections = Object.entries({
    'Waiting for your review': waitingLines(all.flatMap(({ waiting }) => waiting)),
    'Blocked by an advisory': problems.filter((it) => it.code === 'advisory').flatMap(problemLines),
    'Alarm: locked bytes have changed': alarms('changed-bytes'),
    'Alarm: a source delivers another extension': alarms('changed-id'),
    Failures: others.filter((it) => it.severity === 'error').flatMap(problemLines),
    'Refused by the policy': problems.filter(isRefusal).flatMap(problemLines),
    'To review': grouped(all, ({ changes }) =>
      changes
        .filter(({ review }) => review.length > 0)
        .map(({ text, review }) => [text, ...review]),
    ),
    Warnings: others.filter((it) => it.severity === 'warning').flatMap(problemLines),
    Updates: grouped(all, ({ changes }) => changes.map(({ text }) => [text])),
    Advisories: (result.advisories ?? []).map((it) => `- ${inline(it)}`),
    Waiting: notes('waiting'),
    'Passed over': notes('passed-over'),
    'Newer image tags': notes('newer-tags'),
  }).flatMap(([title, lines]) => (lines.length > 0 ? ['', `## ${title}`, '', ...lines] : []));

  const lead = outcomes
    ? `${summarize(result)}.`
    : 'The registry has errors, so no source was asked.';
  const lines = [
    '# Plug-in refresh',
    '',
    lead,
    ...(sections.length > 0 ? sections : ['', 'Nothing has changed.']),
  ];
  let length = 0;
  const shown = lines.filter((line) => (length += line.length + 1) <= MAX_LENGTH);
  const rest = lines.length - shown.length;
  return [
    ...shown,
    ...(rest > 0
      ? ['', `${count(rest, 'more line')} did not fit. The lock files have every change.`]
      : []),
    '',
  ].join('\n');
}

/** Alarms first. Those for whose evidence there is no room get one line each. */
function waitingLines(waiting: readonly ReleaseReview[]): string[] {
  if (waiting.length === 0) return [];
  const [whole, short]: [string[], string[]] = [[], []];
  let length = 0;
  for (const review of waiting.toSorted(
    (a, b) => Math.sign(b.alarms.length) - Math.sign(a.alarms.length),
  )) {
    const lines = ['', ...reviewToMarkdown(review, newsOf(review))];
    length += lines.join('\n').length;
    if (length <= MAX_EVIDENCE_LENGTH) whole.push(...lines);
    else short.push(waitingToMarkdown(review));
  }
  return [
    `Editors get none of these until it is approved, whether or not this is merged. ${code('pegboard review ID@VERSION')} shows more.`,
    ...whole,
    ...(short.length > 0 ? ['', '### More releases', '', ...short] : []),
  ];
}

/** A list of plug-ins, each with its items, and each item with its details. */
function grouped(
  outcomes: readonly Outcome[],
  itemsOf: (outcome: Outcome) => string[][],
): string[] {
  return outcomes.flatMap((outcome) => {
    const lines = itemsOf(outcome).flatMap(([text = '', ...details]) => [
      `  - ${inline(text)}`,
      ...details.map((detail) => `    - ${inline(detail)}`),
    ]);
    return lines.length > 0 ? [`- **${code(outcome.id)}**`, ...lines] : [];
  });
}

function problemLines({ file, line, message, fix }: Problem): string[] {
  return [`- ${inline(message)}`, `  - In ${code(`${file}:${line}`)}. ${inline(fix)}`];
}
