import type { Catalog } from '../../model/catalog.ts';
import {
  ENDPOINTS,
  extensionIdOf,
  GALLERY_FORMAT,
  type GalleryExtension,
  type GalleryIndex,
} from '../../formats/gallery.ts';
import { galleryManifest } from '../../formats/gallery-manifest.ts';
import { pluginKey } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import { unlessEmpty } from '../../util/collections.ts';
import { compareText } from '../../util/text.ts';
import { buildPath, findBuild, latestBuild, withHeldBack } from '../../formats/gallery-builds.ts';
import { CHECKSUM_FILE, OpenVsxDocuments } from '../../formats/openvsx.ts';
import { batch, outputFile, type Batch, type OutputFile, type Stage } from '../output.ts';
import { toCompactJson, toJson } from '../../formats/serialize.ts';
import { galleryExtensionsOf } from './extensions.ts';
import { policyFiles } from './policy-files.ts';

/** What editors read: the index that `serve` answers from, and all that needs no server. */
export function emitGallery(catalog: Catalog): Batch[] {
  if (!catalog.settings.clients.includes('vscode')) return [];
  const { listed, heldBack } = galleryExtensionsOf(catalog);
  const index: GalleryIndex = {
    formatVersion: GALLERY_FORMAT,
    extensions: listed,
    heldBack: heldBack.length > 0 ? heldBack : undefined,
    without: unlessEmpty(neededAmong(catalog.without ?? [], [...listed, ...heldBack])),
    allowed: catalog.allowed,
  };
  const byId = new Map(listed.map((it) => [it.uuid, it]));
  for (const held of heldBack) byId.set(held.uuid, withHeldBack(byId.get(held.uuid), held));
  const extensions = [...byId.values()];
  const { baseUrl } = catalog.settings;
  return [
    ...(baseUrl === undefined
      ? []
      : extensions.map((extension) =>
          batch(ENDPOINTS.openVsx, { extension, baseUrl }, openVsxFiles),
        )),
    ...(baseUrl === undefined
      ? []
      : [outputFile(paths.galleryManifest, 'index', galleryManifest(baseUrl), toJson)]),
    ...policyFiles(listed, catalog),
    outputFile(paths.control, 'index', toControl(extensions, catalog), toJson),
    outputFile(paths.galleryIndex, 'index', index, toCompactJson),
  ];
}

/** Only what is needed, so that the output of an assembly names nothing from outside it. */
function neededAmong(ids: readonly string[], extensions: readonly GalleryExtension[]): string[] {
  const needs = extensions
    .flatMap((it) => it.builds)
    .flatMap((it) => [...it.dependencies, ...it.pack]);
  const needed = new Set(needs.map((id) => id.toLowerCase()));
  return ids.filter((id) => needed.has(id));
}

function toControl(
  extensions: readonly GalleryExtension[],
  { blocked, settings: { baseUrl } }: Catalog,
) {
  const idOf = (extension: GalleryExtension) => extensionIdOf(extension).toLowerCase();
  const offered = new Set(extensions.map(idOf));
  const deprecated = extensions.flatMap((it) => {
    if (!it.deprecated) return [];
    const { replacement, absentReplacement, automigrate, disallowInstall } = it.deprecated;
    // As "extension", an editor would offer to switch to something that it cannot find.
    const additionalInfo = `Its replacement is ${absentReplacement ?? ''}, which is not in this registry.`;
    const advice = replacement
      ? { extension: { ...replacement, autoMigrate: automigrate && { storage: false } } }
      : absentReplacement === undefined
        ? undefined
        : { additionalInfo };
    const value = disallowInstall ? { ...advice, disallowInstall } : (advice ?? true);
    return [[idOf(it), value] as const];
  });
  // Editors take an item without a dot for a publisher.
  const publishers = blocked.publishers.filter((it) => !it.includes('.'));
  const malicious = [...blocked.extensionIds.filter((id) => !offered.has(id)), ...publishers].sort(
    compareText,
  );
  const links =
    baseUrl === undefined
      ? []
      : malicious.map((id) => [id, `${baseUrl}${ENDPOINTS.item}?itemName=${id}`] as const);
  return {
    // The only list that stops an install on the command line too.
    malicious,
    ...(links.length > 0 && { learnMoreLinks: Object.fromEntries(links) }),
    deprecated: Object.fromEntries(deprecated),
  };
}

/** Their links must be absolute, so they need the registry's address. */
function openVsxFiles({
  extension,
  baseUrl,
}: {
  extension: GalleryExtension;
  baseUrl: string;
}): OutputFile[] {
  const documents = new OpenVsxDocuments(baseUrl, { isStatic: true });
  const builds = extension.builds.filter((it) => !it.isHeldBack);
  const key = pluginKey(extension);
  const file = (folder: string, stage: Stage, document: unknown): OutputFile => ({
    path: `${ENDPOINTS.openVsx}/${folder}/index.json`,
    stage,
    content: toCompactJson(document),
  });
  const byVersion = extension.builds.flatMap((build): OutputFile[] => [
    {
      path: `${ENDPOINTS.openVsx}/${buildPath(extension, build)}/file/${CHECKSUM_FILE}`,
      stage: 'leaf',
      content: build.sha256,
    },
    file(buildPath(extension, build), 'leaf', documents.details(extension, build)),
  ]);
  if (builds.length === 0) return byVersion;
  return [
    ...byVersion,
    ...[...new Set(builds.map((it) => it.platform))].map((platform) =>
      file(
        `${key}/${platform}`,
        'record',
        documents.metadata(
          extension,
          findBuild(extension, { platform }) ?? extension.builds[0],
          platform,
        ),
      ),
    ),
    file(key, 'record', documents.metadata(extension, latestBuild(extension))),
    file(`${key}/version-references`, 'record', {
      offset: 0,
      totalSize: builds.length,
      versions: builds.map((build) => documents.reference(extension, build)),
    }),
  ];
}
