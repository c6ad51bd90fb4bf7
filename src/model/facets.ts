import { categoryName, CHE_CATEGORY_OF, VSCODE_CATEGORIES } from './categories.ts';
import { PLUGIN_TYPES, RUN_PLACES, type Release, type RunPlace } from './release.ts';
import { filingOf, type PluginSummary } from './summary.ts';
import { compareText, fold, sameIgnoringCase, slug, textHash } from '../util/text.ts';

/** The ways to narrow a list. The names are also the site's query parameters. */
export const FACETS = ['type', 'category', 'runs', 'publisher'] as const;
export type Facet = (typeof FACETS)[number];

export const FACET_TITLES: Readonly<Record<Facet, string>> = {
  type: 'Type',
  category: 'Category',
  runs: 'Runs in',
  publisher: 'Publisher',
};

export const RUN_PLACE_LABELS: Readonly<Record<RunPlace, string>> = {
  browser: 'Browser',
  editor: 'Editor container',
  sidecar: 'Sidecar',
};

/** How many of a facet's values are shown before "Show all". */
export const FACET_LENGTH = 8;
export const PAGE_SIZE = 24;

export interface FacetOption {
  readonly value: string;
  readonly count: number;
}

type Filed = Pick<PluginSummary, 'type' | 'categories' | 'runsIn' | 'publisher'>;

export function facetValues(facet: Facet, plugin: Filed): readonly string[] {
  if (facet === 'category') return plugin.categories;
  const value = facet === 'runs' ? plugin.runsIn : plugin[facet];
  return value === undefined ? [] : [toFacetValue(facet, value)];
}

/** The first of a release's values. */
export function facetValue(facet: Facet, release: Release): string {
  return facetValues(facet, filingOf(release))[0] ?? '';
}

/** A value in any spelling, such as `RedHat` or Che's `Linter`, as the lists have it. */
export function toFacetValue(facet: Facet, text: string): string {
  if (facet === 'category') return categoryName(text);
  if (facet === 'type') return PLUGIN_TYPES.find((it) => sameIgnoringCase(it, text)) ?? text;
  return text.toLowerCase();
}

export function facetLabel(facet: Facet, value: string): string {
  const place = facet === 'runs' ? RUN_PLACES.find((it) => it === value) : undefined;
  return place ? RUN_PLACE_LABELS[place] : value;
}

/** The page that lists the plug-ins with this value. A category that Che has is at Che's name for it. */
export function facetPage(facet: Facet, value: string): string {
  if (facet === 'publisher') return `publisher/${value.toLowerCase()}/`;
  // Categories are free text: `C++` and `C#` must not share a page.
  const isPlain =
    facet !== 'category' || VSCODE_CATEGORIES.includes(value) || /^[A-Z][a-z]{0,40}$/.test(value);
  const name = isPlain
    ? slug(CHE_CATEGORY_OF.get(value) ?? value)
    : `${slug(value).slice(0, 40)}-${textHash(value).toString(36)}`;
  return `${facet}/${name.replace(/^-/, '0-')}/`;
}

export function byCount(a: FacetOption, b: FacetOption): number {
  return b.count - a.count || compareText(a.value, b.value);
}

export function byName(a: PluginSummary, b: PluginSummary): number {
  return compareText(fold(a.displayName), fold(b.displayName)) || compareText(a.id, b.id);
}

/** Newest first, and undated last. */
export function byDate(a: PluginSummary, b: PluginSummary): number {
  return compareText(b.date ?? '', a.date ?? '') || byName(a, b);
}
