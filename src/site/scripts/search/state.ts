import { FACETS, toFacetValue, type Facet } from '../../../model/facets.ts';

const SORTS = ['name', 'updated'] as const;
/** A mistyped address should not load every record at once. */
const MAX_PAGES = 200;

export interface Filter {
  readonly facet: Facet;
  readonly value: string;
}

/** All that decides what the list shows. It lives in the URL. */
export interface SearchState {
  readonly query: string;
  readonly filters: readonly Filter[];
  /** Without one: by relevance, or by name when there is no query. */
  readonly sort?: (typeof SORTS)[number];
  /** How many pages of results are shown. */
  readonly pages: number;
}

export const NO_SEARCH: SearchState = { query: '', filters: [], pages: 1 };

export function parseSort(text: string | null): SearchState['sort'] {
  return SORTS.find((sort) => sort === text);
}

export function fromQueryString(search: string): SearchState {
  const parameters = new URLSearchParams(search);
  const pages = Math.floor(Number(parameters.get('page')));
  return {
    query: parameters.get('q') ?? '',
    filters: FACETS.flatMap((facet) =>
      [...new Set(parameters.getAll(facet).map((it) => toFacetValue(facet, it)))]
        .filter(Boolean)
        .map((value) => ({ facet, value })),
    ),
    sort: parseSort(parameters.get('sort')),
    pages: pages > 1 ? Math.min(pages, MAX_PAGES) : 1,
  };
}

/** Empty, or starting with `?`. */
export function toQueryString({ query, filters, sort, pages }: SearchState): string {
  const parameters = new URLSearchParams();
  if (query.trim()) parameters.set('q', query);
  for (const { facet, value } of filters) parameters.append(facet, value);
  if (sort) parameters.set('sort', sort);
  if (pages > 1) parameters.set('page', String(pages));
  return parameters.toString().replace(/^./, '?$&');
}

export function valuesOf({ filters }: SearchState, facet: Facet): string[] {
  return filters.filter((filter) => filter.facet === facet).map((filter) => filter.value);
}

export function withFilter(state: SearchState, filter: Filter, isOn: boolean): SearchState {
  const others = state.filters.filter(
    (it) => it.facet !== filter.facet || it.value !== filter.value,
  );
  return { ...state, filters: isOn ? [...others, filter] : others, pages: 1 };
}
