// The public result types of a refresh. This file must import nothing that needs Node's types.
import type { Problem } from '../model/problem.ts';
import type { ReleaseReview } from '../model/review.ts';

/** One difference between two locks. Text from outside is in double quotes, as JSON would write it. */
export interface Change {
  readonly kind:
    'release' | 'removal' | 'archive' | 'definition' | 'icon' | 'image' | 'source' | 'rollout';
  readonly text: string;
  /** What a reviewer should look at. */
  readonly review: readonly string[];
}

/** A remark for the report that is neither a problem nor a change to the lock. */
export interface Note {
  readonly kind: 'waiting' | 'newer-tags' | 'passed-over';
  readonly text: string;
}

/** What a refresh found for one plug-in. */
export interface Outcome {
  /** `publisher/name`. */
  readonly id: string;
  /** Whether the lock file changed, or in a dry run would have. */
  readonly isChanged: boolean;
  readonly changes: readonly Change[];
  readonly notes: readonly Note[];
  /** The releases that wait for an approval, newest first. */
  readonly waiting: readonly ReleaseReview[];
  readonly problems: readonly Problem[];
}

export interface Progress {
  readonly done: number;
  /** Grows as dependencies are found. */
  readonly total: number;
  readonly outcome: Outcome;
}

export interface Shard {
  /** From 1 to `count`. */
  readonly index: number;
  readonly count: number;
}
