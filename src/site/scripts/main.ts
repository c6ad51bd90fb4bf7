import { enableCopyButtons } from './copy.ts';
import { siteRoot } from './dom.ts';
import { enableEditorPicker } from './editor.ts';
import { enableRowFilter } from './row-filter.ts';
import { enableExplorer } from './search/explorer.ts';
import { enableSearchKeys } from './search/keys.ts';
import { enableTabs } from './tabs.ts';
import { enableThemePicker } from './theme.ts';

// A site built without a baseUrl learns its address here.
for (const blank of document.querySelectorAll('[data-address]')) blank.textContent = siteRoot.href;

enableThemePicker();
enableEditorPicker();
enableCopyButtons();
document.querySelectorAll<HTMLElement>('[data-tabs]').forEach(enableTabs);
document.querySelectorAll<HTMLInputElement>('[data-row-filter]').forEach(enableRowFilter);

const searchField = document.querySelector<HTMLInputElement>('#search');
const explorer = document.querySelector<HTMLElement>('[data-explorer]');
if (searchField) enableSearchKeys(searchField);
if (searchField && explorer) enableExplorer(explorer, searchField);
