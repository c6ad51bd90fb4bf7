import { ENDPOINTS } from './gallery.ts';

/** The `extensionsGallery` of an editor's product.json. `base` ends in a slash. */
export function galleryUrls(base: string) {
  return {
    serviceUrl: base + ENDPOINTS.gallery,
    itemUrl: base + ENDPOINTS.item,
    extensionUrlTemplate: `${base}${ENDPOINTS.gallery}/{publisher}/{name}/latest`,
    resourceUrlTemplate: `${base}${ENDPOINTS.unpkg}/{publisher}/{name}/{version}/{path}`,
  };
}

/** An editor silently leaves out of its query whatever is not listed, so these are all that it knows. */
const QUERY = {
  filtering: {
    Tag: 1,
    ExtensionId: 4,
    Category: 5,
    ExtensionName: 7,
    Target: 8,
    Featured: 9,
    SearchText: 10,
    ExcludeWithFlags: 12,
  },
  sorting: {
    NoneOrRelevance: 0,
    LastUpdatedDate: 1,
    Title: 2,
    PublisherName: 3,
    InstallCount: 4,
    AverageRating: 6,
    PublishedDate: 10,
    WeightedRating: 12,
  },
  flags: {
    None: 0,
    IncludeVersions: 0x1,
    IncludeFiles: 0x2,
    IncludeCategoryAndTags: 0x4,
    IncludeSharedAccounts: 0x8,
    IncludeVersionProperties: 0x10,
    ExcludeNonValidated: 0x20,
    IncludeInstallationTargets: 0x40,
    IncludeAssetUri: 0x80,
    IncludeStatistics: 0x100,
    IncludeLatestVersionOnly: 0x200,
    Unpublished: 0x1000,
    IncludeNameConflictInfo: 0x8000,
    IncludeLatestPrereleaseAndStableVersionOnly: 0x10000,
  },
};

/** What Microsoft's VS Code reads at its `extensions.gallery.serviceUrl`. */
export function galleryManifest(base: string) {
  const { serviceUrl, itemUrl, resourceUrlTemplate } = galleryUrls(base);
  const resources = {
    ExtensionQueryService: `${serviceUrl}/extensionquery`,
    ExtensionLatestVersionUriTemplate: `${serviceUrl}/vscode/{publisher}/{name}/latest`,
    ExtensionDetailsViewUriTemplate: `${itemUrl}?itemName={publisher}.{name}`,
    ExtensionResourceUriTemplate: resourceUrlTemplate,
  };
  const named = (values: Record<string, number>) =>
    Object.entries(values).map(([name, value]) => ({ name, value }));
  return {
    version: '1',
    resources: Object.entries(resources).map(([type, id]) => ({ id, type })),
    capabilities: {
      extensionQuery: {
        filtering: named(QUERY.filtering),
        sorting: named(QUERY.sorting),
        flags: named(QUERY.flags),
      },
      signing: { allPublicRepositorySigned: false, allPrivateRepositorySigned: false },
    },
  };
}
