import { inertAddress } from '../snippets.ts';
import { enableCopyButtons } from './copy.ts';
import { siteRoot } from './dom.ts';
import { enableEditorPicker } from './editor.ts';
import { enableRowFilter } from './row-filter.ts';
import { enableExplorer } from './search/explorer.ts';
import { enableSearchKeys } from './search/keys.ts';
import { enableTabs } from './tabs.ts';
import { enableThemePicker } from './theme.ts';

// A site built without a baseUrl learns its address here.
// A link can choose the path, as servers resolve "/x/..%2F", so the address must not reach a shell as it is.
for (const blank of document.querySelectorAll('[data-address]'))
  blank.textContent = inertAddress(siteRoot.origin + siteRoot.pathname);

enableThemePicker();
enableEditorPicker();
enableCopyButtons();
document.querySelectorAll<HTMLElement>('[data-tabs]').forEach(enableTabs);
document.querySelectorAll<HTMLInputElement>('[data-row-filter]').forEach(enableRowFilter);

const searchField = document.querySelector<HTMLInputElement>('#search');
const explorer = document.querySelector<HTMLElement>('[data-explorer]');
if (searchField) enableSearchKeys(searchField);
if (searchField && explorer) enableExplorer(explorer, searchField);
