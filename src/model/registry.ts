import type { AdvisorySettings } from './advisories.ts';
import type { Pattern } from './blocks.ts';
import type { Settings } from './catalog.ts';
import type { PluginName, Reference, ReleaseName } from './ids.ts';
import type { Location } from './problem.ts';
import type { ProjectTypeDefinition } from './project-types.ts';
import type { JobSettings, RefreshSettings } from './refresh-settings.ts';
import type { PluginType, Release } from './release.ts';
import type { ReviewMode } from './review.ts';
import type { Hit } from './schemas/advisories.ts';
import type { PolicySubject } from './schemas/api.ts';
import type { Lock } from './schemas/lock.ts';
import type { ReviewRecord } from './schemas/review-record.ts';
import type { Approval } from './schemas/reviews.ts';
import type { RolloutRecord } from './schemas/rollout.ts';
import type { Spec } from './schemas/spec.ts';
import type { Origin } from './source-kinds.ts';

/** An address or an image, and where it was written. */
export interface RemoteReference {
  readonly text: string;
  readonly at: Location;
}

/** The addresses and images that an entry or a source.yaml names, which refresh locks. */
export interface Remote {
  readonly archives: readonly RemoteReference[];
  readonly images: readonly RemoteReference[];
  readonly icon?: RemoteReference;
  /** The che-plugin.yaml of a v1 entry. */
  readonly definition?: RemoteReference & { readonly type: PluginType };
}

/** Finds where a value was written, by its path in the release's JSON. Undefined if the file lacks it. */
export type Locator = (path: readonly (string | number)[]) => Location | undefined;

/** A release with the places in its file that later problems point to. */
export interface Entry {
  readonly release: Release;
  readonly idAt: Location;
  readonly migrateToAt?: Location;
  /** Absent if the release has no entry file, but comes from the lock or a dropped archive. */
  readonly remote?: Remote;
  /** Set if the release is known from the lock alone. */
  readonly isLocked?: boolean;
  /** Set for a dropped archive: a file in the registry folder that no entry names. */
  readonly isDropped?: boolean;
  /** Set only while there is a policy. */
  readonly locate?: Locator;
}

/** The fields of a source.yaml that override those of each of its releases. */
export interface Overlay extends Partial<
  Pick<
    Release,
    | 'displayName'
    | 'title'
    | 'description'
    | 'category'
    | 'repository'
    | 'deprecation'
    | 'icon'
    | 'archives'
  >
> {
  readonly spec?: Spec;
  readonly migrateToAt?: Location;
  readonly locate?: Locator;
}

/** A `source.yaml`: where a plug-in's releases come from, and which of them to take. */
export interface SourceConfig extends PluginName {
  readonly origin: Origin;
  readonly versions?: string;
  readonly keep: number;
  readonly preReleases: boolean;
  /** The cooldown in milliseconds. Absent means that of pegboard.yaml. */
  readonly cooldown?: number;
  /** False if everyone gets an update at once, with the groups that are ahead. */
  readonly rollout?: boolean;
  /** The version in `latest.txt`, which is taken however old it is. */
  readonly pinned?: string;
  readonly overlay?: Overlay;
  readonly remote: Remote;
  readonly at: Location;
}

/** A `latest.txt` that names a release which exists, or which a block keeps out of the lock. */
export interface Pin extends ReleaseName {
  readonly at: Location;
}

export interface Block extends Pattern {
  readonly reason?: string;
  readonly at: Location;
}

/** An extension or a whole publisher, with no version. */
export interface Selector {
  /** `acme.tool` or `acme.*`, in lower case. */
  readonly plugin: string;
  readonly at: Location;
}

/** People who get a registry of their own, in `groups/<name>/`. */
export interface Group {
  readonly name: string;
  /** How many milliseconds before everyone else it gets an update. */
  readonly ahead: number;
  /** Absent if it gets every plug-in. */
  readonly only?: readonly Selector[];
}

export interface ImageSettings {
  readonly pin: boolean;
  /** The rewrite rules, the longest `from` first. */
  readonly rewrite: readonly { readonly from: string; readonly to: string }[];
}

export interface Assembly {
  readonly name: string;
  /** The plug-ins of the assembly. A member's `version` may be a range. */
  readonly members: readonly (Reference & RemoteReference)[];
}

export interface Violation {
  readonly path: readonly (string | number)[];
  readonly message: string;
  /** What the curator wrote about the rule. */
  readonly reason?: string;
  readonly ruleAt: Location;
}

export interface Rule {
  /** Whether the rule can be checked only after a release's archive is downloaded, as for a licence. */
  readonly needsArchive: boolean;
  readonly check: (release: PolicySubject) => Violation[];
}

export interface Policy {
  readonly rules: readonly Rule[];
  readonly except: readonly Block[];
}

export interface Config {
  readonly policy?: Policy;
  readonly settings: Settings;
  readonly blocks: readonly Block[];
  /** The items of `allow`, each `acme.tool` or `acme.*` in lower case. */
  readonly allow: readonly Selector[];
  /** The ids of the dependencies and pack members that are not needed, in lower case. */
  readonly without: readonly string[];
  readonly review: ReviewMode;
  readonly advisories: AdvisorySettings;
  readonly refresh: RefreshSettings;
  readonly images: ImageSettings;
  readonly assemblies: readonly Assembly[];
  readonly groups: readonly Group[];
  readonly jobs: readonly JobSettings[];
}

/** A registry folder as it was read, before `block` and `latest` are applied. */
export interface Registry extends Config {
  readonly entries: readonly Entry[];
  /** The locked releases that an entry or a dropped archive of the same version replaces. */
  readonly shadowed: readonly Entry[];
  readonly sourceConfigs: readonly SourceConfig[];
  /** By `publisher/name` in lower case. */
  readonly locks: ReadonlyMap<string, Lock>;
  /** By `publisher/name` in lower case. */
  readonly approvals: ReadonlyMap<string, readonly Approval[]>;
  /** The files in `review-records/`. They are not read under `review: none`. */
  readonly records: readonly ReviewRecord[];
  /** The rollout records, by `publisher.name` in lower case. */
  readonly rollouts: ReadonlyMap<string, RolloutRecord>;
  /** What the last refresh found in the lists of advisories. */
  readonly hits: readonly Hit[];
  readonly projectTypes: readonly ProjectTypeDefinition[];
  readonly pins: readonly Pin[];
  /** The ids of unreadable entries, by their folders, so that references to them raise no second problem. */
  readonly unreadable: readonly Reference[];
}
