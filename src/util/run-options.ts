import type { Clock } from './clock.ts';

export type Environment = Readonly<Partial<Record<string, string>>>;

/** What a command takes from the process that it runs in. */
export interface RunOptions {
  /** Where tokens, proxies and the cache's folder come from. Default: the process's. */
  readonly env?: Environment;
  readonly clock?: Clock;
  /** Called once if the run has to wait for another, with that one's lock file. */
  readonly onWait?: (file: string) => void;
  /** Stops the run, which then rejects with the signal's reason. Every file is left whole. */
  readonly signal?: AbortSignal;
}
