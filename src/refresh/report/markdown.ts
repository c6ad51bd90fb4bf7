import { hasErrors, type Problem } from '../../model/problem.ts';
import { code, inline } from '../../util/markdown.ts';
import { count } from '../../util/text.ts';
import type { RefreshResult } from '../options.ts';
import type { Outcome } from '../outcome.ts';
import { layOut, type ReportSections } from './layout.ts';

const ALARMS = ['changed-bytes', 'changed-id'];

export function summarize({ outcomes = [], downloads }: RefreshResult): string {
  const changed = outcomes.filter((outcome) => outcome.isChanged).length;
  const failed = outcomes.filter((outcome) => hasErrors(outcome.problems)).length;
  const waiting = outcomes.flatMap((outcome) => outcome.waiting).length;
  return `${count(outcomes.length, 'plug-in')} checked, ${changed} changed, ${failed} failed, ${count(downloads, 'archive')} downloaded${waiting > 0 ? `, ${count(waiting, 'release')} waiting for review` : ''}`;
}

/** The report of `refresh --report`. */
export function toMarkdown(result: RefreshResult): string {
  const lead = result.outcomes
    ? `${summarize(result)}.`
    : 'The registry has errors, so no source was asked.';
  const waiting = (result.outcomes ?? []).flatMap((it) => it.waiting);
  return layOut(
    {
      title: 'Plug-in refresh',
      lead,
      urgent: urgentSections(result),
      waiting,
      rest: otherSections(result),
    },
    { whole: 'The lock files have every change.' },
  );
}

const isAlarm = ({ code, severity }: Problem) => ALARMS.includes(code) && severity === 'error';

export function urgentSections({ problems }: Pick<RefreshResult, 'problems'>): ReportSections {
  const alarms = (code: string) =>
    problems.filter((it) => isAlarm(it) && it.code === code).flatMap(problemLines);
  return {
    'Blocked by an advisory': problems.filter((it) => it.code === 'advisory').flatMap(problemLines),
    'Alarm: locked bytes have changed': alarms('changed-bytes'),
    'Alarm: a source delivers another extension': alarms('changed-id'),
  };
}

export function otherSections({
  outcomes,
  problems,
  advisories = [],
}: RefreshResult): ReportSections {
  const all = outcomes ?? [];
  const isRefusal = ({ code }: Problem) => code === 'policy-violation' && outcomes !== undefined;
  const others = problems.filter((it) => !isAlarm(it) && !isRefusal(it) && it.code !== 'advisory');
  const notes = (kind: string) =>
    grouped(all, (it) => it.notes.filter((note) => note.kind === kind).map(({ text }) => [text]));
  return {
    Failures: others.filter((it) => it.severity === 'error').flatMap(problemLines),
    'Refused by the policy': problems.filter(isRefusal).flatMap(problemLines),
    'To review': grouped(all, ({ changes }) =>
      changes
        .filter(({ review }) => review.length > 0)
        .map(({ text, review }) => [text, ...review]),
    ),
    Warnings: others.filter((it) => it.severity === 'warning').flatMap(problemLines),
    Updates: grouped(all, ({ changes }) => changes.map(({ text }) => [text])),
    Advisories: advisories.map((it) => `- ${inline(it)}`),
    Waiting: notes('waiting'),
    'Passed over': notes('passed-over'),
    'Newer image tags': notes('newer-tags'),
  };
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
  return [
    `- ${inline(message)}`,
    `  - ${file === '.' ? '' : `In ${code(`${file}:${line}`)}. `}${inline(fix)}`,
  ];
}
