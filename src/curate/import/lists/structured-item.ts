import * as z from 'zod';
import { checkSourceUrl } from '../../../load/config/values.ts';
import { keysOf, textOf } from '../../../load/yaml/children.ts';
import { conform } from '../../../load/yaml/conform.ts';
import { valueOf } from '../../../load/yaml/node.ts';
import type { Place } from '../../../load/yaml/place.ts';
import { hasKey } from '../../../load/yaml/read.ts';
import { isBuiltIn } from '../../../model/extensions.ts';
import type { ListContext } from '../context.ts';
import { notCarriedOver, type ListItem } from './list-item.ts';
import { hasIdKey, readRecord } from './record.ts';

const text = z.string().trim();
const syncItemSchema = z.looseObject({
  id: text,
  version: text.optional(),
  download: text.optional(),
});

const withVersion = (id: string, version?: string) => (version ? `${id}@${version}` : id);
const isTrue = (place: Place) => textOf(place) === 'true';

/** One item of a list in JSON or YAML: a text or a record. */
export function readItem(place: Place, context: ListContext): ListItem[] {
  const { node } = place;
  const read = (reader: () => ListItem | undefined) =>
    [context.losses.unlessFaulty(reader) ?? []].flat();
  if (node?.kind !== 'map') return read(() => ({ text: conform(place, text), at: place.location }));
  if (hasKey(place, 'identifier')) return read(() => readInstalled(place));
  const keys = keysOf(place);
  // A list of wishes has nothing but these, and its ids need not look like any.
  const isSyncItem = keys.every((it) => it in syncItemSchema.shape) || hasKey(place, 'download');
  if (isSyncItem || !hasIdKey(keys)) return read(() => readSyncItem(place));
  const fields = keys.flatMap((key) => {
    const value = place.at(key);
    // The gallery's API has the publisher as a record, and PowerShell the version.
    const parts = ['Major', 'Minor', 'Build'].flatMap((it) => textOf(value.at(it)) ?? []);
    const written =
      textOf(value) ?? textOf(value.at('publisherName')) ?? (parts.join('.') || undefined);
    return written === undefined ? [] : { key, text: written, at: value.location };
  });
  return readRecord(
    fields,
    { text: JSON.stringify(valueOf(node, String)), at: place.location },
    context,
  );
}

function readSyncItem(place: Place): ListItem {
  const { id, version, download } = conform(place, syncItemSchema);
  if (download !== undefined) checkSourceUrl(download, place.at('download'));
  return {
    text: withVersion(id, download ? undefined : version),
    url: download,
    at: place.at('id').location,
  };
}

/** An item of a profile, or of the editor's own extensions.json. */
function readInstalled(place: Place): ListItem | undefined {
  const [identifier, metadata] = [place.at('identifier'), place.at('metadata')];
  const at = identifier.node?.kind === 'map' ? identifier.at('id') : identifier;
  const id = conform(at, text);
  if (isBuiltIn(id) && isTrue(place.at('disabled'))) {
    const message = `${id} comes with the editor, and is listed only to switch it off.`;
    at.warning(notCarriedOver(message, `To offer it all the same, run "pegboard add ${id}".`));
    return undefined;
  }
  // The editor notes the version that it has now, and updates it unless it is pinned.
  const isInstalled = ['metadata', 'location', 'relativeLocation'].some((key) =>
    hasKey(place, key),
  );
  const isPinned = !isInstalled || isTrue(metadata.at('pinned'));
  const isFromFile = ['vsix', 'resource'].includes(textOf(metadata.at('source')) ?? '');
  // The editor stores a gallery's UUID even for an extension from a file, if the gallery has that extension.
  const isInGallery = hasKey(metadata, 'id') || hasKey(identifier, 'uuid');
  return {
    text: withVersion(id, isPinned ? textOf(place.at('version')) : undefined),
    installedVersion: textOf(place.at('version')),
    preRelease: [place, metadata].some((it) => isTrue(it.at('preRelease'))),
    isSideloaded: isFromFile && !isInGallery,
    at: at.location,
  };
}
