// One attempt to bring the proposal's branch and pull request up to date.
import { compareStates, type ReleaseChange } from '../curate/diff/diff.ts';
import { ADVISED, isNewAdvisory, toDiffReport } from '../curate/diff/report.ts';
import { statesInFolder, type RegistryStates } from '../curate/diff/states.ts';
import type { Forge, PullRequest } from '../forge/forge.ts';
import { GitRemote } from '../git/remote.ts';
import { GitRepository } from '../git/repository.ts';
import { attempt, Fault } from '../model/fault.ts';
import { splitPluginId, toDottedId } from '../model/ids.ts';
import { lockPath } from '../model/lock.ts';
import { UsageError, wholeFile, type Problem } from '../model/problem.ts';
import type { RefreshResult } from '../refresh/options.ts';
import { layOut, type MarkdownReport } from '../refresh/report/layout.ts';
import { code } from '../util/markdown.ts';
import { firstFew, quote, quoteAddress, shorten } from '../util/text.ts';
import {
  BRANCH,
  commitPlan,
  gives,
  planBranch,
  SUBJECT,
  type BranchPlan,
  type Tips,
} from './branch.ts';
import { isSameText } from './waiting-issue.ts';

/** What became of the pull request. `declined` means that a person has closed it, and nothing is new since. */
export type ProposalOutcome =
  'none' | 'opened' | 'updated' | 'unchanged' | 'declined' | 'closed' | 'merged';

export interface ProposalContext {
  readonly git: GitRepository;
  readonly remote: GitRemote;
  readonly forge: Forge;
  readonly refreshed: RefreshResult;
  /** False after a refresh of only some plug-ins, or none. */
  readonly askedAll: boolean;
  readonly merges: boolean;
  readonly jobUrl?: string;
}

export interface BranchState {
  readonly outcome: ProposalOutcome;
  readonly pull?: PullRequest;
  /** The branch's last commit, if it is there. */
  readonly commit?: string;
  readonly plan: BranchPlan;
  readonly report: MarkdownReport;
  readonly changes: readonly ReleaseChange[];
  /** The registry on the default branch, and as it would be after the merge. */
  readonly before: RegistryStates;
  readonly states: RegistryStates;
}

/** The errors after which a source, a list or a shard may have more than the refresh has seen. */
const UNANSWERED = ['source-failed', 'private-address', 'missing-part'];

/** Gives nothing if someone pushed to the branch meanwhile. Nothing has been changed then. */
export async function updateProposal(context: ProposalContext): Promise<BranchState | undefined> {
  const { git, remote, forge, refreshed, merges } = context;
  const target = await forge.defaultBranch();
  const last = await forge.findPull(BRANCH);
  const open = last?.state === 'open' ? last : undefined;
  const { tips, lastCommit } = await fetchTips(context, target, last);
  const plan = await planBranch(git, tips, context.askedAll ? answeredBy(refreshed) : () => false);
  const isSame = (await git.changes(tips.base, plan.tree)).size === 0;
  const { found, before, states } = await git.withFolderAt(plan.tree, async (folder) => {
    const states = await statesInFolder(folder);
    const before = isSame ? states : await git.withFolderAt(tips.base, statesInFolder);
    return { before, states, found: await compareStates(before, states) };
  });
  const problems = [
    ...conflictsOf(plan),
    ...states.errors.filter(() => refreshed.outcomes),
    ...refreshed.problems,
  ];
  const isConflict = plan.conflicts.length > 0;
  const whole = toDiffReport(found, { ...refreshed, problems });
  const report = isConflict ? afterConflict(whole) : whole;
  const state = {
    plan,
    report,
    before,
    states,
    changes: found.changes,
    pull: open,
    commit: tips.branch,
  };

  if (isSame && !isConflict) {
    // The branch goes first: if this run ends between the two, the closing must not look like a person's.
    if (tips.branch && !plan.hasPeople && !(await remote.push(BRANCH, undefined, tips.branch)))
      return undefined;
    if (open) await close(forge, open);
    return { ...state, outcome: open ? 'closed' : 'none' };
  }

  // A branch's rules may let only a branch that is up to date merge.
  const isBehind =
    merges &&
    !plan.hasPeople &&
    open &&
    !(await git.isAncestor(tips.base, tips.branch ?? tips.base));
  const pushes = !isConflict && (Boolean(isBehind) || !(await gives(git, tips, plan.tree)));
  const commit = pushes ? await commitPlan(git, tips, plan) : tips.branch;
  if (pushes && !(await remote.push(BRANCH, commit, tips.branch))) return undefined;
  if (last?.state === 'closed' && lastCommit === commit)
    return { ...state, pull: last, outcome: 'declined' };

  const rest = context.jobUrl
    ? `[The run](${context.jobUrl}) has all of it.`
    : `On this branch, ${code(`pegboard diff --since ${target}`)} shows every change.`;
  const text = {
    title: titleFor(found.changes, isConflict),
    body: layOut(report, { whole: rest }),
  };
  if (!open)
    return {
      ...state,
      commit,
      outcome: 'opened',
      pull: await forge.openPull(BRANCH, target, text),
    };
  if (open.title !== text.title || !isSameText(open.body, text.body) || open.base !== target)
    await forge.updatePull(open, { ...text, ...(open.base !== target && { base: target }) });
  return { ...state, commit, outcome: pushes ? 'updated' : 'unchanged' };
}

async function fetchTips(
  { git, remote }: ProposalContext,
  target: string,
  last: PullRequest | undefined,
) {
  const [baseRef, branchRef] = [`refs/heads/${target}`, `refs/heads/${BRANCH}`];
  const refs = await remote.refs([
    baseRef,
    branchRef,
    ...(last && last.state !== 'open' ? [last.ref] : []),
  ]);
  const [head, base, branch] = [await git.commitOf('HEAD'), refs.get(baseRef), refs.get(branchRef)];
  const lastCommit = branch && refs.get(last?.ref ?? '');
  // Most nights need no history, which a CI's shallow clone would have to download.
  if (base && (branch ?? base !== head)) await remote.fetch(branch ? [...refs.keys()] : [baseRef]);
  if (!head || !base || !(await git.isAncestor(head, base)))
    throw new UsageError(
      `This checkout is at a commit that the default branch ${quote(target)} does not have. Refresh and propose from that branch.`,
    );
  const tips: Tips = {
    head,
    base,
    branch,
    merged: last?.state === 'merged' ? lastCommit : undefined,
  };
  return { tips, lastCommit };
}

function answeredBy({ outcomes, problems }: RefreshResult): (path: string) => boolean {
  const isWhole = (some: readonly Problem[]) =>
    !some.some((it) => it.severity === 'error' && UNANSWERED.includes(it.code));
  if (outcomes && isWhole(problems)) return () => true;
  const answered = new Set(
    outcomes?.filter((it) => isWhole(it.problems)).map((it) => lockPath(splitPluginId(it.id))),
  );
  return (path) => answered.has(path);
}

export function conflictsOf({ conflicts }: BranchPlan): Problem[] {
  if (conflicts.length === 0) return [];
  return [
    {
      ...wholeFile('.'),
      severity: 'error',
      code: 'merge-conflict',
      message: `People's commits on ${BRANCH} conflict with the default branch in ${firstFew(conflicts.map(quoteAddress), 5)}, so this refresh is not on that branch.`,
      fix: `Merge the default branch into ${BRANCH}, resolve the conflict, run "pegboard refresh" and push. Or delete that branch to give those commits up.`,
    },
  ];
}

/** Some forges close a pull request by themselves once its branch is deleted, and then refuse to close it again. */
async function close(forge: Forge, pull: PullRequest): Promise<void> {
  const closed = await attempt(() => forge.closePull(pull));
  if (closed instanceof Fault && (await forge.findPull(BRANCH))?.state === 'open') throw closed;
}

/** The branch lacks this refresh, so its description must promise none of it. */
function afterConflict({ urgent, rest: { Failures = [] } }: MarkdownReport): MarkdownReport {
  const { [ADVISED]: advised = [], ...alarms } = urgent;
  return {
    title: 'This branch lacks the last refresh',
    lead: 'It conflicts with the default branch. Merging it as it is brings no block or update that was found since.',
    urgent: { 'Named by an advisory, and not blocked yet': advised, ...alarms },
    waiting: [],
    rest: { Failures },
  };
}

function titleFor(changes: readonly ReleaseChange[], isConflict: boolean): string {
  const ids = new Set(
    changes.filter(isNewAdvisory).map((it) => code(shorten(toDottedId(it.id), 60))),
  );
  if (ids.size === 0) return isConflict ? `${SUBJECT}: resolve the conflict` : SUBJECT;
  return `Advisory: block ${firstFew([...ids], 3)} ${isConflict ? 'on the default branch' : 'by merging this refresh'}`;
}
