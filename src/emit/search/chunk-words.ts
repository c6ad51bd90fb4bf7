import { gunzipSync } from 'node:zlib';
import { isIndexWord } from '../../model/search-terms.ts';

/** What each of Pagefind's files starts with, once unpacked. CBOR follows. */
const SIGNATURE = 'pagefind_dcd';

/** The first and the last word of each chunk of the index. By them the site asks for every chunk that a term reaches into. */
export async function chunkWordsOf(
  files: readonly { path: string; content: Uint8Array }[],
): Promise<string[]> {
  const meta = files.find(({ path }) => path.endsWith('.pf_meta'));
  if (!meta || files.filter(({ path }) => path.endsWith('.pf_index')).length < 2) return [];
  const { decode } = await import('cborg');
  // Taken from wherever they stand, because the layout is Pagefind's own affair.
  return [decode(gunzipSync(meta.content).subarray(SIGNATURE.length)) as unknown]
    .flat(4)
    .filter((it): it is string => typeof it === 'string' && isIndexWord(it));
}
