import { fromRecordUrl, type SearchRow } from '../../../formats/search-row.ts';
import { extensionKey, splitExtensionId } from '../../../model/ids.ts';
import { exactFilter, patternFilter, type Filter } from '../../../model/search-terms.ts';
import type { Pagefind, SearchHit } from './pagefind.ts';

export async function hitsWith(pagefind: Pagefind, [name, value]: Filter): Promise<SearchHit[]> {
  return (await pagefind.search(null, { filters: { [name]: { any: [value] } } })).results;
}

/** The record of one version. Only a version that editors are not offered, or that is deprecated, has one. */
export function versionHits(pagefind: Pagefind, id: string, version: string) {
  return hitsWith(pagefind, patternFilter(`${id}@${version}`));
}

/** The record of an id's publisher, if that is blocked or allowed as a whole. */
export function publisherHits(pagefind: Pagefind, id: string) {
  return hitsWith(pagefind, patternFilter(`${splitExtensionId(id).publisher}.*`));
}

export async function rowsOf(hits: readonly SearchHit[]): Promise<SearchRow[]> {
  return Promise.all(hits.map(async (hit) => fromRecordUrl((await hit.data()).raw_url)));
}

/** The plug-in with exactly this id, or else one that ships that extension. */
export async function rowWithId(pagefind: Pagefind, id: string): Promise<SearchRow | undefined> {
  // The filter ignores punctuation, so it also has lookalikes.
  const rows = await rowsOf(await hitsWith(pagefind, exactFilter('id', id)));
  return (
    rows.find((it) => extensionKey(it.id) === id) ??
    rows.find((it) => it.extensionId?.toLowerCase() === id)
  );
}
