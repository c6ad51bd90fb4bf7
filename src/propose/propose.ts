import { describeDecided, type ReleaseChange } from '../curate/diff/diff.ts';
import { isNewAdvisory } from '../curate/diff/report.ts';
import { needsApproval } from '../decide/decide.ts';
import { connectTo, findForge } from '../forge/find-forge.ts';
import type { ForgeKind } from '../forge/forge.ts';
import { GitRemote } from '../git/remote.ts';
import { GitRepository } from '../git/repository.ts';
import { readConfig } from '../load/config/config.ts';
import { Fault } from '../model/fault.ts';
import { Problems, UsageError, wholeFile, type Problem } from '../model/problem.ts';
import { isWebUrl } from '../model/urls.ts';
import { Http } from '../net/http.ts';
import {
  askAllSources,
  defaultPartsFolder,
  forgetParts,
  mergeParts,
  readParts,
} from '../refresh/parts.ts';
import { layOut } from '../refresh/report/layout.ts';
import { groupBy } from '../util/collections.ts';
import type { RunOptions } from '../util/run-options.ts';
import { firstFew, quoteAddress } from '../util/text.ts';
import { BRANCH } from './branch.ts';
import { mergeWhenAllowed } from './merge.ts';
import {
  conflictsOf,
  updateProposal,
  type BranchState,
  type ProposalContext,
  type ProposalOutcome,
} from './proposal.ts';
import { showWaiting } from './waiting-issue.ts';

export interface ProposeOptions extends RunOptions {
  /** Default: what the CI's variables or the host of git's `origin` tell. */
  readonly forge?: ForgeKind;
  /** Merges a proposal that only Pegboard has written, and keeps an issue with the releases that wait. */
  readonly merge?: boolean;
  /** The folder that the refresh was given as `parts`. */
  readonly parts?: string;
}

export interface ProposeResult {
  /** Absent if the run failed before the pull request was up to date. */
  readonly outcome?: ProposalOutcome;
  /** The addresses of the pull request, and of the issue with the releases that wait. */
  readonly url?: string;
  readonly issueUrl?: string;
  readonly changes?: readonly ReleaseChange[];
  /** In Markdown, with nothing cut. */
  readonly report?: string;
  /** Those of proposing. The refresh has reported its own. */
  readonly problems: readonly Problem[];
}

/** After this many, people keep pushing to the branch, and the next run takes over. */
const MOST_ATTEMPTS = 3;

/** After a refresh: opens, updates or closes the one pull request that has its changes. */
export async function propose(path: string, options: ProposeOptions = {}): Promise<ProposeResult> {
  const { env = process.env, merge = false } = options;
  const git = await GitRepository.open(path, options);
  const origin = await git.attempt(['config', '--get', 'remote.origin.url']);
  const originUrl = origin.code === 0 ? origin.stdout.trim() : undefined;
  const address = findForge(options.forge, originUrl, env);
  const { server, project, token, jobUrl } = address;
  const folder = options.parts ?? defaultPartsFolder(path, env);
  const parts = readParts(folder);
  if (options.parts !== undefined && !parts.some((it) => !it.shard))
    throw new UsageError(
      `The shards in "${folder}" have not been gathered. Run "pegboard refresh --missing --parts ${folder}" first.`,
    );

  const { refresh: settings } = (await readConfig(path)).config;
  const allowPrivate = [new URL(address.api).hostname];
  const http = new Http({ ...settings, network: { ...settings.network, allowPrivate } }, options);
  const login = Buffer.from(`oauth2:${token}`).toString('base64');
  for (const secret of [token, login]) http.secrets.add(secret);
  const context: ProposalContext = {
    git,
    remote: new GitRemote(
      git,
      originUrl ?? `${server}/${project}.git`,
      new URL(server).origin,
      login,
      env,
    ),
    forge: connectTo(address, http),
    refreshed: mergeParts(parts),
    askedAll: askAllSources(parts),
    merges: merge,
    jobUrl: jobUrl && isWebUrl(jobUrl) ? jobUrl : undefined,
  };

  const problems = new Problems();
  let result: Omit<ProposeResult, 'problems'> = {};

  try {
    const state = await untilPushed(context);

    const { outcome, pull, changes, report } = state;
    result = {
      outcome,
      url: pull?.url,
      changes,
      report: layOut(report, { limit: Infinity, whole: '' }),
    };
    problems.list.push(
      ...conflictsOf(state.plan),
      ...state.states.errors,
      ...context.refreshed.problems.filter((it) => it.code === 'missing-part'),
    );
    if (merge) {
      if (await mergeIfOwn(context, state, problems, options))
        result = { ...result, outcome: 'merged' };
      // The issue is about the default branch. What waits in an open pull request is listed there.
      const { decisions, errors } = result.outcome === 'merged' ? state.states : state.before;
      if (errors.length === 0) {
        const waiting = await describeDecided(
          decisions?.releases.filter(needsApproval) ?? [],
          decisions,
        );
        result = { ...result, issueUrl: await showWaiting(context.forge, waiting) };
      }
    }
    if (options.parts === undefined) forgetParts(folder);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    problems.error(wholeFile('.'), error);
  } finally {
    await http.close();
  }
  if (result.outcome !== 'merged') reportAdvisories(result, problems);
  return {
    ...result,
    problems: problems.list.map((it) => ({ ...it, message: http.secrets.redact(it.message) })),
  };
}

async function untilPushed(context: ProposalContext): Promise<BranchState> {
  for (let attempts = 0; attempts < MOST_ATTEMPTS; attempts++) {
    const state = await updateProposal(context);
    if (state) return state;
  }
  throw new Fault({
    code: 'git-failed',
    message: `Someone keeps pushing to ${BRANCH}, so this refresh is not on it.`,
    fix: 'Run this again. The next run completes the work.',
  });
}

async function mergeIfOwn(
  { forge, remote }: ProposalContext,
  { outcome, pull, commit, plan, states }: BranchState,
  problems: Problems,
  options: RunOptions,
): Promise<boolean> {
  const notMerged = (why: string, fix: string) => {
    problems.warning(wholeFile('.'), {
      code: 'not-merged',
      message: `The pull request is not merged, because ${why}.`,
      fix,
    });
    return false;
  };
  if (states.review === 'none')
    problems.warning(wholeFile('.'), {
      code: 'not-reviewed',
      message: 'With --merge and no "review", nothing looks at an update before editors get it.',
      fix: 'Set "review: changes" in pegboard.yaml.',
    });
  if (!pull || !commit || !['opened', 'updated', 'unchanged'].includes(outcome)) return false;
  if (plan.hasPeople)
    return notMerged('it has commits of people', 'Review it, and merge it yourself.');
  if (states.errors.length > 0)
    return notMerged('the registry could not be built after it', 'Mend the errors.');
  const refusal = await mergeWhenAllowed(forge, pull, commit, options);
  if (refusal !== undefined)
    return notMerged(
      `the forge says ${quoteAddress(refusal)}`,
      "Merge it yourself, or change the branch's rules. The next run tries again.",
    );
  await remote.push(BRANCH, undefined, commit);
  return true;
}

/** An error, so that every run is red while editors still get what an advisory names. */
function reportAdvisories(
  { changes = [], url }: Omit<ProposeResult, 'problems'>,

  problems: Problems,
): void {
  const isConflict = problems.list.some((it) => it.code === 'merge-conflict');
  const start = isConflict ? 'Run' : `Merge ${url ?? 'the pull request'}, or run`;
  for (const [id, same] of groupBy(changes.filter(isNewAdvisory), (it) => it.id))
    problems.error(wholeFile('.'), {
      code: 'advisory',
      message: `An advisory names ${id} ${firstFew(
        same.map((it) => it.version),
        5,
      )}, which editors still get.`,
      fix: `${start} "pegboard block" for it on the default branch. If the hit is false, list it under "advisories.ignore".`,
    });
}
