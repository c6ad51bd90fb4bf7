const TAKES_TEXT = 'input:not([type=checkbox], [type=radio]), textarea';

/** `/` goes to the search field, the arrows walk the results, and Escape clears. */
export function enableSearchKeys(searchField: HTMLInputElement): void {
  document.addEventListener('keydown', (event) => {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    if (!(target instanceof HTMLElement)) return;

    const stops = [searchField, ...document.querySelectorAll<HTMLElement>('.rows a')];
    const position = stops.indexOf(target);
    if (key === '/' && !target.matches(TAKES_TEXT)) {
      searchField.focus();
      searchField.select();
    } else if (position < 0) return;
    else if (key === 'ArrowDown') stops[position + 1]?.focus();
    else if (key === 'ArrowUp') stops[position - 1]?.focus();
    else if (key === 'Escape') {
      searchField.focus();
      searchField.value = '';
      searchField.dispatchEvent(new Event('input'));
    } else return;
    event.preventDefault();
  });
}
