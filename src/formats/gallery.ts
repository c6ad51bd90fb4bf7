import type { PluginName } from '../model/ids.ts';
import type { Extension } from '../model/schemas/lock.ts';

export const GALLERY_FORMAT = 1;

export const FILE_ROLES = ['manifest', 'readme', 'changelog', 'license', 'icon'] as const;
export type FileRole = (typeof FILE_ROLES)[number];

/** One VSIX: an extension in one version for one platform. */
export interface GalleryBuild extends Pick<
  Extension,
  | 'version'
  | 'platform'
  | 'preRelease'
  | 'preview'
  | 'engine'
  | 'license'
  | 'repository'
  | 'categories'
  | 'entryPoints'
  | 'kinds'
  | 'apiProposals'
  | 'dependencies'
  | 'pack'
> {
  readonly published: string;
  readonly sha256: string;
  readonly isHeldBack?: boolean;
  readonly isVerified?: boolean;
  /** The archive's path in the output, or else its web address. */
  readonly path?: string;
  readonly url?: string;
  /** Paths in the output. */
  readonly files: Readonly<Partial<Record<FileRole, string>>>;
  /** The gallery's properties that the fields above do not give, without their prefix. */
  readonly properties?: Readonly<Record<string, string>>;
  /** For a language pack, the path in the archive of the editor's own texts, by language. */
  readonly translations?: Readonly<Record<string, string>>;
}

/** An extension by the id in its archives, whichever plug-ins ship those. */
export interface GalleryExtension extends PluginName {
  readonly uuid: string;
  readonly publisherUuid: string;
  /** Its page on the site. */
  readonly page: string;
  readonly displayName: string;
  readonly description: string;
  readonly categories: readonly string[];
  readonly tags: readonly string[];
  readonly deprecated?: {
    readonly replacement?: { readonly id: string; readonly displayName: string };
    /** Whether editors switch to the replacement by themselves. */
    readonly automigrate?: true;
    /** The id that its source names in its place, if the registry lacks that. */
    readonly absentReplacement?: string;
    /** Whether its source no longer lets editors install it. */
    readonly disallowInstall?: true;
  };
  /** Newest first, and within a version universal first. */
  readonly builds: readonly [GalleryBuild, ...GalleryBuild[]];
}

/** All that `serve` needs to answer editors. It names no host of the registry's. */
export interface GalleryIndex {
  readonly formatVersion: number;
  readonly extensions: readonly GalleryExtension[];
  /** With the builds that no list shows, and that are handed out only by their exact version. */
  readonly heldBack?: readonly GalleryExtension[];
  /** The dependencies and pack members of those that the registry goes without, in lower case. */
  readonly without?: readonly string[];
  /** What editors may install from their own marketplace, as `acme.tool` or `acme.*` in lower case. */
  readonly allowed?: readonly string[];
}

/** Where editors call, relative to the registry's address. Che's editor hard-codes this layout. */
export const ENDPOINTS = {
  gallery: 'vscode/gallery',
  item: 'vscode/item',
  asset: 'vscode/asset',
  unpkg: 'vscode/unpkg',
  openVsx: 'api',
  /** All of these also answer below this. */
  alias: 'openvsx',
} as const;

export function extensionIdOf({ publisher, name }: PluginName): string {
  return `${publisher}.${name}`;
}
