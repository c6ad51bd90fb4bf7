import type { CheckResult } from '../model/catalog.ts';
import type { RunOptions } from '../util/run-options.ts';

export interface BuildOptions extends RunOptions {
  /** The folder to write to. Default: `out`. */
  readonly out?: string;
  /** Overrides `baseUrl` in `pegboard.yaml`. */
  readonly baseUrl?: string;
  /** Uses no network, and leaves out the documents and icons that the cache lacks. */
  readonly offline?: boolean;
  /** Copies every archive and icon into the output. Overrides `mirror` in `pegboard.yaml`. */
  readonly mirror?: boolean;
  /** The name of an assembly. Only that set and its dependencies are published. */
  readonly assembly?: string;
  /** For a mirror: publishes without the releases whose archives cannot be had. Each of those is an error. */
  readonly keepGoing?: boolean;
  /** Such as a commit's hash, for the manifest and the site's footer. One line of up to 200 characters. */
  readonly revision?: string;
}

export interface WriteSummary {
  readonly written: number;
  readonly unchanged: number;
  readonly removed: number;
}

export interface BuildResult extends CheckResult {
  /** Absent if an error kept the build from writing. With `keepGoing`, it may be there beside errors. */
  readonly output?: WriteSummary;
}
