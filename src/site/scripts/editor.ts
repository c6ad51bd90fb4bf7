// The visitor's editor. They pick it once, and every page follows.
import { CHE, EDITORS, type Editor } from '../../model/editors.ts';
import { idFor } from '../audience.ts';
import { installStep } from '../install-step.ts';
import { find, part } from './dom.ts';

/** Also read by the inline script in Layout.astro, before the first paint. */
const STORAGE_KEY = 'pegboard-editor';

const { dataset } = document.documentElement;
const all = <Found extends HTMLElement>(name: string) =>
  document.querySelectorAll<Found>(`[data-${name}]`);
const current = (): Editor => EDITORS.find(({ id }) => id === dataset.editor) ?? CHE;

export function enableEditorPicker(): void {
  for (const details of all<HTMLDetailsElement>('open-with-script')) details.open = true;
  for (const picker of all<HTMLSelectElement>('editor-picker'))
    picker.addEventListener('change', () => {
      pick(picker.value);
    });
  // The link then scrolls to the card, in the place that the choice has moved it to.
  for (const chip of document.querySelectorAll<HTMLAnchorElement>('[data-editor-chips] a'))
    chip.addEventListener('click', () => {
      pick(chip.hash.slice(1));
    });
  follow(current());
  // Its card may have moved since the browser scrolled to it.
  if (all('card').length > 0) document.getElementById(location.hash.slice(1))?.scrollIntoView();
}

export function showId(element: HTMLElement): void {
  const { pluginId = '', extensionId } = element.dataset;
  element.textContent = idFor(current(), pluginId, extensionId);
}

/** Does nothing for the id of a card that is no editor's. */
function pick(id: string): void {
  if (!dataset.editors?.split(' ').includes(id)) return;
  dataset.editor = id;
  follow(current());
  try {
    localStorage.setItem(STORAGE_KEY, id);
  } catch {
    // With storage blocked, the choice lasts for this page.
  }
}

function follow(editor: Editor): void {
  for (const picker of all<HTMLSelectElement>('editor-picker')) picker.value = editor.id;
  for (const name of all('program')) name.textContent = editor.program ?? '';
  for (const box of all('for-program')) box.hidden = editor.program === undefined;
  all('plugin-id').forEach(showId);
  for (const name of all('editor-name')) name.textContent = editor.name;
  for (const link of all<HTMLAnchorElement>('connect-link')) link.hash = editor.id;
  for (const card of all('card'))
    if (card.dataset.card === editor.id) card.parentElement?.prepend(card);
  for (const box of all('install')) {
    const names = box.dataset.install?.split(' ') ?? [];
    const { hint = '', code = '', link } = installStep(editor, names);
    const [text, byId, opener] = [part(box, 'hint'), part(box, 'by-id'), part(box, 'open-editor')];
    text.textContent = hint;
    text.hidden = !hint;
    part(byId, 'copy-text').textContent = code;
    byId.hidden = !code;
    opener.hidden = link === undefined;
    find(opener, 'a', HTMLAnchorElement).href = link ?? '';
  }
}
