import { isIdPart, pluginId, releaseId, toDottedId } from '../../model/ids.ts';
import { LATEST } from '../../model/versions.ts';
import { quote, sameIgnoringCase } from '../../util/text.ts';
import type { EntryFolder } from '../discover.ts';
import type { Draft } from '../formats/draft.ts';
import type { Place } from '../yaml/place.ts';

const PARTS = ['publisher', 'name', 'version'] as const;

/** The version to publish the entry under, or nothing if its id is unusable. */
export function checkIdentity(draft: Draft, folder: EntryFolder): string | undefined {
  const { place } = draft;
  for (const part of PARTS) {
    if (isIdPart(draft[part])) continue;
    place.at(part).reject({
      code: 'invalid-id',
      message: `${quote(draft[part])} cannot be the ${part} in an id.`,
      fix: 'Use up to 128 letters, digits, ".", "_" and "-", starting with a letter or digit. "index.html" and "index.json" are taken.',
    });
  }
  const isUsable = () => PARTS.every((part) => !place.at(part).isRejected);
  if (!isUsable()) return undefined;
  if (folder.tarball && !folder.meta) return draft.version;

  const home = `${folder.tree}/${releaseId(draft)}/`;
  const compare = (at: Place, written: string, folderName: string) => {
    if (written === folderName) return;
    const finding = {
      code: 'folder-mismatch',
      message: `${quote(at.key)} is ${quote(written)}, but its folder says ${quote(folderName)}.`,
      fix: `Change it to ${quote(folderName)}, or move the entry to ${home}.`,
    } as const;
    if (sameIgnoringCase(written, folderName)) at.warning(finding);
    else at.reject(finding);
  };

  const [first = '', second = ''] = folder.segments;
  const depth = folder.segments.length;
  const dotted = toDottedId(pluginId(draft));
  if (depth === 2 && (draft.flatId !== undefined || sameIgnoringCase(first, dotted))) {
    compare(place.at('name'), draft.flatId ?? dotted, first);
  } else if (depth === 3 && draft.flatId !== undefined) {
    compare(place.at('name'), dotted, `${first}.${second}`);
  } else if (depth === 3) {
    compare(place.at('publisher'), draft.publisher, first);
    compare(place.at('name'), draft.name, second);
  } else {
    place.at('name').reject({
      code: 'folder-mismatch',
      message: 'This entry is not in a publisher/name/version folder.',
      fix: `Move it to ${home}.`,
    });
    return undefined;
  }

  const versionFolder = folder.segments.at(-1) ?? '';
  // A latest/ that is a plain copy of a release, or a link to one, still has that one's number.
  const isLatest = sameIgnoringCase(versionFolder, LATEST);
  if (!isLatest) compare(place.at('version'), draft.version, versionFolder);
  if (!isUsable()) return undefined;
  return isLatest ? LATEST : draft.version;
}
