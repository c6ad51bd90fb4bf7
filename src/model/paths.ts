import { pluginKey, releaseId, type PluginName, type ReleaseName } from './ids.ts';
import { LATEST } from './versions.ts';

export const ALLOW_LISTS = ['allowed-extensions', 'allowed-versions'] as const;
export type AllowList = (typeof ALLOW_LISTS)[number];

const POLICY_ENDINGS = { windows: '.reg', macos: '.mobileconfig', linux: '/policy.json' };

/** Addresses in the output that one part writes and another links to, relative to its root. */
export const paths = {
  che: 'v3',
  cheIndex: 'v3/plugins/index.json',
  cheImages: 'v3/external_images.txt',
  cheEditors: 'v3/editor-definitions.yaml',
  cheFeatured: 'v3/che-theia/featured.json',
  cheRecommendations: (language: string) =>
    `v3/che-theia/recommendations/language/${language}.json`,
  /** A release's folder. Only these paths keep the entry's letter case, because Che's broker does not fold it. */
  cheRelease: (release: ReleaseName) => `v3/plugins/${releaseId(release)}/`,

  catalogIndex: 'catalog/v1/index.json',
  catalogPlugin: (plugin: PluginName) => `catalog/v1/plugins/${pluginKey(plugin)}.json`,
  schema: (name: string) => `catalog/v1/schemas/${name}.schema.json`,
  fileTypes: 'catalog/v1/file-types.json',
  projectTypes: 'catalog/v1/project-types.json',
  blocked: 'catalog/v1/blocked.json',
  openApi: 'catalog/v1/openapi.json',

  pluginPage: (plugin: PluginName) => `plugin/${pluginKey(plugin)}/`,
  /** For a publisher that is blocked or allowed as a whole. */
  wholePublisherPage: (publisher: string) => `plugin/${publisher.toLowerCase()}/`,
  /** `latest` has no page of its own: the plug-in's page shows it. */
  releasePage: (release: ReleaseName) =>
    release.version === LATEST
      ? `plugin/${pluginKey(release)}/`
      : `plugin/${pluginKey(release)}/${release.version.toLowerCase()}/`,
  /** Icons and documents are named by their hash, so all releases that have one share it. */
  icon: (sha256: string, type: string) => `v3/images/${sha256.slice(0, 32)}.${type}`,
  content: (sha256: string, type: string) => `content/${sha256.slice(0, 32)}.${type}`,
  galleryIndex: 'vscode/extensions.json',
  galleryManifest: 'vscode/gallery-manifest.json',
  control: 'vscode/control.json',
  allowList: (list: AllowList) => `policies/${list}.json`,
  policy: (editor: string, list: AllowList, system: keyof typeof POLICY_ENDINGS) =>
    `policies/${editor}/${list}${POLICY_ENDINGS[system]}`,
  cheConfigMap: (list: AllowList) => `policies/che-code/${list}.yaml`,
  imageCopies: 'mirror/images.txt',
  feed: 'feed.xml',
  sbom: 'sbom.cdx.json',
  notFoundPage: '404.html',
  search: 'pagefind/',
  searchChunks: 'pagefind/chunk-words.json',
  searchWords: 'pagefind/known-words.json',
  manifest: 'pegboard-manifest.json',
  /** A whole registry of its own, with all of these paths in it. */
  group: (name: string) => `groups/${name}/`,
} as const;

/** Splits `groups/pilot/a.json` into `groups/pilot/` and `a.json`. For a file of no group, the folder is empty. */
export function splitAtGroup(path: string): [folder: string, inner: string] {
  const [folder = ''] = /^groups\/[^/]+\//.exec(path) ?? [];
  return [folder, path.slice(folder.length)];
}

export function isCatalogPlugin(path: string): boolean {
  return /^catalog\/v1\/plugins\/[^/]+\/[^/]+\.json$/.test(path);
}

/** A registry that is not for Che has no `v3/`, and keeps its archives and icons in `files/`. */
export function outsideChe(path: string): string {
  return path.replace(/^v3\//, 'files/');
}

/** What a directory URL answers with: the first of these that the folder has. */
export const DIRECTORY_INDEXES = ['meta.yaml', 'index.json', 'index.html'] as const;

/** Che's own registry also answers for these folders without `v3/` before them. */
export const UNVERSIONED_FOLDERS = ['plugins', 'resources'] as const;

/** File names in this folder carry a hash of their content, so they can be cached for good. */
export const ASSETS_FOLDER = 'assets';

/** Whether a path stays inside the folder that it is joined to. */
export function isPlainPath(path: string): boolean {
  return !/(^|\/)\.{0,2}(\/|$)|[\\\0]/.test(path);
}

/** A relative path as someone wrote it, in the registry's form: `.\img\a.png` becomes `img/a.png`. */
export function normalizeWritten(path: string): string {
  return path.replaceAll('\\', '/').replace(/^\.\//, '');
}
