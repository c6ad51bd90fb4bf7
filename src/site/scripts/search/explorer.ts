import { FACETS, PAGE_SIZE } from '../../../model/facets.ts';
import { find, onClick, part, siteRoot } from '../dom.ts';
import { runSearch } from './engine.ts';
import { drawFacet, drawSelection, showCounts } from './filters-view.ts';
import { loadPagefind, type Pagefind } from './pagefind.ts';
import { rememberPlace, returnToPlace } from './place.ts';
import { ResultsView } from './results-view.ts';
import {
  fromQueryString,
  NO_SEARCH,
  parseSort,
  toQueryString,
  withFilter,
  type SearchState,
} from './state.ts';

const TYPING_PAUSE_MS = 150;
/** From this width the filters are a column, not a disclosure. The style sheet agrees. */
const WIDE = '(min-width: 56rem)';

/** Keeps the URL, the controls and the results in step. */
export function enableExplorer(explorer: HTMLElement, searchField: HTMLInputElement): void {
  const view = new ResultsView(explorer);
  const sortField = find(explorer, '[data-sort]', HTMLSelectElement);
  const expanded = new Set<string>();
  let state = fromQueryString(location.search);
  let pagefind: Promise<Pagefind> | undefined;
  let lastDraw = 0;
  let typingTimer: number | undefined;

  const load = () => (pagefind ??= loadPagefind(siteRoot));

  async function draw(): Promise<void> {
    const thisDraw = ++lastDraw;
    const isIdle = toQueryString(state) === '';
    sortField.value = state.sort ?? '';
    drawSelection(explorer, state);
    if (isIdle) view.showStatic();
    if (isIdle && !pagefind && expanded.size === 0) return;

    explorer.setAttribute('aria-busy', 'true');
    try {
      for await (const results of runSearch(await load(), state)) {
        if (thisDraw !== lastDraw) return;
        if (!isIdle) view.showResults(results, state);
        showCounts(explorer, results.facets.length > 0);
        for (const it of results.facets) drawFacet(explorer, it, state, expanded.has(it.facet));
      }
    } catch {
      pagefind = undefined;
      if (thisDraw === lastDraw && !isIdle) view.showFailure();
    } finally {
      if (thisDraw === lastDraw) explorer.removeAttribute('aria-busy');
    }
  }

  /** Refining a query replaces the history entry, so that Back does not undo it letter by letter. */
  function go(
    next: SearchState,
    method: 'pushState' | 'replaceState' = 'pushState',
  ): Promise<void> {
    clearTimeout(typingTimer);
    const search = toQueryString(next);
    if (search !== toQueryString(state)) history[method](null, '', location.pathname + search);
    state = next;
    return draw();
  }

  /** The state with what has been typed so far, which a click must not lose. */
  const current = (): SearchState => ({ ...state, query: searchField.value });

  function searchNow(): void {
    const next = { ...current(), pages: 1 };
    showIntro(next.query.trim() === '' && next.filters.length === 0);
    void go(next, state.query.trim() && next.query.trim() ? 'replaceState' : 'pushState');
  }

  function restore(): void {
    clearTimeout(typingTimer);
    state = fromQueryString(location.search);
    searchField.value = state.query;
    showIntro(state.query.trim() === '' && state.filters.length === 0);
    void draw().then(() => {
      returnToPlace(explorer);
    });
  }

  function toggle(name: string | undefined, value: string | undefined, isOn: boolean): void {
    const facet = FACETS.find((it) => it === name);
    if (facet && value !== undefined) void go(withFilter(current(), { facet, value }, isOn));
  }

  // A head start. If it fails, the search itself tries again and says so.
  searchField.addEventListener('focus', () => void load().catch(() => (pagefind = undefined)));
  searchField.addEventListener('input', () => {
    clearTimeout(typingTimer);
    typingTimer = window.setTimeout(searchNow, TYPING_PAUSE_MS);
  });
  searchField.form?.addEventListener('submit', (event) => {
    event.preventDefault();
    searchNow();
  });
  explorer.addEventListener('change', ({ target }) => {
    if (target instanceof HTMLInputElement) toggle(target.name, target.value, target.checked);
    else void go({ ...current(), sort: parseSort(sortField.value), pages: 1 });
  });
  onClick('remove-filter', ({ dataset }) => {
    toggle(dataset.removeFilter, dataset.value, false);
    part(explorer, 'status').focus();
  });
  onClick('clear-filters', () => {
    void go({ ...current(), filters: [], pages: 1 });
    part(explorer, 'status').focus();
  });
  onClick('clear-all', () => {
    searchField.value = '';
    void go(NO_SEARCH);
    part(explorer, 'status').focus();
  });
  onClick('more', () => {
    const firstNew = state.pages * PAGE_SIZE;
    void go({ ...current(), pages: state.pages + 1 }, 'replaceState').then(() => {
      view.focusRow(firstNew);
    });
  });
  onClick('expand', ({ dataset: { expand = '' } }) => {
    if (!expanded.delete(expand)) expanded.add(expand);
    void draw();
  });
  onClick('retry', () => void draw());
  rememberPlace(explorer);
  addEventListener('popstate', restore);
  explorer.querySelectorAll<HTMLDetailsElement>('[data-filters]').forEach(openFiltersWhenWide);

  // Someone may have started to type before this script arrived.
  if (searchField.value && !location.search) searchNow();
  else restore();
}

/** The home page's cards make way for results, but not on a click in the list below them. */
function showIntro(isShown: boolean): void {
  for (const it of document.querySelectorAll<HTMLElement>('[data-idle-only]')) it.hidden = !isShown;
}

function openFiltersWhenWide(filters: HTMLDetailsElement): void {
  const wide = matchMedia(WIDE);
  filters.open = wide.matches;
  wide.addEventListener('change', () => (filters.open = wide.matches));
}
