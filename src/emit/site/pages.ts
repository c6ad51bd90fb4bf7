import { ENDPOINTS } from '../../formats/gallery.ts';
import { schemaNamesFor } from '../../formats/json-schema.ts';
import type { Catalog, Plugin, Settings } from '../../model/catalog.ts';
import {
  byCount,
  byDate,
  byName,
  FACET_LENGTH,
  facetPage,
  FACETS,
  facetValues,
  PAGE_SIZE,
  type Facet,
} from '../../model/facets.ts';
import { pluginKey } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import { isRunnable } from '../../model/release.ts';
import { PUBLISHED_SCHEMAS } from '../../model/schemas/published.ts';
import { summarize, type PluginSummary } from '../../model/summary.ts';
import { isListed, summarizeUnpublished, unpublishedOf } from '../../model/unpublished.ts';
import { newestFirst } from '../../model/versions.ts';
import { isFacetShown, isForChe } from '../../site/audience.ts';
import {
  pagePath,
  SITE_PATHS,
  type FacetGroup,
  type Page,
  type Paged,
  type PageDraft,
  type PageOf,
  type Site,
} from '../../site/page.ts';
import { getOrInsert } from '../../util/collections.ts';
import { compareText } from '../../util/text.ts';
import { advicePages } from './advice-pages.ts';
import { connectPage } from './connect-page.ts';
import { unpublishedPages } from './unpublished-pages.ts';

const RECENT_COUNT = 6;
const PUBLISHERS_PER_PAGE = 240;

export function siteOf(settings: Settings): Site {
  const { logo, css, footer } = settings.theme;
  return { ...settings, theme: { logo: logo?.path, css: css?.path, footer } };
}

/** Every page but those of a plug-in, each with just the data that it shows. */
export async function pagesOf(catalog: Catalog): Promise<Page[]> {
  const { plugins, settings } = catalog;
  const summaries = plugins.map(summarize).sort(byName);
  const unpublished = unpublishedOf(catalog);
  const listed = [...summaries, ...unpublished.filter(isListed).map(summarizeUnpublished)].sort(
    byName,
  );
  const isEmpty = plugins.length + unpublished.length === 0;
  const site = siteOf(settings);
  const schemas = schemaNamesFor(settings.clients).map((name) => ({
    name,
    description: PUBLISHED_SCHEMAS[name].description,
  }));

  const waiting = catalog.withheld
    .filter(({ reason }) => reason === 'review')
    .sort((a, b) => compareText(pluginKey(a), pluginKey(b)) || newestFirst(a, b));
  const drafts: PageDraft[] = [
    ...listPages(listed, site, { isEmpty, hasWaiting: waiting.length > 0 }),
    ...unpublishedPages(unpublished, listed, catalog.waitingReviews),
    ...(waiting.length > 0
      ? [{ view: 'waiting' as const, path: SITE_PATHS.waiting, releases: waiting }]
      : []),
    ...(await advicePages(catalog, summaries)),
    { view: 'api', path: SITE_PATHS.api, example: exampleOf(plugins), schemas },
    connectPage(catalog),
    { view: 'not-found', path: paths.notFoundPage, isEmpty },
    // A static host cannot read the query of an editor's link, so this page does.
    ...(settings.clients.includes('vscode')
      ? [{ view: 'item' as const, path: `${ENDPOINTS.item}/`, isEmpty }]
      : []),
  ];
  return drafts.map((draft) => ({ ...draft, site }));
}

function listPages(
  summaries: readonly PluginSummary[],
  site: Site,
  { isEmpty, hasWaiting }: Pick<PageOf<'browse'>, 'isEmpty' | 'hasWaiting'>,
): PageDraft[] {
  // A facet that is not shown keeps its pages, which others may link to. Only Che's words have none without it.
  const grouped = FACETS.filter((it) => isForChe(site) || !['type', 'runs'].includes(it)).map(
    (facet) => ({
      facet,
      groups: groupedBy(facet, summaries),
    }),
  );
  const facets = grouped
    .filter(({ facet }) => isFacetShown(site, facet))
    .map(({ facet, groups }): FacetGroup => {
      const options = groups.map(([value, members]) => ({ value, count: members.length }));
      return { facet, options: options.sort(byCount).slice(0, FACET_LENGTH), total: groups.length };
    });
  const publishers = groupedBy('publisher', summaries)
    .sort(([a], [b]) => compareText(a, b))
    .map(([, members]) => ({ value: members[0]?.publisher ?? '', count: members.length }));
  const browse = paginate(SITE_PATHS.browse, summaries, PAGE_SIZE);
  const recent = summaries.filter((it) => it.date !== undefined && !it.deprecated).sort(byDate);

  return [
    {
      view: 'home',
      path: '',
      list: browse[0],
      facets,
      recent: recent.slice(0, RECENT_COUNT),
      isEmpty,
    },
    ...browse.map((list): PageDraft => ({
      view: 'browse',
      path: pathOf(list),
      list,
      facets,
      hasWaiting,
      isEmpty,
    })),
    ...grouped.flatMap(({ facet, groups }) =>
      groups.flatMap(([value, members]) =>
        paginate(facetPage(facet, value), members, PAGE_SIZE).map((list): PageDraft => ({
          view: 'facet',
          path: pathOf(list),
          facet,
          value,
          list,
        })),
      ),
    ),
    ...paginate(SITE_PATHS.publishers, publishers, PUBLISHERS_PER_PAGE).map((list): PageDraft => ({
      view: 'publishers',
      path: pathOf(list),
      list,
    })),
  ];
}

/** A plug-in may be in several categories. */
function groupedBy(facet: Facet, summaries: readonly PluginSummary[]): [string, PluginSummary[]][] {
  const groups = new Map<string, PluginSummary[]>();
  for (const summary of summaries)
    for (const value of facetValues(facet, summary))
      getOrInsert(groups, value, () => []).push(summary);
  return [...groups];
}

function pathOf(list: Paged<unknown>): string {
  return pagePath(list.firstPage, list.number);
}

/** Always at least one page, so that an empty list has an address too. */
function paginate<Item>(
  firstPage: string,
  all: readonly Item[],
  size: number,
): [Paged<Item>, ...Paged<Item>[]] {
  const pageCount = Math.max(1, Math.ceil(all.length / size));
  const page = (index: number) => ({
    items: all.slice(index * size, (index + 1) * size),
    total: all.length,
    number: index + 1,
    pageCount,
    firstPage,
  });
  return [page(0), ...Array.from({ length: pageCount - 1 }, (_, index) => page(index + 1))];
}

function exampleOf(plugins: readonly Plugin[]): PageOf<'api'>['example'] {
  const plugin = plugins.find(({ latest }) => isRunnable(latest));
  return plugin && { publisher: plugin.publisher, name: plugin.name };
}
