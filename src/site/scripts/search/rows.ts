import { facetLabel } from '../../../model/facets.ts';
import { encodePath } from '../../../model/urls.ts';
import { monogramOf } from '../../monogram.ts';
import { field, find, fromTemplate, siteRoot } from '../dom.ts';
import type { Fragment } from './pagefind.ts';

/** Fills in the blank PluginRow. Everything is set as text, never as markup. */
export function drawRow(explorer: HTMLElement, { raw_url, meta, filters }: Fragment): HTMLElement {
  const { title = '', id = '', version, description, icon, deprecated } = meta;
  const row = fromTemplate(explorer, 'row');
  const texts = {
    title,
    id,
    version,
    description,
    type: filters.type?.[0],
    runs: facetLabel('runs', filters.runs?.[0] ?? ''),
  };
  for (const [name, text] of Object.entries(texts)) field(row, name).textContent = text ?? '';
  if (!deprecated) field(row, 'deprecated').remove();
  find(row, 'a', HTMLAnchorElement).href = siteRoot.pathname + raw_url;

  const avatar = find(row, '.avatar', HTMLElement);
  if (icon) {
    const image = Object.assign(new Image(40, 40), { alt: '', loading: 'lazy' });
    image.src = siteRoot.pathname + encodePath(icon);
    avatar.append(image);
    delete avatar.dataset.letter;
  } else {
    const { letter, hue } = monogramOf(id, title);
    avatar.dataset.letter = letter;
    avatar.style.setProperty('--hue', String(hue));
  }
  return row;
}
