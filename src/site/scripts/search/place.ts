// The browser restores a page's scroll position before its results are drawn, so Back would lose the row.
import { part } from '../dom.ts';

interface Place {
  readonly page: string;
  /** How far below the top of the window the link was. */
  readonly top: number;
}

/** Notes in the history which row the visitor leaves by. */
export function rememberPlace(explorer: HTMLElement): void {
  part(explorer, 'rows').addEventListener('click', ({ target }) => {
    const link = target instanceof Element && target.closest('a');
    if (!link) return;
    const place: Place = { page: link.href, top: link.getBoundingClientRect().top };
    history.replaceState(place, '');
  });
}

export function returnToPlace(explorer: HTMLElement): void {
  const place = history.state as Place | null;
  const links = part(explorer, 'rows').querySelectorAll('a');
  const link = [...links].find(({ href }) => href === place?.page);
  if (!place || !link) return;
  link.focus({ preventScroll: true });
  scrollBy({ top: link.getBoundingClientRect().top - place.top, behavior: 'instant' });
  history.replaceState(null, '');
}
