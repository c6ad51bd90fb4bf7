import { cheArchivesOf, mainArchiveOf, type Archive, type LocalFile } from './archives.ts';
import type { Need } from './extensions.ts';
import type { PluginName, ReleaseName } from './ids.ts';
import type { Devfile } from './schemas/devfile.ts';
import type { LockedIcon, LockedImage, Replacement } from './schemas/lock.ts';
import type { RecordedDifference } from './review.ts';
import type { Approval } from './schemas/reviews.ts';
import type { Container, Endpoint, EnvVariable } from './schemas/spec.ts';
import { stabilityOf, type Stability } from './versions.ts';

export const PLUGIN_TYPES = [
  'Che Editor',
  'Che Plugin',
  'Theia plugin',
  'VS Code extension',
] as const;
export type PluginType = (typeof PLUGIN_TYPES)[number];

export const CATEGORIES = [
  'Editor',
  'Debugger',
  'Formatter',
  'Language',
  'Linter',
  'Snippet',
  'Theme',
  'Other',
] as const;

export const RUN_PLACES = ['browser', 'editor', 'sidecar'] as const;
export type RunPlace = (typeof RUN_PLACES)[number];

/** What holds a release back: `latest.txt`, the `versions` of its source, or its time with a pilot group. */
export const HOLDS = ['pin', 'versions', 'rollout'] as const;
export type Hold = (typeof HOLDS)[number];

export function isHold(reason: string | undefined): reason is Hold {
  return HOLDS.some((it) => it === reason);
}

/** The variable through which a sidecar finds the program that hosts its extensions. */
export const PLUGIN_HOST_VARIABLE = 'PLUGIN_REMOTE_ENDPOINT_EXECUTABLE';

export interface Icon {
  /** The address for Che's clients: a web address, or a path under `v3`. */
  readonly url?: string;
  readonly file?: LocalFile;
  /** What the lock knows of the web address. */
  readonly locked?: LockedIcon;
}

export interface Deprecation {
  /** The release to use instead. `linkSuccessors` respells it as the id of an existing release. */
  readonly migrateTo?: string;
  readonly automigrate?: boolean;
  /** Where following `migrateTo` ends. The version may be `latest`. */
  readonly successor?: ReleaseName;
  /** The extension that the source names as the replacement. The registry need not have it. */
  readonly replacement?: Replacement;
  /** Set if the source no longer lets editors install it. */
  readonly disallowInstall?: true;
}

/** An extension that a release needs beside its own. */
export interface Dependency extends Need {
  /** The plug-in that provides the extension, if the registry has one. */
  readonly plugin?: PluginName;
}

type UnknownKeys = Readonly<Record<string, unknown>>;

/** One version of one plug-in, whichever format it was written in. */
export interface Release extends ReleaseName {
  readonly type: PluginType;
  readonly displayName: string;
  readonly title: string;
  readonly description: string;
  readonly category: string;
  readonly icon: Icon;
  readonly repository?: string;
  readonly firstPublicationDate?: string;
  readonly latestUpdateDate?: string;
  /** When the source published the release, as a UTC time. */
  readonly publishedAt?: string;
  /** The pre-release flag of the source or the archive, which outranks the version's text. Absent if neither tells. */
  readonly preRelease?: boolean;
  /** Why the release is held back. Only those who name its exact version get it. */
  readonly heldBack?: Hold;
  /** Set on an update that not everyone has yet. `until` is the UTC time from which a refresh ends that, once known. */
  readonly rollout?: { readonly until?: string };
  /** The approvals that name the hashes of the release's archives. */
  readonly approvals?: readonly Approval[];
  /** For a release that had to wait, how its files differ from its baseline's. */
  readonly difference?: RecordedDifference;
  readonly deprecation?: Deprecation;
  readonly archives: readonly Archive[];
  /** Empty until `linkDependencies` has run. */
  readonly dependencies: readonly Dependency[];
  /**
   * The archives of its dependencies, for Che's broker, which follows none itself. Absent when an
   * entry lists the archives, because that list is taken to be complete.
   */
  readonly dependencyUrls?: readonly string[];
  /** The locked digests and sizes of the containers' images. */
  readonly images: readonly LockedImage[];
  readonly containers: readonly Container[];
  readonly initContainers: readonly Container[];
  readonly endpoints: readonly Endpoint[];
  readonly workspaceEnv: readonly EnvVariable[];
  /** Ids of the editors that the release is made for. Empty means any. */
  readonly editors: readonly string[];
  /** URL of che-plugin.yaml. Set only until refresh has locked that file; Che cannot run the release till then. */
  readonly remoteDefinition?: string;
  /** The whole file, for an editor that is defined as a devfile. */
  readonly devfile?: Devfile;
  /** Set if the devfile lies beside a meta.yaml: its containers, which may differ from those of that. */
  readonly devfileContainers?: readonly Container[];
  /** Keys that Pegboard does not know, which Che's API hands on as they were written. */
  readonly unknownKeys: {
    readonly top: UnknownKeys;
    readonly spec: UnknownKeys;
    readonly deprecate: UnknownKeys;
  };
  /** The entry's file, relative to the registry. */
  readonly file: string;
}

/** Extensions ship archives that an editor loads; the other types are only containers. */
export function isExtension(type: PluginType): boolean {
  return type === 'VS Code extension' || type === 'Theia plugin';
}

/** Every container that any client may run for a release. */
export function allContainersOf({
  containers,
  initContainers,
  devfileContainers = [],
}: Release): Container[] {
  return [...containers, ...initContainers, ...devfileContainers];
}

export function hasDevfile(release: Release): boolean {
  return release.type !== 'VS Code extension';
}

export function runPlaceOf(release: Release): RunPlace {
  const { type, containers } = release;
  if (type === 'Che Editor') return 'editor';
  if (type === 'Che Plugin' || containers.length > 0) return 'sidecar';
  const entryPoints = mainArchiveOf(release)?.facts?.extension.entryPoints;
  return entryPoints?.join() === 'browser' ? 'browser' : 'editor';
}

export function stabilityOfRelease({
  version,
  preRelease,
}: Pick<Release, 'version' | 'preRelease'>): Stability {
  const stability = stabilityOf(version);
  if (stability === 'channel' || preRelease === undefined) return stability;
  return preRelease ? 'pre-release' : 'stable';
}

export function dateOf(release: Release): string | undefined {
  return (
    release.latestUpdateDate ?? release.firstPublicationDate ?? release.publishedAt?.slice(0, 10)
  );
}

/** Whether Che can run a release. Only such releases are in Che's API. */
export function isRunnable(release: Release): boolean {
  const hasArchive = !isExtension(release.type) || cheArchivesOf(release).length > 0;
  return release.remoteDefinition === undefined && hasArchive;
}

/** What Che downloads for a release: its own archives, then those that it depends on. */
export function cheUrlsOf(release: Release): string[] {
  const own = cheArchivesOf(release).map((archive) => archive.url);
  return [...new Set([...own, ...(release.dependencyUrls ?? [])])];
}

/** Whether a group has the release before everyone else. */
export function isEarly({ rollout, heldBack }: Release): boolean {
  return rollout !== undefined && !heldBack;
}
