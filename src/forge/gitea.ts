import * as z from 'zod';
import type { PullRequest } from './forge.ts';
import { GitHubForge, pullSchema, toPull } from './github.ts';

/** Gitea and Forgejo, whose API is GitHub's but for these. */
export class GiteaForge extends GitHubForge {
  /** The list cannot be filtered by branch. Once a branch is deleted, only `label` has its name. */
  override async findPull(branch: string): Promise<PullRequest | undefined> {
    for (const state of ['open', 'closed']) {
      for await (const pull of this.api.list(`/pulls?state=${state}&limit=50`, pullSchema)) {
        const { head, base } = pull;
        if ([head.ref, head.label].includes(branch) && head.repo?.id === base.repo?.id)
          return toPull(pull);
      }
    }
    return undefined;
  }

  override async merge({ number }: PullRequest, head: string): Promise<string | undefined> {
    const { default_merge_style: style } = await this.api.get(
      '',
      z.object({ default_merge_style: z.string().default('merge') }),
    );
    return this.api.merge('POST', `/pulls/${number}/merge`, { Do: style, head_commit_id: head });
  }

  override async hasRunningChecks(_: PullRequest, head: string): Promise<boolean> {
    const schema = z.object({ statuses: z.array(z.object({ status: z.string() })).nullish() });
    const { statuses } = await this.api.get(`/commits/${head}/status`, schema);
    return statuses?.some(({ status }) => status === 'pending') ?? false;
  }
}
