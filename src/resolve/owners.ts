// An extension id has one owner, and only the owner decides which bytes editors get under it.
import type { Archive } from '../model/archives.ts';
import type { Plugin } from '../model/catalog.ts';
import { groupBy } from '../util/collections.ts';
import { isForEditors } from '../model/extensions.ts';
import { pluginId, pluginKey, releaseId, splitExtensionId } from '../model/ids.ts';
import type { Finding } from '../model/problem.ts';
import type { Entry, Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { mapReleases } from './map-releases.ts';
import type { Reporter } from './reporter.ts';

interface Owner {
  /** For a message. */
  readonly name: string;
  /** The releases that speak for it, by id. */
  readonly releases: ReadonlySet<string>;
}

const idOf = ({ facts }: Archive) => facts?.extension.id.toLowerCase();

/**
 * Marks each archive whose id another owns: as a copy if it has the owner's bytes, else as foreign. Also marks
 * those that the gallery holds back, in which a copy follows the owner.
 */
export function markOwnership(
  plugins: readonly Plugin[],
  registry: Registry,
  report: Reporter,
): Plugin[] {
  const ownerOf = ownerFinder(registry);
  const isOwned = ownershipTest(registry, ownerOf);
  // A hash covers the id too, so one map serves all owners.
  const owning = groupBy(
    plugins.flatMap(({ releases }) =>
      releases.flatMap((release) =>
        release.archives
          .filter((it) => isOwned(it, release))
          .map(({ facts }) => ({ release, facts })),
      ),
    ),
    ({ facts }) => facts?.sha256,
  );

  const foreign: { release: Release; archive: Archive }[] = [];
  const marked = mapReleases(plugins, (release) => {
    if (!release.heldBack && release.archives.every((it) => isOwned(it, release))) return release;
    const archives = release.archives.map((archive): Archive => {
      if (isOwned(archive, release))
        return release.heldBack ? { ...archive, isHeldBack: true } : archive;
      const originals = owning.get(archive.facts?.sha256);
      if (originals) {
        const isHeldBack = originals.every((it) => it.release.heldBack) || undefined;
        return { ...archive, ownership: 'copy', isHeldBack };
      }
      if (archive.facts && isForEditors(archive.facts.extension))
        foreign.push({ release, archive });
      return { ...archive, ownership: 'foreign' };
    });
    return { ...release, archives };
  });

  for (const same of groupBy(
    foreign,
    (it) => `${pluginKey(it.release)} ${idOf(it.archive) ?? ''}`,
  ).values()) {
    const [{ release, archive }] = same;
    const versions = [...new Set(same.map((it) => it.release.version))];
    report(
      'warning',
      release,
      archive.url,
      foreignId(release, versions, archive, ownerOf(idOf(archive))),
    );
  }
  return marked;
}

/** Tells whether a release may speak for the id in one of its archives. Any may for an id with no owner. */
export function ownershipTest(registry: Registry, ownerOf = ownerFinder(registry)) {
  return (archive: Archive, release: Release): boolean =>
    ownerOf(idOf(archive))?.releases.has(releaseId(release)) ?? true;
}

/** The owner of an id is its dropped archives, else its Open VSX source, else the plug-in of that name. */
function ownerFinder({ entries, sourceConfigs, locks }: Registry) {
  const byPlugin = groupBy(entries, ({ release }) => pluginKey(release));
  const sourced = new Set(sourceConfigs.map(pluginKey));
  const following = groupBy(sourceConfigs, ({ origin }) =>
    origin.kind === 'openvsx' ? origin.address.toLowerCase() : '',
  );
  const toOwner = (name: string, own: readonly Entry[]): Owner => ({
    name,
    releases: new Set(own.map(({ release }) => releaseId(release))),
  });

  function find(id: string): Owner | undefined {
    const key = pluginKey(splitExtensionId(id));
    const namesakes = byPlugin.get(key) ?? [];
    // What the curator wrote under the id's own name is their decision, as a dropped archive is.
    const dropped = namesakes.find((it) => it.isDropped);
    if (dropped)
      return toOwner(
        dropped.release.file,
        namesakes.filter((it) => !it.isLocked),
      );

    const followers = (following.get(id) ?? []).map(pluginKey);
    if (followers.length > 0 && !followers.includes(key)) {
      const isDependency = !sourced.has(key) && locks.get(key)?.source === `openvsx:${id}`;
      const keys = [...followers, ...(isDependency ? [key] : [])];
      const locked = keys.flatMap((it) => byPlugin.get(it) ?? []).filter((it) => it.isLocked);
      return toOwner(`the Open VSX source of ${followers.join(' and ')}`, locked);
    }
    return namesakes.length > 0 || sourced.has(key)
      ? toOwner(`the plug-in ${key}`, namesakes)
      : undefined;
  }

  const known = new Map<string | undefined, Owner | undefined>();
  return (id: string | undefined) => {
    if (id !== undefined && !known.has(id)) known.set(id, find(id));
    return known.get(id);
  };
}

function foreignId(
  release: Release,
  versions: readonly string[],
  { facts }: Archive,
  owner: Owner | undefined,
): Finding {
  const id = facts?.extension.id ?? '';
  return {
    code: 'foreign-id',
    message: `${pluginId(release)} ${versions.join(', ')} ships ${id}, which belongs to ${owner?.name ?? ''}, with bytes that are none of its releases. Che gets them, and the gallery does not.`,
    fix: `If you did not expect that, list ${versions.map((it) => `${pluginId(release)}@${it}`).join(', ')} under "block". Otherwise ship one of the owner's releases.`,
  };
}
