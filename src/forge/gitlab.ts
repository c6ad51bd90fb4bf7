import * as z from 'zod';
import { ForgeApi } from './api.ts';
import type { Forge, Issue, IssueText, PullRequest } from './forge.ts';

const issueSchema = z.object({
  iid: z.int(),
  web_url: z.string(),
  title: z.string(),
  description: z.string().nullish(),
});
const requestSchema = issueSchema.extend({
  state: z.string(),
  target_branch: z.string(),
  source_project_id: z.int().nullish(),
  target_project_id: z.int().nullish(),
});

/** The values of `detailed_merge_status` that end by themselves. */
const RUNNING = ['unchecked', 'checking', 'preparing', 'approvals_syncing', 'ci_still_running'];

const toIssue = ({
  iid,
  web_url: url,
  title,
  description,
}: z.output<typeof issueSchema>): Issue => ({ number: iid, url, title, body: description ?? '' });

function toPull(request: z.output<typeof requestSchema>): PullRequest {
  const state = request.state === 'merged' || request.state === 'closed' ? request.state : 'open';
  return {
    ...toIssue(request),
    state,
    base: request.target_branch,
    ref: `refs/merge-requests/${request.iid}/head`,
  };
}

const fieldsOf = ({ title, body }: Partial<IssueText>) => ({ title, description: body });

export class GitLabForge implements Forge {
  readonly #api: ForgeApi;

  constructor(api: ForgeApi) {
    this.#api = api;
  }

  async defaultBranch(): Promise<string> {
    return (await this.#api.get('', z.object({ default_branch: z.string() }))).default_branch;
  }

  async findPull(branch: string): Promise<PullRequest | undefined> {
    for (const state of ['opened', 'all']) {
      const path = `/merge_requests?state=${state}&source_branch=${encodeURIComponent(branch)}`;
      // A fork may have a branch of the same name.
      for await (const request of this.#api.list(path, requestSchema))
        if (request.source_project_id === request.target_project_id) return toPull(request);
    }
    return undefined;
  }

  async openPull(branch: string, base: string, text: IssueText): Promise<PullRequest> {
    const fields = { ...fieldsOf(text), source_branch: branch, target_branch: base };
    return toPull(await this.#api.send('POST', '/merge_requests', fields, requestSchema));
  }

  updatePull(
    { number }: PullRequest,
    change: Partial<IssueText> & { base?: string },
  ): Promise<void> {
    return this.#put(`/merge_requests/${number}`, {
      ...fieldsOf(change),
      target_branch: change.base,
    });
  }

  closePull({ number }: PullRequest): Promise<void> {
    return this.#put(`/merge_requests/${number}`, { state_event: 'close' });
  }

  merge({ number }: PullRequest, sha: string): Promise<string | undefined> {
    return this.#api.merge('PUT', `/merge_requests/${number}/merge`, { sha });
  }

  async hasRunningChecks({ number }: PullRequest): Promise<boolean> {
    const found = await this.#api.get(
      `/merge_requests/${number}`,
      z.object({ detailed_merge_status: z.string().optional() }),
    );
    return RUNNING.includes(found.detailed_merge_status ?? '');
  }

  async *openIssues(): AsyncGenerator<Issue> {
    for await (const issue of this.#api.list('/issues?state=opened&per_page=100', issueSchema))
      yield toIssue(issue);
  }

  async openIssue(text: IssueText): Promise<Issue> {
    return toIssue(await this.#api.send('POST', '/issues', fieldsOf(text), issueSchema));
  }

  updateIssue({ number }: Issue, text: IssueText): Promise<void> {
    return this.#put(`/issues/${number}`, fieldsOf(text));
  }

  closeIssue({ number }: Issue): Promise<void> {
    return this.#put(`/issues/${number}`, { state_event: 'close' });
  }

  async #put(path: string, fields: object): Promise<void> {
    await this.#api.send('PUT', path, fields, z.unknown());
  }
}
