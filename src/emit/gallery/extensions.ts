import { createHash } from 'node:crypto';
import { FILE_ROLES, type GalleryBuild, type GalleryExtension } from '../../formats/gallery.ts';
import {
  galleryArchivesOf,
  mainArchiveOf,
  type Archive,
  type ArchiveFacts,
} from '../../model/archives.ts';
import type { Catalog, Plugin } from '../../model/catalog.ts';
import { toManifestVersion } from '../../model/extensions.ts';
import { extensionKey, pluginKey, splitExtensionId } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import { comparePlatforms } from '../../model/platforms.ts';
import { dateOf, stabilityOfRelease, type Release } from '../../model/release.ts';
import { compareVersions } from '../../model/versions.ts';
import { distinctBy, groupBy } from '../../util/collections.ts';
import { NO_DATE } from '../../util/dates.ts';
import { compareText } from '../../util/text.ts';
import { tagsOf, translationsOf } from './manifest-hints.ts';

/** An archive, with the release that ships it. */
interface Shipped {
  readonly plugin: Plugin;
  readonly release: Release;
  readonly archive: Archive;
  readonly facts: ArchiveFacts;
}

const idOf = ({ facts }: Shipped) => facts.extension.id.toLowerCase();
const keyOf = ({ facts: { extension } }: Shipped) =>
  `${extension.id} ${extension.version} ${extension.platform}`.toLowerCase();
const isCopy = ({ archive }: Shipped) => archive.ownership === 'copy';
const isNamesake = (it: Shipped) => extensionKey(it.plugin) === idOf(it) && !isCopy(it);

/** Every VSIX that has been read and is not foreign, by the identity in it. */
export function galleryExtensionsOf({
  plugins,
}: Catalog): Record<'listed' | 'heldBack', GalleryExtension[]> {
  const shipped = plugins
    .flatMap((plugin) =>
      plugin.releases.flatMap((release) =>
        galleryArchivesOf(release).flatMap((archive) =>
          archive.facts ? { plugin, release, archive, facts: archive.facts } : [],
        ),
      ),
    )
    // Where two plug-ins ship one build, its owner speaks for it, else the one that is named after it.
    .sort(
      (a, b) =>
        compareBuilds(a.facts, b.facts) ||
        Number(isCopy(a)) - Number(isCopy(b)) ||
        Number(isNamesake(b)) - Number(isNamesake(a)),
    );
  const byKey = new Map(plugins.map((plugin) => [pluginKey(plugin), plugin]));
  const toExtensions = (some: readonly Shipped[]) =>
    [...groupBy(some, idOf)]
      .sort(([a], [b]) => compareText(a, b))
      .map(([, all]) => toExtension(all, byKey));
  const listed = shipped.filter(({ archive }) => !archive.isHeldBack);
  const listedBuilds = new Set(listed.map(keyOf));
  return {
    listed: toExtensions(listed),
    heldBack: toExtensions(shipped.filter((it) => !listedBuilds.has(keyOf(it)))),
  };
}

function compareBuilds({ extension: a }: ArchiveFacts, { extension: b }: ArchiveFacts): number {
  return compareVersions(b.version, a.version) || comparePlatforms(a.platform, b.platform);
}

function toExtension(
  all: readonly [Shipped, ...Shipped[]],
  plugins: ReadonlyMap<string, Plugin>,
): GalleryExtension {
  const [, ...older] = distinctBy(all, keyOf);
  const shown = all.find((it) => !isPreRelease(it)) ?? all[0];
  const { extension } = shown.facts;
  const { publisher, name } = splitExtensionId(extension.id);
  // What the curator wrote of a plug-in describes only the extension that it is named after.
  const own = isNamesake(shown) ? shown.release : undefined;
  return {
    publisher,
    name,
    uuid: uuidOf(extension.id),
    publisherUuid: uuidOf(publisher),
    page: paths.pluginPage((all.find(isNamesake) ?? shown).plugin),
    displayName: own?.displayName ?? extension.displayName ?? name,
    description: own?.description ?? extension.description ?? '',
    categories: extension.categories,
    tags: tagsOf(extension, shown.archive.contents),
    deprecated: deprecationOf(all, plugins),
    builds: [toBuild(all[0]), ...older.map(toBuild)],
  };
}

function isPreRelease(it: Shipped): boolean {
  const { preRelease, version } = it.facts.extension;
  const isMarked = it.release.version === version ? it.release.preRelease : undefined;
  return preRelease ?? stabilityOfRelease({ version, preRelease: isMarked }) === 'pre-release';
}

function toBuild(shipped: Shipped): GalleryBuild {
  const { release, archive, facts } = shipped;
  const { extension } = facts;
  const date = dateOf(release);
  const { properties = {} } = archive.contents ?? {};
  return {
    version: toManifestVersion(extension.version),
    platform: extension.platform,
    preRelease: isPreRelease(shipped) || undefined,
    preview: extension.preview,
    published: facts.published ?? (date === undefined ? NO_DATE : `${date}T00:00:00Z`),
    engine: extension.engine,
    license: extension.license,
    repository: extension.repository,
    categories: extension.categories,
    entryPoints: extension.entryPoints,
    kinds: extension.kinds,
    apiProposals: extension.apiProposals,
    dependencies: extension.dependencies,
    pack: extension.pack,
    sha256: facts.sha256,
    isHeldBack: archive.isHeldBack,
    isVerified: archive.isVerified,
    ...(archive.file ? { path: archive.file.path } : { url: archive.url }),
    files: {
      ...Object.fromEntries(FILE_ROLES.map((role) => [role, archive.contents?.[role]?.path])),
      ...(isNamesake(shipped) && release.icon.file && { icon: release.icon.file.path }),
    },
    properties: Object.keys(properties).length > 0 ? properties : undefined,
    translations: archive.file && translationsOf(extension, archive.contents),
  };
}

/** As its owner says. Without one, only if every plug-in that ships it is: one may just have been renamed. */
function deprecationOf(
  all: readonly [Shipped, ...Shipped[]],
  plugins: ReadonlyMap<string, Plugin>,
): GalleryExtension['deprecated'] {
  const deciding = all.every(isCopy) ? all : all.filter((it) => !isCopy(it));
  if (!deciding.every(({ plugin }) => plugin.latest.deprecation)) return undefined;
  const { successor, replacement, automigrate, disallowInstall } =
    (all.find(isNamesake) ?? all[0]).plugin.latest.deprecation ?? {};
  const next = successor && plugins.get(pluginKey(successor))?.latest;
  const id = next && mainArchiveOf(next)?.facts?.extension.id;
  return next && id && id.toLowerCase() !== idOf(all[0])
    ? {
        replacement: { id, displayName: next.displayName },
        automigrate: automigrate === true || undefined,
        disallowInstall,
      }
    : { absentReplacement: successor ? undefined : replacement?.id, disallowInstall };
}

/** Editors remember these and ask for updates by them, so this recipe must never change. */
export function uuidOf(name: string): string {
  const hash = createHash('sha256').update(`pegboard:${name.toLowerCase()}`).digest('hex');
  return hash.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');
}
