import * as z from 'zod';
import type { GalleryExtension } from '../../formats/gallery.ts';
import { BadRequest } from '../errors.ts';
import type { Extensions, Search } from '../extensions/extensions.ts';
import type { RouteCall } from '../extensions/route.ts';
import { toGalleryJson } from './extension-json.ts';

const FILTERS = { tag: 1, uuid: 4, category: 5, id: 7, featured: 9, text: 10 } as const;

/** The registry counts no installs or ratings, so those orders are the default one. */
const SORTS: Readonly<Record<number, Search['sortBy']>> = {
  1: 'updated',
  2: 'title',
  3: 'publisher',
  10: 'created',
};
const DIRECTIONS: Readonly<Record<number, Search['order']>> = { 1: 'asc', 2: 'desc' };

/** An editor asks for all that it has installed in one page, so a look-up may be longer. */
const PAGE_SIZES = { usual: 50, search: 200, lookUp: 1000 };
const MAX_FILTERS = 4;

const whole = z.int().min(0).nullish();

const filterSchema = z.object({
  criteria: z.array(z.object({ filterType: z.int(), value: z.string().nullish() })).nullish(),
  pageNumber: whole,
  pageSize: whole,
  sortBy: whole,
  sortOrder: whole,
});

const querySchema = z.object({
  filters: z.array(filterSchema).min(1).max(MAX_FILTERS),
  assetTypes: z.array(z.string()).max(100).nullish(),
  flags: whole,
});

/** The reply to `extensionquery`. */
export function answerQuery(body: unknown, { extensions, addresses, exchange }: RouteCall) {
  const { data: query, error } = querySchema.safeParse(body);
  if (!query)
    throw new BadRequest(`This is not a gallery query. ${z.prettifyError(error).slice(0, 300)}`);
  const view = {
    base: addresses().api,
    flags: query.flags ?? 0,
    assetTypes: query.assetTypes ?? [],
  };
  const results = query.filters.map((filter) => {
    const { matches, maxSize, hasText } = select(filter, extensions);
    const size = Math.min(filter.pageSize ?? PAGE_SIZES.usual, maxSize);
    const start = Math.max(0, (filter.pageNumber ?? 1) - 1) * size;
    if (hasText && start === 0) exchange.found = matches.length;
    return {
      extensions: matches.slice(start, start + size).map((it) => toGalleryJson(it, view)),
      resultMetadata: [
        {
          metadataType: 'ResultCount',
          metadataItems: [{ name: 'TotalCount', count: matches.length }],
        },
      ],
    };
  });
  return { results };
}

function select(
  filter: z.output<typeof filterSchema>,
  extensions: Extensions,
): { matches: GalleryExtension[]; maxSize: number; hasText?: boolean } {
  const valuesOf = (...types: number[]) =>
    (filter.criteria ?? [])
      .filter((it) => types.includes(it.filterType))
      .map((it) => it.value ?? '');
  const keys = valuesOf(FILTERS.id, FILTERS.uuid);
  if (keys.length > 0) {
    return {
      matches: [...new Set(keys.flatMap((key) => extensions.find(key) ?? []))],
      maxSize: PAGE_SIZES.lookUp,
    };
  }
  const search = {
    text: valuesOf(FILTERS.text).join(' '),
    tags: valuesOf(FILTERS.tag),
    categories: valuesOf(FILTERS.category),
    sortBy: SORTS[filter.sortBy ?? 0],
    order: DIRECTIONS[filter.sortOrder ?? 0],
  };
  // An editor takes the word out of "full-featured" and asks for featured ones. None is, so the rest is searched.
  const isOnlyFeatured = valuesOf(FILTERS.featured).length > 0 && search.text.trim() === '';
  return {
    matches: isOnlyFeatured ? [] : extensions.search(search),
    maxSize: PAGE_SIZES.search,
    hasText: search.text.trim() !== '',
  };
}
