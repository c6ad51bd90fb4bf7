export const UNIVERSAL = 'universal';

/** The target platforms that VS Code knows, and `win32-ia32`, which only Open VSX still has. */
export const PLATFORMS = [
  'linux-x64',
  'linux-arm64',
  'linux-armhf',
  'alpine-x64',
  'alpine-arm64',
  'darwin-x64',
  'darwin-arm64',
  'win32-x64',
  'win32-arm64',
  'win32-ia32',
  'web',
] as const;

/** What a Che workspace runs on. */
export const CHE_PLATFORM = 'linux-x64';

/** The platform's own build, else the universal one. Editors know no other fallback. */
export function buildFor<Build>(
  platform: string,
  builds: readonly Build[],
  platformOf: (build: Build) => string | undefined,
): Build | undefined {
  return (
    builds.find((build) => platformOf(build) === platform) ??
    builds.find((build) => (platformOf(build) ?? UNIVERSAL) === UNIVERSAL)
  );
}

/** Whether the `platforms` setting allows a build. A build whose platform is not yet known is allowed. */
export function isAmong(platforms: readonly string[] | undefined, platform = UNIVERSAL): boolean {
  return !platforms || platform === UNIVERSAL || platforms.includes(platform);
}

/** Universal first, then from A to Z. */
export function comparePlatforms(a: string, b: string): number {
  return Number(b === UNIVERSAL) - Number(a === UNIVERSAL) || (a < b ? -1 : Number(a > b));
}
