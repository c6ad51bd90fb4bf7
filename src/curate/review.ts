import { withStore } from '../cache/with-store.ts';
import { decide, needsApproval, type Decisions } from '../decide/decide.ts';
import { loadWhole } from '../load/load-registry.ts';
import { pluginId } from '../model/ids.ts';
import { Problems, sortProblems, type Problem } from '../model/problem.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../model/refresh-settings.ts';
import type { ArchiveDiff, ReleaseReview, ReviewChoices } from '../model/review.ts';
import { newestFirst } from '../model/versions.ts';
import type { RunOptions } from '../util/run-options.ts';
import { compareText } from '../util/text.ts';
import { namesFile, Reviewer } from './reviewer.ts';

export interface ReviewOptions extends RunOptions, ReviewChoices {}

export interface ReviewResult {
  /** Absent if the registry has an error, or a file is no extension. */
  readonly release?: ReleaseReview;
  /** Only with `diff`: one for each build. */
  readonly diffs?: readonly ArchiveDiff[];
  readonly problems: readonly Problem[];
}

export interface WaitingRelease {
  /** `publisher/name`. */
  readonly id: string;
  readonly version: string;
  readonly reasons: readonly string[];
}

export interface WaitingResult {
  /** Sorted by id, and then newest first. Absent if the registry has an error. */
  readonly waiting?: readonly WaitingRelease[];
  readonly problems: readonly Problem[];
}

/** With no target, the releases that wait. With `ID[@VERSION]` or a file, what that can do and what it changes. */
export function review(path: string): Promise<WaitingResult>;
export function review(
  path: string,
  target: string,
  options?: ReviewOptions,
): Promise<ReviewResult>;
export async function review(
  path: string,
  target?: string,
  options: ReviewOptions = {},
): Promise<WaitingResult | ReviewResult> {
  const { since } = options;
  const needsRegistry = !namesFile(target) || (since !== undefined && !namesFile(since));
  const registry = needsRegistry ? await loadWhole(path, { env: options.env }) : undefined;
  if (Array.isArray(registry)) return { problems: registry };
  if (target === undefined)
    return { waiting: registry && waitingIn(decide(registry)), problems: [] };

  const problems = new Problems();
  const found = await withStore(registry?.refresh ?? DEFAULT_REFRESH_SETTINGS, options, (store) =>
    new Reviewer(store, registry, problems).review(target, options),
  );
  return { ...found, problems: sortProblems(problems.list) };
}

/** @internal */
export function waitingIn({ releases }: Decisions): WaitingRelease[] {
  return releases
    .filter(needsApproval)
    .map(({ release, evidence }) => ({
      id: pluginId(release),
      version: release.version,
      reasons: evidence.review.reasons,
    }))
    .sort((a, b) => compareText(a.id.toLowerCase(), b.id.toLowerCase()) || newestFirst(a, b));
}
