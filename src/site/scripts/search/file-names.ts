import { FACETS, type Facet } from '../../../model/facets.ts';
import { endsOf, fileWord } from '../../../model/search-terms.ts';
import type { Pagefind, SearchOptions, SearchReply } from './pagefind.ts';

/** The most specific word under which a plug-in handles a file of this name, if one does. */
export async function fileWordFor(pagefind: Pagefind, query: string): Promise<string | undefined> {
  const [, folder, name = ''] = /^(.*[/\\*])?([^\s/\\:]+)(?::\d+){0,2}$/.exec(query) ?? [];
  // A name without a dot is indexed as a plain word too, which is enough unless it comes in a path.
  for (const word of folder || name.includes('.') ? [name, ...endsOf(name)].map(fileWord) : []) {
    if ((await pagefind.search(word)).results.length > 0) return word;
  }
  return undefined;
}

/** Pagefind has no "or". The first term's results lead, unless there is an order to keep. */
export async function either(
  pagefind: Pagefind,
  first: string,
  second: string,
  options: SearchOptions,
): Promise<SearchReply> {
  const [a, b] = [await pagefind.search(first, options), await pagefind.search(second, options)];
  if (b.results.length === 0) return a;
  const both = await pagefind.search(`${first} ${second}`, options);
  const byId = new Map([...a.results, ...b.results].map((hit) => [hit.id, hit]));
  const isSorted = Object.keys(options.sort ?? {}).length > 0;
  const results = isSorted
    ? (await pagefind.search(null, options)).results.filter(({ id }) => byId.has(id))
    : [...byId.values()];
  const countsOf = (facet: Facet) =>
    Object.entries(a.filters[facet] ?? {}).map(
      ([value, amount]) =>
        [
          value,
          amount + (b.filters[facet]?.[value] ?? 0) - (both.filters[facet]?.[value] ?? 0),
        ] as const,
    );
  return {
    results,
    filters: Object.fromEntries(
      FACETS.map((facet) => [facet, Object.fromEntries(countsOf(facet))]),
    ),
  };
}
