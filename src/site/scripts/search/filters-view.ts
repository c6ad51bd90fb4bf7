import {
  byCount,
  FACET_LENGTH,
  facetLabel,
  type Facet,
  type FacetOption,
} from '../../../model/facets.ts';
import { field, find, fromTemplate, part } from '../dom.ts';
import type { FacetCounts } from './engine.ts';
import { valuesOf, type SearchState } from './state.ts';

/** Shows which filters are on. It needs no search, so it runs as soon as the state changes. */
export function drawSelection(explorer: HTMLElement, state: SearchState): void {
  const { filters } = state;
  for (const box of explorer.querySelectorAll<HTMLInputElement>('[data-facet] input')) {
    box.checked = filters.some(({ facet, value }) => facet === box.name && value === box.value);
  }
  explorer
    .querySelector('[data-filter-count]')
    ?.replaceChildren(filters.length > 0 ? ` (${filters.length})` : '');
  part(explorer, 'active-filters').replaceChildren(
    ...filters.map(({ facet, value }) => {
      const chip = fromTemplate(explorer, 'chip');
      Object.assign(chip.dataset, { removeFilter: facet, value });
      field(chip, 'label').textContent = facetLabel(facet, value);
      return chip;
    }),
  );
}

/** Results may come before their counts, and must not stand beside those of the search before. */
export function showCounts(explorer: HTMLElement, areCurrent: boolean): void {
  explorer.classList.toggle('uncounted', !areCurrent);
}

export function drawFacet(
  explorer: HTMLElement,
  counts: FacetCounts,
  state: SearchState,
  expanded: boolean,
): void {
  const { facet } = counts;
  const group = explorer.querySelector<HTMLElement>(`[data-facet="${facet}"]`);
  // A facet with one value has no filter.
  if (!group) return;
  const list = find(group, 'ul', HTMLElement);
  const selected = valuesOf(state, facet);
  const options = optionsOf(counts, selected);
  const shown = options.filter(
    ({ value }, index) => expanded || index < FACET_LENGTH || selected.includes(value),
  );

  // Items are reused, so that a checkbox is not swapped under the pointer or the keyboard.
  const focused = document.activeElement;
  const existing = new Map(
    Array.from(list.children, (item) => [find(item, 'input', HTMLInputElement).value, item]),
  );
  const items = shown.map(({ value, count }) => {
    const item = existing.get(value) ?? newOption(explorer, facet, value);
    field(item, 'count').textContent = String(count);
    item.classList.toggle('unmatched', count === 0);
    find(item, 'input', HTMLInputElement).checked = selected.includes(value);
    return item;
  });
  if (items.length !== list.children.length || items.some((it, at) => it !== list.children[at])) {
    list.replaceChildren(...items);
    if (focused instanceof HTMLElement && list.contains(focused)) focused.focus();
  }

  const toggle = part(group, 'expand');
  group.hidden = items.length === 0;
  toggle.hidden = options.length <= FACET_LENGTH;
  toggle.textContent = expanded ? 'Show fewer' : 'Show all';
  toggle.setAttribute('aria-expanded', String(expanded));
}

/** A short list keeps its order and its zeros, so nothing moves. A long one shows what matches. */
function optionsOf({ overall, matching }: FacetCounts, selected: string[]): FacetOption[] {
  const options = Array.from(overall, ([value, count]) => ({ value, count }))
    .sort(byCount)
    .map(({ value }) => ({ value, count: matching.get(value) ?? 0 }));
  if (options.length <= FACET_LENGTH) return options;
  return options.filter(({ value, count }) => count > 0 || selected.includes(value)).sort(byCount);
}

function newOption(explorer: HTMLElement, facet: Facet, value: string): HTMLElement {
  const item = fromTemplate(explorer, 'option');
  Object.assign(find(item, 'input', HTMLInputElement), { name: facet, value });
  field(item, 'label').textContent = facetLabel(facet, value);
  return item;
}
