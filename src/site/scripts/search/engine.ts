import { FACETS, PAGE_SIZE, type Facet } from '../../../model/facets.ts';
import { DEPRECATED_WORD, exactWord, queryTerms } from '../../../model/search-terms.ts';
import { either, fileWordFor } from './file-names.ts';
import type { FilterCounts, Fragment, Hit, Pagefind, SearchOptions } from './pagefind.ts';
import { valuesOf, type SearchState } from './state.ts';

export interface FacetCounts {
  readonly facet: Facet;
  /** Over the whole registry. */
  readonly overall: ReadonlyMap<string, number>;
  /** How many results each value would add, given the query and the other facets. */
  readonly matching: ReadonlyMap<string, number>;
}

export interface Results {
  readonly total: number;
  readonly shown: readonly Fragment[];
  readonly facets: readonly FacetCounts[];
}

export async function runSearch(pagefind: Pagefind, state: SearchState): Promise<Results> {
  const overall = await pagefind.filters();
  const countsOf = (counts: FilterCounts, facet: Facet) =>
    new Map(Object.entries(counts[facet] ?? {}));

  const terms = queryTerms(state.query);
  const term = terms.length > 0 ? terms.join(' ') : null;
  const canMatch = term === null ? state.query.trim() === '' : await allOccur(pagefind, terms);
  const file = await fileWordFor(pagefind, state.query);
  const search = async (options: SearchOptions) => {
    if (file === undefined)
      return canMatch ? pagefind.search(term, options) : { results: [], filters: {} };
    return canMatch && term !== null
      ? either(pagefind, file, term, options)
      : pagefind.search(file, options);
  };

  const filters = filtersOf(state, FACETS);
  const sortKey = state.sort ?? (term === null ? 'name' : undefined);
  const reply = await search({ filters, sort: sortKey ? { [sortKey]: 'asc' } : {} });
  const hits = sortKey ? reply.results : await exactFirst(pagefind, state.query, reply.results);

  const facets: FacetCounts[] = [];
  for (const facet of FACETS) {
    // Values of one facet add up, so its own selection must not lower its counts.
    const others = FACETS.filter((other) => other !== facet);
    const counted = facet in filters ? await search({ filters: filtersOf(state, others) }) : reply;
    facets.push({
      facet,
      overall: countsOf(overall, facet),
      matching: countsOf(counted.filters, facet),
    });
  }
  const shown = await Promise.all(hits.slice(0, state.pages * PAGE_SIZE).map((hit) => hit.data()));
  return { total: hits.length, shown, facets };
}

/** Pagefind skips a term that it cannot find, which would pass a partial match off as whole. */
async function allOccur(pagefind: Pagefind, terms: readonly string[]): Promise<boolean> {
  if (terms.length === 1) return true;
  for (const term of terms) if ((await pagefind.search(term)).results.length === 0) return false;
  return true;
}

/** The plug-in with that id or name, then those with that title, then the rest, deprecated last. */
async function exactFirst(pagefind: Pagefind, query: string, hits: Hit[]): Promise<Hit[]> {
  const idsWith = async (word: string) =>
    new Set((await pagefind.search(word)).results.map((hit) => hit.id));
  const byId = await idsWith(exactWord('id', query));
  const byTitle = await idsWith(exactWord('title', query));
  const deprecated = await idsWith(DEPRECATED_WORD);
  const rank = ({ id }: Hit) =>
    4 * Number(byId.has(id)) + 2 * Number(byTitle.has(id)) - Number(deprecated.has(id));
  return [...hits].sort((a, b) => rank(b) - rank(a));
}

function filtersOf(state: SearchState, facets: readonly Facet[]) {
  const chosen = facets.map((facet) => [facet, { any: valuesOf(state, facet) }] as const);
  return Object.fromEntries(chosen.filter(([, { any }]) => any.length > 0));
}
