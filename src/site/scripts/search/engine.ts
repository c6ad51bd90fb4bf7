import { FACETS, PAGE_SIZE, type Facet } from '../../../model/facets.ts';
import { exactFilter, queryTerms } from '../../../model/search-terms.ts';
import { either, fileWordFor } from './file-names.ts';
import type {
  FilterCounts,
  Fragment,
  SearchHit,
  Pagefind,
  SearchOptions,
  SearchReply,
} from './pagefind.ts';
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
  /** Empty in the first of two results. */
  readonly facets: readonly FacetCounts[];
}

type RunSearch = (options: SearchOptions) => Promise<SearchReply>;

/**
 * The last results are whole. The filters and the words of a short term are most of what a large
 * registry must load, so what can be found without them comes first.
 */
export async function* runSearch(pagefind: Pagefind, state: SearchState): AsyncGenerator<Results> {
  const terms = queryTerms(state.query);
  if (terms.length > 0 && !pagefind.isReadyFor(terms)) {
    await pagefind.loadWholeWords(terms);
    const { total, shown } = await find(pagefind, state, await searchFor(pagefind, state.query));
    if (total > 0) yield { total, shown, facets: [] };
  }

  const [overall] = await Promise.all([pagefind.countFacets(), pagefind.loadAllMatches(terms)]);
  const search = await searchFor(pagefind, state.query);
  const { total, shown, counts } = await find(pagefind, state, search);
  const countsOf = (all: FilterCounts, facet: Facet) => new Map(Object.entries(all[facet] ?? {}));
  const facets: FacetCounts[] = [];
  for (const facet of FACETS) {
    // Values of one facet add up, so its own selection must not lower its counts.
    const others = FACETS.filter((other) => other !== facet);
    const matching =
      valuesOf(state, facet).length > 0
        ? (await search({ filters: filtersOf(state, others) })).filters
        : counts;
    facets.push({ facet, overall: countsOf(overall, facet), matching: countsOf(matching, facet) });
  }
  yield { total, shown, facets };
}

async function searchFor(pagefind: Pagefind, query: string): Promise<RunSearch> {
  const terms = queryTerms(query);
  const term = terms.length > 0 ? terms.join(' ') : null;
  const canMatch = term === null ? query.trim() === '' : await allOccur(pagefind, terms);
  const file = await fileWordFor(pagefind, query);
  return async (options) => {
    if (file === undefined)
      return canMatch ? pagefind.search(term, options) : { results: [], filters: {} };
    return canMatch && term !== null
      ? either(pagefind, file, term, options)
      : pagefind.search(file, options);
  };
}

async function find(pagefind: Pagefind, state: SearchState, search: RunSearch) {
  const sortKey = state.sort ?? (queryTerms(state.query).length === 0 ? 'name' : undefined);
  const { results, filters: counts } = await search({
    filters: filtersOf(state, FACETS),
    sort: sortKey ? { [sortKey]: 'asc' } : {},
  });
  const hits =
    sortKey || results.length < 2 ? results : await exactFirst(pagefind, state.query, results);
  const shown = await Promise.all(hits.slice(0, state.pages * PAGE_SIZE).map((hit) => hit.data()));
  return { total: hits.length, shown, counts };
}

/** Pagefind skips a term that it cannot find, which would pass a partial match off as whole. */
async function allOccur(pagefind: Pagefind, terms: readonly string[]): Promise<boolean> {
  if (terms.length === 1) return true;
  for (const term of terms) if ((await pagefind.search(term)).results.length === 0) return false;
  return true;
}

/** The plug-in with that id or name, then those with that title, then the rest, deprecated last. */
async function exactFirst(
  pagefind: Pagefind,
  query: string,
  hits: SearchHit[],
): Promise<SearchHit[]> {
  async function idsWith([name, value]: [string, string]): Promise<Set<string>> {
    const { results } = await pagefind.search(null, { filters: { [name]: { any: [value] } } });
    return new Set(results.map((hit) => hit.id));
  }
  const byId = await idsWith(exactFilter('id', query));
  const byTitle = await idsWith(exactFilter('title', query));
  const deprecated = await idsWith(['deprecated', 'true']);
  const rank = ({ id }: SearchHit) =>
    4 * Number(byId.has(id)) + 2 * Number(byTitle.has(id)) - Number(deprecated.has(id));
  return [...hits].sort((a, b) => rank(b) - rank(a));
}

function filtersOf(state: SearchState, facets: readonly Facet[]) {
  const chosen = facets.map((facet) => [facet, { any: valuesOf(state, facet) }] as const);
  return Object.fromEntries(chosen.filter(([, { any }]) => any.length > 0));
}
