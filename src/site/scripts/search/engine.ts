import { FACETS, PAGE_SIZE, type Facet } from '../../../model/facets.ts';
import { parseQuery } from '../../../model/search-query.ts';
import {
  DEPRECATED,
  exactFilter,
  queryTerms,
  UNLISTED,
  type Filter,
} from '../../../model/search-terms.ts';
import { distinctBy } from '../../../util/collections.ts';
import { either, fileWordFor } from './file-names.ts';
import { guessesFor } from './guess.ts';
import { hitsWith, publisherHits, rowWithId, versionHits } from './ids.ts';
import {
  hasMatch,
  type FilterCounts,
  type Fragment,
  type SearchHit,
  type Pagefind,
  type SearchOptions,
  type SearchReply,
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
  /** Set if the query found nothing, and these are the results of this one. */
  readonly guess?: string;
  /** Set if the query has the form of an id that the registry does not know, and still found these. */
  readonly absentId?: string;
}

/** `leading` has the records about the version or the publisher of an id, which no word finds. */
type RunSearch = (options: SearchOptions) => Promise<SearchReply & { leading?: SearchHit[] }>;

/**
 * The last results are whole. The filters and the words of a short term are most of what a large
 * registry must load, so what can be found without them comes first.
 */
export async function* runSearch(pagefind: Pagefind, typed: SearchState): AsyncGenerator<Results> {
  const terms = termsOf(typed);
  if (terms.length > 0 && !pagefind.isReadyFor(terms)) {
    await pagefind.loadWholeWords(terms);
    const { total, shown } = await find(pagefind, typed, await searchFor(pagefind, typed));
    if (total > 0) yield { total, shown, facets: [] };
  }

  const overall = pagefind.countFacets();
  await Promise.all([overall, pagefind.loadAllMatches(terms)]);
  const results = await wholeResults(pagefind, typed, await overall);
  yield results.total > 0
    ? { ...results, absentId: await absentIdIn(pagefind, typed) }
    : ((await guessedResults(pagefind, typed, await overall)) ?? results);
}

const termsOf = ({ query }: SearchState) => queryTerms(parseQuery(query).text);

async function absentIdIn(pagefind: Pagefind, { query }: SearchState) {
  const { id } = parseQuery(query);
  if (id === undefined || (await rowWithId(pagefind, id))) return undefined;
  return (await publisherHits(pagefind, id)).length === 0 ? id : undefined;
}

async function guessedResults(pagefind: Pagefind, typed: SearchState, overall: FilterCounts) {
  // If only the filters hide the matches, the query has no slip.
  if (typed.filters.length > 0 && (await (await searchFor(pagefind, typed))({})).results.length > 0)
    return undefined;
  for await (const guess of guessesFor(pagefind, parseQuery(typed.query))) {
    const state = { ...typed, query: guess };
    await pagefind.loadAllMatches(termsOf(state));
    const results = await wholeResults(pagefind, state, overall);
    if (results.total > 0) return { ...results, guess };
  }
  return undefined;
}

async function wholeResults(
  pagefind: Pagefind,
  state: SearchState,
  overall: FilterCounts,
): Promise<Results> {
  const search = await searchFor(pagefind, state);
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
  return { total, shown, facets };
}

async function searchFor(pagefind: Pagefind, { query }: SearchState): Promise<RunSearch> {
  const { text, id, version } = parseQuery(query);
  const terms = queryTerms(text);
  const term = terms.length > 0 ? terms.join(' ') : null;
  // Pagefind skips a term that it cannot find, which would pass a partial match off as whole.
  const canMatch =
    term === null ? query.trim() === '' : terms.length === 1 || (await hasMatch(pagefind, text));
  const file = version === undefined ? await fileWordFor(pagefind, text) : undefined;
  const byWords: RunSearch = async (options) => {
    if (file === undefined)
      return canMatch ? pagefind.search(term, options) : { results: [], filters: {} };
    return canMatch && term !== null
      ? either(pagefind, file, term, options)
      : pagefind.search(file, options);
  };
  return async (options) => {
    const reply = await byWords(options);
    if (Object.keys(options.filters ?? {}).length > 0) return reply;
    if (term === null) {
      const unlisted = await idsWith(pagefind, UNLISTED);
      return { ...reply, results: reply.results.filter((hit) => !unlisted.has(hit.id)) };
    }
    if (id === undefined) return reply;
    // An id that has no record may be covered by a block on its publisher, or be allowed with it.
    const mayBeId = file === undefined || !canMatch;
    const leading = [
      ...(version === undefined ? [] : await versionHits(pagefind, id, version)),
      ...(mayBeId && !(await rowWithId(pagefind, id)) ? await publisherHits(pagefind, id) : []),
    ];
    return { ...reply, leading };
  };
}

async function find(pagefind: Pagefind, state: SearchState, search: RunSearch) {
  const sortKey = state.sort ?? (termsOf(state).length === 0 ? 'name' : undefined);
  const {
    results,
    leading = [],
    filters: counts,
  } = await search({
    filters: filtersOf(state, FACETS),
    sort: sortKey ? { [sortKey]: 'asc' } : {},
  });
  const ranked =
    sortKey || results.length < 2 ? results : await exactFirst(pagefind, state.query, results);
  const hits = distinctBy([...leading, ...ranked], ({ id }) => id);
  const shown = await Promise.all(hits.slice(0, state.pages * PAGE_SIZE).map((hit) => hit.data()));
  return { total: hits.length, shown, counts };
}

async function idsWith(pagefind: Pagefind, filter: Filter): Promise<Set<string>> {
  return new Set((await hitsWith(pagefind, filter)).map((hit) => hit.id));
}

/**
 * The plug-in with that id or name, then those with that title, then the rest. Among equals, what is
 * deprecated, blocked or waiting comes last. A match with the filler words beats one without them.
 */
async function exactFirst(
  pagefind: Pagefind,
  query: string,
  hits: SearchHit[],
): Promise<SearchHit[]> {
  const { text, id } = parseQuery(query);
  const ranks = new Map<string, number>();
  async function add(filter: Filter, points: number): Promise<void> {
    for (const hit of await idsWith(pagefind, filter))
      ranks.set(hit, (ranks.get(hit) ?? 0) + points);
  }
  for (const [index, it] of [...new Set([text, id ? text : query.trim()])].entries()) {
    await add(exactFilter('id', it), 4 * 4 ** index);
    await add(exactFilter('title', it), 2 * 4 ** index);
  }
  await add(DEPRECATED, -1);
  await add(UNLISTED, -1);
  return [...hits].sort((a, b) => (ranks.get(b.id) ?? 0) - (ranks.get(a.id) ?? 0));
}

function filtersOf(state: SearchState, facets: readonly Facet[]) {
  const chosen = facets.map((facet) => [facet, { any: valuesOf(state, facet) }] as const);
  return Object.fromEntries(chosen.filter(([, { any }]) => any.length > 0));
}
