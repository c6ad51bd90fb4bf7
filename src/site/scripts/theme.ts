import { find } from './dom.ts';

/** Also read by the inline script in Layout.astro, before the first paint. */
const STORAGE_KEY = 'pegboard-theme';

export function enableThemePicker(): void {
  const { dataset } = document.documentElement;
  const picker = find(document, '[data-theme-picker]', HTMLSelectElement);
  picker.value = dataset.theme ?? '';
  picker.addEventListener('change', () => {
    dataset.theme = picker.value;
    try {
      localStorage.setItem(STORAGE_KEY, picker.value);
    } catch {
      // With storage blocked, the choice lasts for this page.
    }
  });
}
