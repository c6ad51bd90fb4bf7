/** Far above what real registries hold, and low enough that a hostile file fails at once. */
export const LIMITS = {
  textBytes: 1024 * 1024,
  imageBytes: 5 * 1024 * 1024,
  yamlDepth: 64,
  /** Both count what aliases expand to. */
  yamlValues: 100_000,
  yamlCharacters: 4 * 1024 * 1024,
} as const;
