import * as z from 'zod';
import { attempt, Fault } from '../model/fault.ts';
import { ForgeApi } from './api.ts';
import type { Forge, Issue, IssueText, PullRequest } from './forge.ts';

const issueSchema = z.object({
  number: z.int(),
  html_url: z.string(),
  title: z.string(),
  body: z.string().nullish(),
  /** The list of issues has the pull requests too. */
  pull_request: z.unknown().optional(),
});

const side = z.object({
  ref: z.string(),
  label: z.string().optional(),
  repo: z.object({ id: z.unknown().optional() }).nullish(),
});
export const pullSchema = issueSchema.extend({
  state: z.string(),
  merged_at: z.string().nullish(),
  head: side,
  base: side,
});

const toIssue = ({ number, html_url: url, title, body }: z.output<typeof issueSchema>): Issue => ({
  number,
  url,
  title,
  body: body ?? '',
});

export function toPull(pull: z.output<typeof pullSchema>): PullRequest {
  const state = pull.state === 'open' ? 'open' : pull.merged_at ? 'merged' : 'closed';
  return { ...toIssue(pull), state, base: pull.base.ref, ref: `refs/pull/${pull.number}/head` };
}

/** github.com and GitHub Enterprise Server. */
export class GitHubForge implements Forge {
  protected readonly api: ForgeApi;
  readonly #owner: string;

  constructor(api: ForgeApi, project: string) {
    this.api = api;
    this.#owner = project.split('/')[0] ?? '';
  }

  async defaultBranch(): Promise<string> {
    return (await this.api.get('', z.object({ default_branch: z.string() }))).default_branch;
  }

  async findPull(branch: string): Promise<PullRequest | undefined> {
    const head = encodeURIComponent(`${this.#owner}:${branch}`);
    for (const state of ['open', 'closed'])
      for await (const pull of this.api.list(
        `/pulls?state=${state}&head=${head}&sort=created&direction=desc`,
        pullSchema,
      ))
        return toPull(pull);
    return undefined;
  }

  async openPull(head: string, base: string, text: IssueText): Promise<PullRequest> {
    return toPull(await this.api.send('POST', '/pulls', { ...text, head, base }, pullSchema));
  }

  async updatePull({ number }: PullRequest, change: object): Promise<void> {
    await this.api.send('PATCH', `/pulls/${number}`, change, z.unknown());
  }

  closePull(pull: PullRequest): Promise<void> {
    return this.updatePull(pull, { state: 'closed' });
  }

  async merge({ number }: PullRequest, sha: string): Promise<string | undefined> {
    const allowed = await this.api.get(
      '',
      z.object({
        allow_merge_commit: z.boolean().optional(),
        allow_squash_merge: z.boolean().optional(),
      }),
    );
    const method =
      allowed.allow_merge_commit !== false
        ? 'merge'
        : allowed.allow_squash_merge
          ? 'squash'
          : 'rebase';
    return this.api.merge('PUT', `/pulls/${number}/merge`, { sha, merge_method: method });
  }

  async hasRunningChecks(_: PullRequest, head: string): Promise<boolean> {
    const schema = z.object({ check_runs: z.array(z.object({ status: z.string() })) });
    // A token that may not read checks cannot wait for them.
    const found = await attempt(() =>
      this.api.get(`/commits/${head}/check-runs?per_page=100`, schema),
    );
    return (
      !(found instanceof Fault) && found.check_runs.some(({ status }) => status !== 'completed')
    );
  }

  async *openIssues(): AsyncGenerator<Issue> {
    for await (const issue of this.api.list('/issues?state=open&per_page=100', issueSchema))
      if (!issue.pull_request) yield toIssue(issue);
  }

  async openIssue(text: IssueText): Promise<Issue> {
    return toIssue(await this.api.send('POST', '/issues', text, issueSchema));
  }

  async updateIssue({ number }: Issue, change: object): Promise<void> {
    await this.api.send('PATCH', `/issues/${number}`, change, z.unknown());
  }

  closeIssue(issue: Issue): Promise<void> {
    return this.updateIssue(issue, { state: 'closed' });
  }
}
