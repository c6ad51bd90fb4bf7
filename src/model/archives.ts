import { isForEditors } from './extensions.ts';
import { extensionKey, type PluginName } from './ids.ts';
import type { Comparison, Inspection } from './schemas/inspection.ts';
import type { Extension } from './schemas/lock.ts';
import { encodePath } from './urls.ts';

/** The prefix with which Che's broker names a file under the registry's `v3/` folder. */
export const REGISTRY_RELATIVE = 'relative:extension/';

/** Leads the role of an extracted file that a document shows. Its path follows. */
export const PICTURE = 'picture:';

/** A file on this machine that is published with the output. */
export interface LocalFile {
  /** Where it is on this machine. Never part of the output. */
  readonly source: string;
  /** Where it goes, relative to the output. */
  readonly path: string;
}

/** What the lock knows of an archive, or for a local one what was read from it. */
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
  /** What the documents show, each with its path in the extension in lower case. */
  readonly pictures: readonly (LocalFile & { readonly name: string })[];
}

export interface Archive {
  /** As Che's broker reads it: a web address, or `relative:extension/…`. */
  readonly url: string;
  readonly file?: LocalFile;
  readonly facts?: ArchiveFacts;
  /** Set by a build, for archives whose bytes it has or could fetch. */
  readonly contents?: Contents;
  /** Set on a build for a platform that Che's workspaces do not use. */
  readonly isForOtherPlatform?: boolean;
  /** Set by resolving if another owns its extension id. Editors get a `copy` of the owner's bytes, but nothing `foreign`. */
  readonly ownership?: 'copy' | 'foreign';
  /** Set by resolving if the gallery must not list it. For a copy, its owner's release decides that. */
  readonly isHeldBack?: boolean;
}

/** A full web address, a path in the output, or for anything else the text as it was written. */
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

/** The archive that speaks for a release: the extension of the same id, else the first. */
export function mainArchiveOf(
  release: PluginName & { archives: readonly Archive[] },
): Archive | undefined {
  const id = extensionKey(release);
  const ordered = [...cheArchivesOf(release), ...release.archives];
  return ordered.find(({ facts }) => facts?.extension.id.toLowerCase() === id) ?? ordered[0];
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
