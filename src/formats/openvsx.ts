import {
  ENDPOINTS,
  FILE_ROLES,
  type FileRole,
  type GalleryBuild,
  type GalleryExtension,
} from './gallery.ts';
import { pluginKey, splitExtensionId } from '../model/ids.ts';
import { extensionOf } from '../model/media-types.ts';
import { UNIVERSAL } from '../model/platforms.ts';
import { encodePath, isWebUrl } from '../model/urls.ts';
import { buildPath, downloadName, findBuild, latestBuild } from './gallery-builds.ts';

export const CHECKSUM_FILE = 'archive.sha256';

const LISTED_VERSIONS = 100;
const ALIASES = ['latest', 'pre-release'];

/** The names under a build's `file/`. */
export function fileNameOf(role: FileRole, { files }: GalleryBuild): string {
  if (role === 'icon') return `icon.${extensionOf(files.icon ?? '')}`;
  return {
    manifest: 'package.json',
    readme: 'README.md',
    changelog: 'CHANGELOG.md',
    license: 'LICENSE.txt',
  }[role];
}

/** The documents of Open VSX's API, which a build writes to files and `serve` makes for each request. */
export class OpenVsxDocuments {
  readonly #base: string;
  readonly #isStatic: boolean;

  /** A static host has no `file/` addresses, so its documents link to where the files really are. */
  constructor(base: string, { isStatic = false } = {}) {
    this.#base = base;
    this.#isStatic = isStatic;
  }

  /** `platform` is the one that was asked for, which its other versions should fit too. */
  metadata(extension: GalleryExtension, build: GalleryBuild, platform?: string) {
    const fitting = extension.builds.filter(
      (it) => !it.isHeldBack && (!platform || [platform, UNIVERSAL].includes(it.platform)),
    );
    const versions = [...new Set(fitting.map((it) => it.version))].slice(0, LISTED_VERSIONS);
    const allVersions = [...ALIASES, ...versions].flatMap((version) => {
      const found = findBuild(extension, { version, platform });
      return found ? [[version, this.#url(extension, found)] as const] : [];
    });
    return { ...this.details(extension, build), allVersions: Object.fromEntries(allVersions) };
  }

  /** The metadata of one build, without the list of the others. */
  details(extension: GalleryExtension, build: GalleryBuild) {
    const { replacement } = extension.deprecated ?? {};
    const siblings = extension.builds.filter((it) => it.version === build.version);
    const references = (ids: readonly string[]) =>
      ids.map(splitExtensionId).map((it) => ({
        namespace: it.publisher,
        extension: it.name,
        url: this.#api(pluginKey(it)),
      }));
    return {
      ...this.summary(extension, build),
      namespaceUrl: this.#api(extension.publisher.toLowerCase()),
      namespaceDisplayName: extension.publisher,
      // Theia reads this whenever "verified" is not true.
      publishedBy: { loginName: extension.publisher },
      preRelease: build.preRelease ?? false,
      preview: build.preview ?? false,
      versionAlias: ALIASES.filter(
        (version) => findBuild(extension, { version })?.version === build.version,
      ),
      categories: build.categories,
      tags: extension.tags,
      extensionKind: build.kinds,
      license: build.license,
      repository: isWebUrl(build.repository ?? '') ? build.repository : undefined,
      dependencies: references(build.dependencies),
      bundledExtensions: references(build.pack),
      downloadable: !extension.deprecated?.disallowInstall,
      downloads: Object.fromEntries(
        siblings.map((it) => [it.platform, this.#files(extension, it).download]),
      ),
      replacement: replacement && {
        url: this.#api(pluginKey(splitExtensionId(replacement.id))),
        displayName: replacement.displayName,
      },
    };
  }

  /** A row of a search. */
  summary(extension: GalleryExtension, build = latestBuild(extension)) {
    return {
      namespace: extension.publisher,
      name: extension.name,
      ...this.reference(extension, build),
      timestamp: build.published,
      displayName: extension.displayName,
      description: extension.description,
      // Theia calls anything else a security risk.
      verified: build.isVerified ?? false,
      deprecated: extension.deprecated !== undefined,
      downloadCount: 0,
      reviewCount: 0,
    };
  }

  reference(extension: GalleryExtension, build: GalleryBuild) {
    return {
      version: build.version,
      targetPlatform: build.platform,
      engines: { vscode: build.engine },
      url: this.#url(extension, build),
      files: this.#files(extension, build),
    };
  }

  namespace(extensions: readonly [GalleryExtension, ...GalleryExtension[]]) {
    return {
      name: extensions[0].publisher,
      extensions: Object.fromEntries(extensions.map((it) => [it.name, this.#api(pluginKey(it))])),
      verified: extensions.every((it) => latestBuild(it).isVerified),
    };
  }

  #files(extension: GalleryExtension, build: GalleryBuild): Record<string, string | undefined> {
    const named = (name: string) => `${this.#url(extension, build)}/file/${name}`;
    const direct = (path: string | undefined) => path && this.#base + encodePath(path);
    const parts = FILE_ROLES.filter((role) => build.files[role]).map(
      (role) =>
        [
          role,
          this.#isStatic ? direct(build.files[role]) : named(fileNameOf(role, build)),
        ] as const,
    );
    return {
      download: this.#isStatic
        ? (direct(build.path) ?? build.url)
        : named(downloadName(extension, build)),
      sha256: named(CHECKSUM_FILE),
      ...Object.fromEntries(parts),
    };
  }

  #url(extension: GalleryExtension, build: GalleryBuild): string {
    return this.#api(buildPath(extension, build));
  }

  #api(path: string): string {
    return `${this.#base}${ENDPOINTS.openVsx}/${path}`;
  }
}
