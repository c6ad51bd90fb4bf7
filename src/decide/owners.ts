// An extension id has one owner, and only the owner decides which bytes editors get under it.
import type { Archive } from '../model/archives.ts';
import { pluginKey, toSlashedId } from '../model/ids.ts';
import type { Entry, Registry } from '../model/registry.ts';
import { groupBy } from '../util/collections.ts';

export interface Owner {
  /** The owner as a message names it, such as `the plug-in acme/tool`. */
  readonly name: string;
  /** The releases whose archives editors may get under the id. */
  readonly entries: ReadonlySet<Entry>;
}

/**
 * The owner of an id is its dropped archives, else its Open VSX source, else the plug-in of that name. A dropped
 * archive takes the id only once it has passed the review.
 */
export function ownerFinder(
  entries: readonly Entry[],
  { sourceConfigs, locks }: Registry,
  hasPassed: (entry: Entry) => boolean,
): (archive: Archive) => Owner | undefined {
  const byPlugin = groupBy(entries, ({ release }) => pluginKey(release));
  const sourced = new Set(sourceConfigs.map(pluginKey));
  const following = groupBy(sourceConfigs, ({ origin }) =>
    origin.kind === 'openvsx' ? origin.address.toLowerCase() : '',
  );
  const toOwner = (name: string, own: readonly Entry[]): Owner => ({ name, entries: new Set(own) });

  function find(id: string): Owner | undefined {
    const key = toSlashedId(id);
    const namesakes = byPlugin.get(key) ?? [];
    // An entry under the id's own name is the curator's decision, as a dropped archive is.
    const dropped = namesakes.find((it) => it.isDropped && hasPassed(it));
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
  return ({ facts }) => {
    const id = facts?.extension.id.toLowerCase();
    if (id !== undefined && !known.has(id)) known.set(id, find(id));
    return known.get(id);
  };
}

/**
 * Makes a function that marks a release's archives whose id another owns: as a copy if the owner publishes the
 * same bytes, else as foreign. It also marks what the gallery holds back, in which a copy follows its owner.
 */
export function ownershipMarker(
  published: readonly Entry[],
  ownerOf: (archive: Archive) => Owner | undefined,
  isHeldBack: (entry: Entry) => boolean,
): (entry: Entry, archive: Archive) => Archive {
  const owns = (entry: Entry, archive: Archive) => ownerOf(archive)?.entries.has(entry) ?? true;
  // A hash covers the id too, so one map serves all owners.
  const byHash = groupBy(
    published.flatMap((entry) =>
      entry.release.archives.filter((it) => owns(entry, it)).map(({ facts }) => ({ entry, facts })),
    ),
    ({ facts }) => facts?.sha256,
  );
  return (entry, archive) => {
    if (owns(entry, archive)) return isHeldBack(entry) ? { ...archive, isHeldBack: true } : archive;
    const originals = byHash.get(archive.facts?.sha256);
    if (!originals) return { ...archive, ownership: 'foreign' };
    return {
      ...archive,
      ownership: 'copy',
      isHeldBack: originals.every((it) => isHeldBack(it.entry)) || undefined,
    };
  };
}
