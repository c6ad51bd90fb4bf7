import { cheArchivesOf, type Archive } from '../model/archives.ts';
import { cheCategoryOf } from '../model/categories.ts';
import type { ReleaseName } from '../model/ids.ts';
import { buildFor, CHE_PLATFORM, comparePlatforms, UNIVERSAL } from '../model/platforms.ts';
import type { Location } from '../model/problem.ts';
import type { Entry, Overlay } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import type { Lock } from '../model/schemas/lock.ts';
import { runtimeOf } from './remote.ts';

export interface Derivation {
  readonly id: ReleaseName;
  /** One extension in one version, for one or more platforms. */
  readonly builds: readonly Archive[];
  readonly at: Location;
  readonly preRelease?: boolean;
  readonly overlay?: Overlay;
  readonly lock?: Lock;
}

const platformOf = ({ facts }: Archive) => facts?.extension.platform ?? UNIVERSAL;

/** The entry of a release that has no meta.yaml, made from its archives' manifests. */
export function deriveEntry({ id, at, overlay = {}, lock, ...found }: Derivation): Entry {
  const builds = found.builds.toSorted((a, b) => comparePlatforms(platformOf(a), platformOf(b)));
  const forChe =
    builds.find((it) => platformOf(it) === UNIVERSAL) ?? buildFor(CHE_PLATFORM, builds, platformOf);
  const archives = builds.map((it) => (it === forChe ? it : { ...it, isForOtherPlatform: true }));
  const extension = (cheArchivesOf({ archives })[0] ?? archives[0])?.facts?.extension;
  const displayName = overlay.displayName ?? extension?.displayName ?? id.name;
  const [publishedAt] = builds.flatMap(({ facts }) => facts?.published ?? []).sort();

  const release: Release = {
    ...id,
    type: extension?.format === 'theia' ? 'Theia plugin' : 'VS Code extension',
    displayName,
    title: overlay.title ?? displayName,
    description: overlay.description ?? extension?.description ?? '',
    category: overlay.category ?? cheCategoryOf(extension),
    repository: overlay.repository ?? extension?.repository,
    firstPublicationDate: publishedAt?.slice(0, 10),
    publishedAt,
    preRelease: found.preRelease ?? extension?.preRelease,
    deprecation: overlay.deprecation,
    icon: overlay.icon ?? {},
    archives: [
      ...archives,
      ...(overlay.archives ?? []).map((it) => ({ ...it, isForOtherPlatform: !forChe })),
    ],
    dependencies: [],
    dependencyUrls: [],
    ...runtimeOf(overlay.spec ?? {}, lock),
    editors: [],
    unknownKeys: { top: {}, spec: {}, deprecate: {} },
    file: at.file,
  };
  return { release, idAt: at, migrateToAt: overlay.migrateToAt, locate: overlay.locate };
}
