import type { ReleaseName } from './ids.ts';
import type { Container, Endpoint, EnvVariable } from './schemas/spec.ts';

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

/** The variable through which a sidecar finds the program that hosts its extensions. */
export const PLUGIN_HOST_VARIABLE = 'PLUGIN_REMOTE_ENDPOINT_EXECUTABLE';

/** The prefix with which Che's broker names a file under the registry's `v3/` folder. */
export const REGISTRY_RELATIVE = 'relative:extension/';

/** A file in the registry folder that is published with the output. */
export interface LocalFile {
  /** Where it is on this machine. Never part of the output. */
  readonly source: string;
  /** Where it goes, relative to the output. */
  readonly path: string;
}

export interface Archive {
  /** As Che's broker reads it: a web address, or `relative:extension/…`. */
  readonly url: string;
  readonly file?: LocalFile;
}

export interface Icon {
  /** As Che's clients read it: a web address, or a path under `v3`. */
  readonly url?: string;
  readonly file?: LocalFile;
}

export interface Deprecation {
  /** As written, until resolving respells it as the id of an existing release. */
  readonly migrateTo?: string;
  readonly automigrate?: boolean;
  /** Where following `migrateTo` ends. The version may be `latest`. */
  readonly successor?: ReleaseName;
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
  readonly deprecation?: Deprecation;
  readonly archives: readonly Archive[];
  readonly containers: readonly Container[];
  readonly initContainers: readonly Container[];
  readonly endpoints: readonly Endpoint[];
  readonly workspaceEnv: readonly EnvVariable[];
  /** Ids of the editors that it is made for. Empty means any. */
  readonly editors: readonly string[];
  /** Set while its containers are known only to this remote file, so that Che cannot run it. */
  readonly remoteDefinition?: string;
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

export function hasDevfile(release: Release): boolean {
  return release.type !== 'VS Code extension';
}

export function runPlaceOf({ type, containers }: Pick<Release, 'type' | 'containers'>): RunPlace {
  if (type === 'Che Editor') return 'editor';
  return type === 'Che Plugin' || containers.length > 0 ? 'sidecar' : 'editor';
}

export function dateOf(release: Release): string | undefined {
  return release.latestUpdateDate ?? release.firstPublicationDate;
}

/** Whether enough is known of it to publish it in Che's API. */
export function isRunnable(release: Release): boolean {
  return release.remoteDefinition === undefined;
}

/** A full web address, a path in the output, or for anything else the text as it was written. */
export function addressOf({ url }: Archive): string {
  return url.startsWith(REGISTRY_RELATIVE) ? `v3/${url.slice(REGISTRY_RELATIVE.length)}` : url;
}
