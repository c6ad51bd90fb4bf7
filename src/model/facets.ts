import { RUN_PLACES, type RunPlace } from './release.ts';
import type { PluginSummary } from './summary.ts';
import { compareText, fold, slug, textHash } from '../util/text.ts';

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

type Filed = Pick<PluginSummary, 'type' | 'category' | 'runsIn' | 'publisher'>;

export function facetValue(facet: Facet, plugin: Filed): string {
  if (facet === 'publisher') return plugin.publisher.toLowerCase();
  return facet === 'runs' ? plugin.runsIn : plugin[facet];
}

export function facetLabel(facet: Facet, value: string): string {
  const place = facet === 'runs' ? RUN_PLACES.find((it) => it === value) : undefined;
  return place ? RUN_PLACE_LABELS[place] : value;
}

/** The page that lists the plug-ins with this value. */
export function facetPage(facet: Facet, value: string): string {
  if (facet === 'publisher') return `publisher/${value.toLowerCase()}/`;
  // Categories are free text: `C++` and `C#` must not share a page.
  const isPlain = facet !== 'category' || /^[A-Z][a-z]{0,40}$/.test(value);
  const name = isPlain
    ? slug(value)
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
