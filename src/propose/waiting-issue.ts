import { code } from '../util/markdown.ts';
import type { Forge, Issue } from '../forge/forge.ts';
import type { ReleaseReview } from '../model/review.ts';
import { layOut } from '../refresh/report/layout.ts';

const TITLE = 'Releases that wait for review';
/** Invisible in the issue. People may change its title. */
const MARK = '<!-- pegboard: waiting -->';

/** Keeps one open issue with these releases, and none if there are none. It gives that issue's address. */
export async function showWaiting(
  forge: Forge,
  waiting: readonly ReleaseReview[],
): Promise<string | undefined> {
  let issue: Issue | undefined;
  for await (const it of forge.openIssues()) if (it.body.startsWith(MARK)) issue = it;
  if (waiting.length === 0) {
    if (issue) await forge.closeIssue(issue);
    return undefined;
  }
  const lead = `Approve or block each of these on the default branch. The nightly run rewrites this text, and closes the issue when nothing waits.`;
  const whole = `Run ${code('pegboard review')} for all of it.`;
  const body = `${MARK}\n${layOut({ title: TITLE, lead, urgent: {}, waiting, rest: {} }, { whole })}`;
  if (!issue) return (await forge.openIssue({ title: TITLE, body })).url;
  if (!isSameText(issue.body, body)) await forge.updateIssue(issue, { title: issue.title, body });
  return issue.url;
}

/** Forges trim a text, and their editors change its line ends. */
export function isSameText(a: string, b: string): boolean {
  return a.replaceAll('\r', '').trim() === b.replaceAll('\r', '').trim();
}
