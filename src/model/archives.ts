import { isForEditors } from './extensions.ts';
import { extensionKey, type PluginName } from './ids.ts';
import type { Comparison, Inspection } from './schemas/inspection.ts';
import type { Extension } from './schemas/lock.ts';
import { encodePath } from './urls.ts';

/** The prefix with which Che's broker names a file under the registry's `v3/` folder. */
export const REGISTRY_RELATIVE = 'relative:extension/';

/** The prefix of the role of an image that a README or changelog shows, as in `picture:docs/a.png`. */
export const PICTURE = 'picture:';

/** A file on this machine that is published with the output. */
export interface LocalFile {
  /** The file's path on this machine. Never part of the output. */
  readonly source: string;
  /** The file's path in the output. */
  readonly path: string;
}

/** The facts of an archive: from the lock, or for a local archive from the file itself. */
export interface ArchiveFacts {
  readonly sha256: string;
  readonly size: number;
  readonly published?: string;
  readonly apiUrl?: string;
  readonly needsLogin?: boolean;
  readonly uploader?: string;
  readonly verified?: boolean;
  readonly extension: Extension;
  readonly inspection?: Inspection;
  /** Only for a locked archive that refresh has compared with a baseline. */
  readonly comparison?: Comparison;
}

export interface Document extends LocalFile {
  readonly isMarkdown: boolean;
}

/** The members of an archive that are published by themselves. */
export interface Contents {
  readonly manifest?: LocalFile;
  /** What the gallery tells editors beyond the facts in the lock. */
  readonly properties?: Readonly<Record<string, string>>;
  readonly readme?: Document;
  readonly changelog?: Document;
  readonly license?: Document;
  readonly icon?: LocalFile;
  /** The images that the documents show. `name` is the path in the extension, in lower case. */
  readonly pictures: readonly (LocalFile & { readonly name: string })[];
}

export interface Archive {
  /** The address for Che's broker: a web address, or `relative:extension/…`. */
  readonly url: string;
  readonly file?: LocalFile;
  readonly facts?: ArchiveFacts;
  /** Set by a build, for archives whose bytes it has or could fetch. */
  readonly contents?: Contents;
  /** Set on a build for a platform that Che's workspaces do not use. */
  readonly isForOtherPlatform?: boolean;
  /** Set if another plug-in owns the extension id. A `copy` has the owner's bytes; editors get nothing `foreign`. */
  readonly ownership?: 'copy' | 'foreign';
  /** Set if the gallery must not list this archive. A copy follows its owner's release. */
  readonly isHeldBack?: boolean;
  /** Set if it lies in the registry, is approved, or comes from an uploader that Open VSX has verified. */
  readonly isVerified?: boolean;
}

/** An archive's address, with `relative:extension/a.vsix` turned into the output path `v3/a.vsix`. */
export function addressOf({ url }: Pick<Archive, 'url'>): string {
  return url.startsWith(REGISTRY_RELATIVE) ? `v3/${url.slice(REGISTRY_RELATIVE.length)}` : url;
}

/** The path of a file below `v3/`, as part of an address. */
export function underChe({ path }: LocalFile): string {
  return encodePath(path.slice('v3/'.length));
}

export function cheArchivesOf({ archives }: { archives: readonly Archive[] }): Archive[] {
  return archives.filter((archive) => !archive.isForOtherPlatform);
}

/** The archive that describes a release: the one with the plug-in's own id, else the first. */
export function mainArchiveOf(
  release: PluginName & { archives: readonly Archive[] },
): Archive | undefined {
  const id = extensionKey(release);
  const ordered = [...cheArchivesOf(release), ...release.archives];
  return ordered.find(({ facts }) => facts?.extension.id.toLowerCase() === id) ?? ordered[0];
}

/** The main archive and the same extension's builds for other platforms. Empty until it has been read. */
export function mainBuildsOf(release: PluginName & { archives: readonly Archive[] }): Archive[] {
  const id = mainArchiveOf(release)?.facts?.extension.id;
  return release.archives.filter(({ facts }) => facts && facts.extension.id === id);
}

export function extensionsOf({ archives }: { archives: readonly Archive[] }): Extension[] {
  return archives.flatMap(({ facts }) => facts?.extension ?? []);
}

/** The archives that the gallery has, whether it lists them or holds them back. */
export function galleryArchivesOf({ archives }: { archives: readonly Archive[] }): Archive[] {
  return archives.filter(
    ({ facts, ownership }) => facts && isForEditors(facts.extension) && ownership !== 'foreign',
  );
}
