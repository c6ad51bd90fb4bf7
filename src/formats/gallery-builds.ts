import { toReleaseVersion } from '../model/extensions.ts';
import { extensionIdOf, type GalleryBuild, type GalleryExtension } from './gallery.ts';
import { pluginKey } from '../model/ids.ts';
import { buildFor, CHE_PLATFORM, UNIVERSAL } from '../model/platforms.ts';
import { sameIgnoringCase } from '../util/text.ts';

export interface BuildQuery {
  /** A version, `latest` or `pre-release`. Default: `latest`. */
  readonly version?: string;
  /** Default: any, and universal if there is one. */
  readonly platform?: string;
}

/** The build to hand out. `latest` is a pre-release only where nothing else fits. */
export function findBuild(
  { builds }: Pick<GalleryExtension, 'builds'>,
  { version = 'latest', platform }: BuildQuery = {},
): GalleryBuild | undefined {
  const fitting = builds.filter((it) => !platform || [platform, UNIVERSAL].includes(it.platform));
  const listed = fitting.filter((it) => !it.isHeldBack);
  let newest: GalleryBuild | undefined;
  if (version === 'latest') newest = listed.find((it) => !it.preRelease) ?? listed[0];
  else if (version === 'pre-release') newest = listed.find((it) => it.preRelease);
  else newest = fitting.find((it) => isVersion(it, version));
  if (!newest || (!platform && newest.platform === UNIVERSAL)) return newest;
  const siblings = (newest.isHeldBack ? fitting : listed).filter(
    (it) => it.version === newest.version,
  );
  return buildFor(platform ?? CHE_PLATFORM, siblings, (it) => it.platform) ?? newest;
}

/** One extension with all its builds, from its places in the two lists of the index. */
export function withHeldBack(
  listed: GalleryExtension | undefined,
  held: GalleryExtension,
): GalleryExtension {
  return listed ? { ...listed, builds: [...listed.builds, ...held.builds] } : held;
}

export function latestBuild(extension: Pick<GalleryExtension, 'builds'>): GalleryBuild {
  return findBuild(extension) ?? extension.builds[0];
}

export function isVersion(build: GalleryBuild, version: string): boolean {
  return sameIgnoringCase(toReleaseVersion(build.version), toReleaseVersion(version));
}

/** `publisher/name/platform/version`. The platform is in the path, because caches may ignore a query. */
export function buildPath(
  extension: GalleryExtension,
  { platform, version }: GalleryBuild,
): string {
  return `${pluginKey(extension)}/${platform}/${toReleaseVersion(version)}`;
}

/** Different for each build, because Theia keeps downloads by this name. */
export function downloadName(
  extension: GalleryExtension,
  { platform, version }: GalleryBuild,
): string {
  const target = platform === UNIVERSAL ? '' : `@${platform}`;
  return `${extensionIdOf(extension)}-${toReleaseVersion(version)}${target}.vsix`;
}
