import type { PluginName } from './ids.ts';
import type { LocalFile, Release } from './release.ts';

/** What `pegboard.yaml` says about the published registry, with defaults filled in. */
export interface Settings {
  readonly title: string;
  readonly description: string;
  /** Ends in a slash. */
  readonly baseUrl?: string;
  /** Ends in a slash. */
  readonly editUrl?: string;
  readonly theme: {
    readonly logo?: LocalFile;
    readonly css?: LocalFile;
    readonly footer?: string;
  };
}

export interface Plugin extends PluginName {
  readonly latest: Release;
  /** Newest first, then channels. */
  readonly releases: readonly Release[];
}

/** Everything that a build publishes, as plain data. */
export interface Catalog {
  readonly settings: Settings;
  /** By id, ignoring case. */
  readonly plugins: readonly Plugin[];
}
