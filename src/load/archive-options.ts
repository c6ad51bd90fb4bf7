import type { Environment } from '../util/run-options.ts';

/**
 * Where the inspection of an archive without a review record comes from. `cached` reads the scripts unless the
 * cache has it, `never` leaves the archive uninspected then, and `always` does not believe the cache.
 */
export type ScriptReading = 'cached' | 'never' | 'always';

export interface ArchiveOptions {
  /** Default: `cached`. */
  readonly scripts?: ScriptReading;
  /** Where the cache's folder comes from. */
  readonly env?: Environment;
  /** For a checkout of another commit: the registry whose part of the cache it reads. */
  readonly copyOf?: string;
}
