import { facetLabel } from '../../../model/facets.ts';
import { fromRecordUrl } from '../../../formats/search-row.ts';
import { matchesAny } from '../../../model/search-terms.ts';
import { STATE_LABELS } from '../../../model/summary.ts';
import { encodePath } from '../../../model/urls.ts';
import { monogramOf } from '../../monogram.ts';
import { field, find, fromTemplate, siteRoot } from '../dom.ts';
import { showId } from '../editor.ts';
import type { Fragment } from './pagefind.ts';

/** Fills in the blank PluginRow. Everything is set as text, never as markup. */
export function drawRow(
  explorer: HTMLElement,
  { raw_url, filters }: Fragment,
  terms: readonly string[],
): HTMLElement {
  const found = fromRecordUrl(raw_url);
  const { page, id, extensionId, displayName, version, description, icon, state } = found;
  const row = fromTemplate(explorer, 'row');
  const texts = {
    version,
    state: state && STATE_LABELS[state],
    type: filters.type?.[0],
    runs: facetLabel('runs', filters.runs?.[0] ?? ''),
  };
  field(row, 'state').dataset.state = state;
  for (const [name, text] of Object.entries(texts)) {
    // A badge that every row would have is not in the template.
    const element = row.querySelector(`[data-field="${name}"]`);
    if (text) element?.replaceChildren(text);
    else element?.remove();
  }
  Object.assign(field(row, 'id').dataset, { pluginId: id }, extensionId && { extensionId });
  showId(field(row, 'id'));
  field(row, 'title').append(...highlighted(displayName, terms));
  field(row, 'description').append(...highlighted(description, terms));
  if (!found.deprecated) field(row, 'deprecated').remove();
  if (!found.isEarly) field(row, 'early').remove();
  find(row, 'a', HTMLAnchorElement).href = siteRoot.pathname + page;

  const avatar = find(row, '.avatar', HTMLElement);
  if (icon) {
    const image = Object.assign(new Image(40, 40), { alt: '', loading: 'lazy' });
    image.src = siteRoot.pathname + encodePath(icon);
    avatar.append(image);
    delete avatar.dataset.letter;
  } else {
    const { letter, hue } = monogramOf(id, displayName);
    avatar.dataset.letter = letter;
    avatar.style.setProperty('--hue', String(hue));
  }
  return row;
}

function highlighted(text: string, terms: readonly string[]): (string | HTMLElement)[] {
  if (terms.length === 0) return [text];
  return text
    .split(/([\p{L}\p{N}\p{M}]+(?:\+\+|#)?)/u)
    .map((piece) =>
      matchesAny(piece, terms)
        ? Object.assign(document.createElement('mark'), { textContent: piece })
        : piece,
    );
}
