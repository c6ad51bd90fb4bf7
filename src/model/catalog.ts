import type { LocalFile } from './archives.ts';
import type { PluginName, Reference } from './ids.ts';
import type { Problem } from './problem.ts';
import { isRunnable, stabilityOfRelease, type Release } from './release.ts';
import type { FileType, ProjectType } from './schemas/api.ts';

/** What `pegboard.yaml` says about the published registry, with defaults filled in. */
export interface Settings {
  readonly title: string;
  readonly description: string;
  /** Ends in a slash. */
  readonly baseUrl?: string;
  /** Ends in a slash. */
  readonly editUrl?: string;
  /** Whether the output has a copy of every archive and icon. */
  readonly mirror: boolean;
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

/** An image that has to be copied before workspaces can pull it. */
export interface ImageCopy {
  readonly source: string;
  readonly target: string;
}

export interface Blocked {
  readonly references: readonly Reference[];
  /** In lower case: the extensions of the plug-ins that are blocked as a whole. */
  readonly extensionIds: readonly string[];
}

/** Everything that a build publishes, as plain data. */
export interface Catalog {
  readonly settings: Settings;
  /** By id, ignoring case. */
  readonly plugins: readonly Plugin[];
  readonly fileTypes: readonly FileType[];
  readonly projectTypes: readonly ProjectType[];
  /** Named sets of plug-ins. Each request is an id, and perhaps `@range`. */
  readonly assemblies: readonly { readonly name: string; readonly requests: readonly string[] }[];
  readonly blocked: Blocked;
  readonly imageCopies: readonly ImageCopy[];
}

export interface CheckResult {
  /** Absent if there is an error. */
  readonly catalog?: Catalog;
  /** By file and position. */
  readonly problems: readonly Problem[];
}

/** What `latest` stands for in Che's API: an older release if the latest has no build for Che. */
export function cheLatestOf({ latest, releases }: Plugin): Release | undefined {
  if (latest.remoteDefinition !== undefined) return undefined;
  return releases
    .slice(releases.indexOf(latest))
    .find((it) => isRunnable(it) && stabilityOfRelease(it) === stabilityOfRelease(latest));
}

export interface Size {
  readonly plugins: number;
  readonly releases: number;
}

export function sizeOf({ plugins }: Catalog): Size {
  return {
    plugins: plugins.length,
    releases: plugins.reduce((sum, { releases }) => sum + releases.length, 0),
  };
}
