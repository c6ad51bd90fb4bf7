// The visitor's editor. They pick it once, and every page follows.
import { CHE, EDITORS, type Editor } from '../../model/editors.ts';
import { idFor } from '../audience.ts';
import { installStep } from '../install-step.ts';
import { find, part, siteRoot } from './dom.ts';

/** Also read by the inline script in Layout.astro, before the first paint. */
const STORAGE_KEY = 'pegboard-editor';

const { dataset } = document.documentElement;
const all = <Found extends HTMLElement>(name: string) =>
  document.querySelectorAll<Found>(`[data-${name}]`);
const current = (): Editor => EDITORS.find(({ id }) => id === dataset.editor) ?? CHE;

export function enableEditorPicker(): void {
  for (const details of all<HTMLDetailsElement>('open-with-script')) details.open = true;
  for (const picker of all<HTMLSelectElement>('editor-picker')) {
    picker.value = current().id;
    picker.addEventListener('change', () => {
      dataset.editor = picker.value;
      follow(current());
      try {
        localStorage.setItem(STORAGE_KEY, picker.value);
      } catch {
        // With storage blocked, the choice lasts for this page.
      }
    });
  }
  follow(current());
  // Its card may have moved since the browser scrolled to it.
  if (all('card').length > 0) document.getElementById(location.hash.slice(1))?.scrollIntoView();
}

export function showId(element: HTMLElement): void {
  const { pluginId = '', extensionId } = element.dataset;
  element.textContent = idFor(current(), pluginId, extensionId);
}

function follow(editor: Editor): void {
  all('plugin-id').forEach(showId);
  for (const name of all('editor-name')) name.textContent = editor.name;
  for (const link of all<HTMLAnchorElement>('connect-link')) link.hash = editor.id;
  for (const card of all('card'))
    if (card.dataset.card === editor.id) card.parentElement?.prepend(card);
  for (const box of all('install')) {
    const names = box.dataset.install?.split(' ') ?? [];
    const { hint, code, link } = installStep(editor, names, dataset.baseUrl ?? siteRoot.href);
    const opener = part(box, 'open-editor');
    part(box, 'hint').textContent = hint;
    part(box, 'copy-text').textContent = code;
    opener.hidden = link === undefined;
    find(opener, 'a', HTMLAnchorElement).href = link ?? '';
  }
}
