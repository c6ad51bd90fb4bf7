/**
 * The kinds of source, by their key in source.yaml. Each has a folder of that name in `refresh/sources/`,
 * whose `index.ts` exports a `Source` as its default.
 */
export const SOURCE_KINDS = {
  openvsx: { description: 'The id of an extension on Open VSX.', example: 'redhat.java' },
  github: { description: 'A repository whose releases carry the archives.', example: 'acme/tool' },
  url: { description: 'The address of an archive.', example: 'https://example.com/tool.vsix' },
};

export type SourceKind = keyof typeof SOURCE_KINDS;

export const SOURCE_KEYS = Object.keys(SOURCE_KINDS) as SourceKind[];

/** Where a plug-in's releases come from. */
export interface Origin {
  readonly kind: SourceKind;
  /** What the source is asked for: an extension's id, a repository or a web address. */
  readonly address: string;
  /** For GitHub, a glob that picks the files of a release. */
  readonly asset?: string;
}

/** An origin as a lock records it: `openvsx:redhat.java`. */
export function labelOf({ kind, address }: Origin): string {
  return `${kind}:${kind === 'openvsx' ? address.toLowerCase() : address}`;
}
