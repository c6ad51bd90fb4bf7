const MiB = 2 ** 20;

/** Far above what real registries hold, and low enough that a hostile file fails at once. */
export const LIMITS = {
  textBytes: MiB,
  lockBytes: 64 * MiB,
  imageBytes: 5 * MiB,
  /** A Markdown file under `pages`. */
  pageBytes: MiB / 4,
  yamlDepth: 64,
  /** The limits on YAML values and characters apply after aliases are expanded. */
  yamlValues: 100_000,
  yamlCharacters: 4 * MiB,

  archiveBytes: 2048 * MiB,
  archiveMembers: 200_000,
  unpackedBytes: 8192 * MiB,
  manifestBytes: 8 * MiB,
  jsonDepth: 64,
  /** A longer README, changelog or licence is cut here. */
  documentBytes: MiB,
  /** The pictures of one archive's README and changelog, together. */
  pictureBytes: 32 * MiB,
  /** A review reports a longer script, and does not read it. */
  scriptBytes: 64 * MiB,
  /** All the scripts of one archive. */
  scriptsBytes: 1024 * MiB,
  /** `review --diff` names a longer file, and does not compare it. */
  diffedBytes: 24 * MiB,

  advisoryBytes: 256 * MiB,
  replyBytes: 32 * MiB,
  redirects: 10,
} as const;
