import { parseQuery } from '../../../model/search-query.ts';
import { queryTerms } from '../../../model/search-terms.ts';
import { count } from '../../../util/text.ts';
import { part } from '../dom.ts';
import type { Results } from './engine.ts';
import { fillRequestLinks } from './request.ts';
import { drawRow } from './rows.ts';
import { toQueryString, type SearchState } from './state.ts';

/** The list beside the filters. It can always go back to what the page was loaded with. */
export class ResultsView {
  readonly #explorer: HTMLElement;
  readonly #staticRows: Element[];
  readonly #staticStatus: string;
  readonly #staticHasMore: boolean;

  constructor(explorer: HTMLElement) {
    this.#explorer = explorer;
    this.#staticRows = [...this.#part('rows').children];
    this.#staticStatus = this.#part('status').textContent;
    this.#staticHasMore = !this.#part('more').hidden;
  }

  showResults({ total, shown, guess, absentId }: Results, state: SearchState): void {
    const query = state.query.trim();
    const forQuery = query ? ` for “${query}”` : '';
    const terms = queryTerms(parseQuery(guess ?? query).text);
    const rows = shown.map((fragment) => drawRow(this.#explorer, fragment, terms));
    const found = count(total, 'plug-in');
    const status = guess ? `Nothing${forQuery}, but ${found} for “${guess}”` : found + forQuery;
    this.#show(rows, status, shown.length < total);
    this.#part('guess').hidden = !guess;
    const href = toQueryString({ ...state, query: guess ?? '' });
    Object.assign(this.#part('guess-link'), { textContent: guess ?? '', href });
    this.#part('absent').hidden = !absentId;
    this.#part('absent-id').textContent = absentId ?? '';
    fillRequestLinks(this.#explorer, query);
    this.#part('pager').hidden = true;
    this.#part('empty-title').textContent = `No plug-ins found${forQuery}`;
    this.#part('clear-filters').hidden = state.filters.length === 0;
  }

  showStatic(): void {
    this.#show(this.#staticRows, this.#staticStatus, this.#staticHasMore);
    this.#part('pager').hidden = false;
  }

  showFailure(): void {
    this.showStatic();
    this.#part('failure').hidden = false;
    this.#part('more').hidden = true;
    this.#part('pager').classList.remove('without-script');
  }

  focusRow(index: number): void {
    this.#part('rows').children[index]?.querySelector('a')?.focus();
  }

  #show(rows: readonly Element[], status: string, hasMore: boolean): void {
    const list = this.#part('rows');
    const focusedPage = list.querySelector<HTMLAnchorElement>('a:focus')?.href;
    list.replaceChildren(...rows);
    if (focusedPage) {
      const links = [...list.querySelectorAll('a')];
      (links.find((link) => link.href === focusedPage) ?? links[0])?.focus();
    }
    this.#part('status').textContent = status;
    this.#part('more').hidden = !hasMore;
    this.#part('empty').hidden = rows.length > 0;
    this.#part('failure').hidden = true;
    this.#part('guess').hidden = true;
    this.#part('absent').hidden = true;
  }

  #part(name: string): HTMLElement {
    return part(this.#explorer, name);
  }
}
