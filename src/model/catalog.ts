import type { LocalFile } from './archives.ts';
import type { Client } from './editors.ts';
import type { OwnPage } from './documents.ts';
import type { PluginName, Reference, ReleaseName } from './ids.ts';
import { paths } from './paths.ts';
import type { Finding, Location, Problem } from './problem.ts';
import { isRunnable, stabilityOfRelease, type Hold, type Release } from './release.ts';
import type { ReleaseReview } from './review.ts';
import type { BlockJson, FileType, ProjectType } from './schemas/api.ts';
import { basePathOf } from './urls.ts';

/** What `pegboard.yaml` says about the published registry, with defaults filled in. */
export interface Settings {
  readonly title: string;
  readonly description: string;
  /** Ends in a slash. */
  readonly baseUrl?: string;
  /** Ends in a slash. */
  readonly editUrl?: string;
  /** Where a visitor asks for what is missing. `{query}` in it stands for what was searched. */
  readonly requestUrl?: string;
  /** Whether the output has a copy of every archive and icon. */
  readonly mirror: boolean;
  /** The clients for which the output has an API. */
  readonly clients: readonly Client[];
  /** Set in the registry of a group. `ahead` is in milliseconds, and 0 for a group that is not ahead. */
  readonly group?: { readonly name: string; readonly ahead: number; readonly isSubset: boolean };
  /** What the build is stamped with, such as a commit's hash. */
  readonly revision?: string;
  /** Absent until `resolveCatalog` has seen the plug-ins. */
  readonly content?: ContentProfile;
  /** The curator's own pages, in the order of the navigation. */
  readonly pages?: readonly OwnPage[];
  readonly theme: {
    readonly logo?: LocalFile;
    readonly css?: LocalFile;
    readonly footer?: string;
  };
}

/** The path under which a registry is served. Without a `baseUrl`, the main one is taken to be at `/`. */
export function mountPathOf({ baseUrl, group }: Pick<Settings, 'baseUrl' | 'group'>): string {
  return baseUrl === undefined && group ? `/${paths.group(group.name)}` : basePathOf(baseUrl);
}

/** What a registry's plug-ins have in common, so that the site can leave out what says nothing. */
export interface ContentProfile {
  readonly hasContainers: boolean;
  /** Whether most plug-ins are made for Che, rather than plain extensions. */
  readonly isMostlyForChe: boolean;
  /** The facets in which all plug-ins have the same value. */
  readonly uniform: readonly string[];
}

export interface Plugin extends PluginName {
  /** The latest release. If all are held back, this is only for display; `latestVersionOf` gives the offered one. */
  readonly latest: Release;
  /** Newest first, then channels. */
  readonly releases: readonly Release[];
  /** The releases that wait for review, newest first. */
  readonly waiting?: readonly Withheld[];
}

/** An image that has to be copied before workspaces can pull it. */
export interface ImageCopy {
  readonly source: string;
  readonly target: string;
}

export interface Blocked {
  readonly references: readonly Reference[];
  /** The extension ids of the plug-ins that are blocked as a whole, in lower case. */
  readonly extensionIds: readonly string[];
  /** The publishers that are blocked as a whole, in lower case. */
  readonly publishers: readonly string[];
  readonly records: readonly BlockJson[];
}

/** Why a release is not offered. */
export type Withholding = Hold | 'outranked' | 'review' | 'advisory' | 'blocked';

/** Where an update stands on its way from the first group to everyone. */
export interface Rollout {
  /** The groups that have it. */
  readonly groups: readonly string[];
  /** The UTC time from which a refresh passes it on. Absent until a refresh has started its time. */
  readonly until?: string;
}

/** A release that is left out of the output, or held back in it. */
export interface Withheld extends ReleaseName {
  readonly reason: Withholding;
  /** Absent for a version that was blocked before it was locked. */
  readonly displayName?: string;
  /** Set if only the builds for these platforms are withheld. */
  readonly platforms?: readonly string[];
}

/** Everything that a build publishes, as plain data. */
export interface Catalog {
  readonly settings: Settings;
  /** Sorted by id, ignoring case. */
  readonly plugins: readonly Plugin[];
  readonly fileTypes: readonly FileType[];
  readonly projectTypes: readonly ProjectType[];
  /** Named sets of plug-ins. Each request is an id, and perhaps `@range`. */
  readonly assemblies: readonly { readonly name: string; readonly requests: readonly string[] }[];
  /** The dependencies and pack members that the curator goes without, in lower case. */
  readonly without?: readonly string[];
  /** What editors may install from their own marketplace, as `acme.tool` or `acme.*` in lower case. */
  readonly allowed?: readonly string[];
  /** Set for an assembly, or a group with `only`. Its site names no blocked id beyond `plugins`, `withheld` and `allowed`. */
  readonly isPartial?: boolean;
  readonly blocked: Blocked;
  readonly withheld: readonly Withheld[];
  /** Of each release that needs an approval. A group with `only` has none, since one may name any plug-in. */
  readonly waitingReviews?: readonly ReleaseReview[];
  readonly imageCopies: readonly ImageCopy[];
}

export interface CheckResult {
  /** Absent if there is an error. */
  readonly catalog?: Catalog;
  /** Sorted by file and position. */
  readonly problems: readonly Problem[];
  /** Advice that does not fail `check --strict`. Only `check` gives notes. */
  readonly notes?: readonly (Location & Finding)[];
}

/** The version that `latest` stands for. There is none while every release is held back. */
export function latestVersionOf({ latest }: Plugin): string | undefined {
  return latest.heldBack ? undefined : latest.version;
}

/** What `latest` stands for in Che's API: an older release if the latest has no build for Che. */
export function cheLatestOf({ latest, releases }: Plugin): Release | undefined {
  if (latest.remoteDefinition !== undefined) return undefined;
  return releases
    .slice(releases.indexOf(latest))
    .find(
      (it) =>
        !it.heldBack && isRunnable(it) && stabilityOfRelease(it) === stabilityOfRelease(latest),
    );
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
