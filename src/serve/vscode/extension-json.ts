import { distinctBy } from '../../util/collections.ts';
import { ENDPOINTS, type GalleryBuild, type GalleryExtension } from '../../formats/gallery.ts';
import { UNIVERSAL } from '../../model/platforms.ts';
import { isWebUrl } from '../../model/urls.ts';
import { buildPath, latestBuild } from '../../formats/gallery-builds.ts';
import { assetsOf, PREFIX } from './asset-types.ts';

export const FLAGS = {
  versions: 0x1,
  files: 0x2,
  categories: 0x4,
  properties: 0x10,
  assetUri: 0x80,
  latestOnly: 0x200,
  latestOfEachKind: 0x10000,
} as const;

/** How much of an extension a client has asked for. */
export interface ReplyOptions {
  readonly base: string;
  readonly flags: number;
  /** Empty means all. */
  readonly assetTypes: readonly string[];
}

export function toGalleryJson(extension: GalleryExtension, view: ReplyOptions) {
  const { publisher, builds } = extension;
  const dates = builds.map((build) => build.published).sort();
  const hasCategories = view.flags & FLAGS.categories;
  return {
    extensionId: extension.uuid,
    extensionName: extension.name,
    displayName: extension.displayName,
    shortDescription: extension.description,
    publisher: {
      publisherId: extension.publisherUuid,
      publisherName: publisher,
      displayName: publisher,
    },
    flags: latestBuild(extension).preview ? 'preview' : '',
    categories: hasCategories ? extension.categories : undefined,
    tags: hasCategories ? extension.tags : undefined,
    statistics: [],
    releaseDate: dates[0],
    publishedDate: dates[0],
    lastUpdated: dates.at(-1),
    versions: buildsFor(builds, view.flags).map((build) => toVersionJson(extension, build, view)),
  };
}

/** The editor picks by its own version and platform, and asks for all if none of the latest fits. */
function buildsFor(builds: readonly GalleryBuild[], flags: number): readonly GalleryBuild[] {
  if (flags & FLAGS.latestOfEachKind)
    return distinctBy(builds, (it) => `${it.platform} ${String(it.preRelease)}`);
  if (flags & FLAGS.latestOnly) return distinctBy(builds, (it) => it.platform);
  return flags & (FLAGS.versions | FLAGS.files | FLAGS.properties | FLAGS.assetUri) ? builds : [];
}

function toVersionJson(
  extension: GalleryExtension,
  build: GalleryBuild,
  { base, flags, assetTypes }: ReplyOptions,
) {
  const assetUri = `${base}${ENDPOINTS.asset}/${buildPath(extension, build)}`;
  const files = () =>
    [...assetsOf(build).keys()]
      .filter((type) => assetTypes.length === 0 || assetTypes.includes(type))
      .map((assetType) => ({ assetType, source: `${assetUri}/${assetType}` }));
  return {
    version: build.version,
    targetPlatform: build.platform === UNIVERSAL ? undefined : build.platform,
    lastUpdated: build.published,
    ...(flags & FLAGS.assetUri ? { assetUri, fallbackAssetUri: assetUri } : {}),
    files: flags & FLAGS.files ? files() : undefined,
    properties: flags & FLAGS.properties ? propertiesOf(build) : undefined,
  };
}

function propertiesOf(build: GalleryBuild) {
  const values = {
    'Code.Engine': build.engine,
    'Code.ExtensionDependencies': build.dependencies.join(),
    'Code.ExtensionPack': build.pack.join(),
    'Code.ExtensionKind': build.kinds.join(),
    'Code.PreRelease': build.preRelease && 'true',
    'Code.ExecutesCode': String(build.entryPoints.length > 0),
    'Code.EnabledApiProposals': build.apiProposals.join(),
    'Code.LocalizedLanguages': Object.keys(build.translations ?? {})
      .join()
      .toLowerCase(),
    'Services.Links.Source': isWebUrl(build.repository ?? '') ? build.repository : undefined,
    'Services.GitHubFlavoredMarkdown': 'true',
    'Services.Content.Pricing': 'Free',
    ...build.properties,
  };
  return [
    ...Object.entries(values).flatMap(([key, value]) =>
      value ? { key: PREFIX + key, value } : [],
    ),
    // Without this an editor expects a signature, and turns its Install button off.
    { key: 'PrivateMarketplace', value: 'true' },
  ];
}
