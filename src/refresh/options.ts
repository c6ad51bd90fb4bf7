import type { Problem } from '../model/problem.ts';
import type { RefreshScope } from '../model/refresh-settings.ts';
import type { RunOptions } from '../util/run-options.ts';
import type { Outcome, Progress, Shard } from './outcome.ts';

export interface RefreshOptions extends RunOptions {
  /** Ids of the plug-ins to refresh. Default: all. */
  readonly only?: readonly string[];
  /** Default: `all`. */
  readonly scope?: RefreshScope;
  /** Finds the changes, but writes no lock. */
  readonly dryRun?: boolean;
  readonly shard?: Shard;
  /** Takes only what has no lock yet. */
  readonly missing?: boolean;
  /** Removes the locked releases that would no longer be chosen. */
  readonly prune?: boolean;
  /** `id@version` of the releases whose changed bytes or changed id are to be trusted. */
  readonly accept?: readonly string[];
  /** A folder for what `propose` needs. A shard leaves its changes there, and a run that is no shard first takes them in. */
  readonly parts?: string;
  readonly onProgress?: (progress: Progress) => void;
}

export interface RefreshResult {
  /** Sorted by id. Absent if the registry has an error, in which case no source was asked. */
  readonly outcomes?: readonly Outcome[];
  /** How the stored hits of advisories changed, a sentence for each. */
  readonly advisories?: readonly string[];
  /** The registry's errors, or else all that the outcomes and the advisories have. */
  readonly problems: readonly Problem[];
  /** How many archives were downloaded. */
  readonly downloads: number;
}
