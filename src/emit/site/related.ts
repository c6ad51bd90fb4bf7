// What a plug-in's pages show from the rest of the Catalog. It is part of their input, so they are drawn again when it changes.
import { extensionIdOf, type GalleryExtension } from '../../formats/gallery.ts';
import { stateOf } from '../../decide/reasons.ts';
import { extensionsOf } from '../../model/archives.ts';
import { anyCovers, publishedBlockOf } from '../../model/blocks.ts';
import type { Catalog, Plugin } from '../../model/catalog.ts';
import { needsOf } from '../../model/extensions.ts';
import { extensionKey, splitExtensionId } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import { newestFirst } from '../../model/versions.ts';
import type { Absence, Supply } from '../../site/install-plan.ts';
import type { BlockedVersion } from '../../site/plugin-view.ts';
import { getOrInsert, groupBy } from '../../util/collections.ts';

export interface PluginWithRelated extends Plugin {
  /** All that its releases need, directly or through each other. */
  readonly supply?: Supply;
  readonly blocked?: readonly BlockedVersion[];
}

const needsIn = (builds: readonly Parameters<typeof needsOf>[0][]) =>
  builds.flatMap(needsOf).map(({ id }) => id.toLowerCase());
const extensionsIn = ({ releases }: Plugin) => releases.flatMap(extensionsOf);

/** `galleryOf` gives the extensions that editors are offered from a Catalog. */
export function withRelated(
  catalog: Catalog,
  galleryOf: (catalog: Catalog) => { listed: readonly GalleryExtension[] },
): PluginWithRelated[] {
  const { plugins, blocked, without = [], allowed = [] } = catalog;
  const needed = new Set(plugins.flatMap((it) => needsIn(extensionsIn(it))));
  const providers = plugins.filter((it) =>
    extensionsIn(it).some(({ id }) => needed.has(id.toLowerCase())),
  );
  const { listed } = galleryOf({ ...catalog, plugins: providers });
  const offered = new Map(listed.map((it) => [extensionIdOf(it).toLowerCase(), it]));
  const withheld = groupBy(catalog.withheld, (it) => extensionKey(it));
  const records = groupBy(blocked.records, ({ id }) => extensionKey(id));

  function absenceOf(id: string): Absence {
    const block = publishedBlockOf(blocked.records, id);
    const patterns = allowed.map((plugin) => ({ plugin }));
    if (!block && anyCovers(patterns, splitExtensionId(id)))
      return { state: 'allowed', isWaived: true };
    const all = withheld.get(id) ?? [];
    const release = all.find(({ reason }) => reason === 'review') ?? all[0];
    const state = block ? 'blocked' : stateOf(release?.reason);
    return {
      state: state === 'published' || state === 'not-taken' ? 'missing' : state,
      reason: (block ?? (release && publishedBlockOf(blocked.records, id, release.version)))
        ?.reason,
      page: release && paths.pluginPage(release),
      isWaived: without.includes(id),
    };
  }

  function stockOf(id: string): Supply[string] {
    const extension = offered.get(id);
    if (!extension) return { builds: [], absence: absenceOf(id) };
    return {
      builds: extension.builds.map(
        ({ version, platform, engine, preRelease, dependencies, pack, sha256, path, url }) => ({
          ...{ id, version, platform, engine, preRelease },
          ...{ dependencies, pack, sha256, path, url },
        }),
      ),
      absence: without.includes(id) ? { state: 'no-build', isWaived: true } : undefined,
    };
  }

  const stock = new Map<string, Supply[string]>();
  function supplyOf(plugin: Plugin): Supply | undefined {
    // A set visits what is added to it while it is walked.
    const ids = new Set(needsIn(extensionsIn(plugin)));
    const supply: Record<string, Supply[string]> = {};
    for (const id of ids) {
      supply[id] = getOrInsert(stock, id, () => stockOf(id));
      for (const other of needsIn(supply[id].builds)) ids.add(other);
    }
    return ids.size > 0 ? supply : undefined;
  }

  /** Its blocked releases, and the blocks on versions that the registry never had but someone may have installed. */
  function blockedOf(plugin: Plugin): BlockedVersion[] | undefined {
    const id = extensionKey(plugin);
    const releases = (withheld.get(id) ?? [])
      .filter(({ reason }) => stateOf(reason) === 'blocked')
      .sort(newestFirst)
      .map((release) => ({
        version: release.version,
        reason: publishedBlockOf(records.get(id) ?? [], id, release.version)?.reason,
        page: paths.releasePage(release),
      }));
    const others = (records.get(id) ?? []).flatMap(({ version, range = version, reason }) =>
      range === undefined || releases.some((it) => it.version === range)
        ? []
        : { version: range, reason },
    );
    return releases.length + others.length > 0 ? [...releases, ...others] : undefined;
  }

  return plugins.map((it) => ({ ...it, supply: supplyOf(it), blocked: blockedOf(it) }));
}
