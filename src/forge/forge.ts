// What `propose` needs of GitHub, GitLab or Gitea. Each fails only with a Fault.

export const FORGES = ['github', 'gitlab', 'gitea'] as const;
export type ForgeKind = (typeof FORGES)[number];

export interface IssueText {
  readonly title: string;
  readonly body: string;
}

export interface Issue extends IssueText {
  readonly number: number;
  readonly url: string;
}

export interface PullRequest extends Issue {
  readonly state: 'open' | 'closed' | 'merged';
  /** The branch that it asks to be merged into. */
  readonly base: string;
  /** The ref under which the forge keeps its last commit, also once it is closed. */
  readonly ref: string;
}

export interface Forge {
  defaultBranch(): Promise<string>;
  /** The open pull request from this branch of the repository itself, or else the latest one. */
  findPull(branch: string): Promise<PullRequest | undefined>;
  openPull(branch: string, base: string, text: IssueText): Promise<PullRequest>;
  updatePull(
    pull: PullRequest,
    change: Partial<IssueText> & { readonly base?: string },
  ): Promise<void>;
  closePull(pull: PullRequest): Promise<void>;
  /** Merges it if its last commit is still `head`. If the branch's rules refuse, it gives their message. */
  merge(pull: PullRequest, head: string): Promise<string | undefined>;
  hasRunningChecks(pull: PullRequest, head: string): Promise<boolean>;
  openIssues(): AsyncIterable<Issue>;
  openIssue(text: IssueText): Promise<Issue>;
  updateIssue(issue: Issue, text: IssueText): Promise<void>;
  closeIssue(issue: Issue): Promise<void>;
}
