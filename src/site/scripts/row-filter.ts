import { count, fold } from '../../util/text.ts';
import { part } from './dom.ts';

/** Narrows a section's folded tables to the rows that have every word, and opens those. */
export function enableRowFilter(field: HTMLInputElement): void {
  const section = field.closest('section') ?? document;
  const textOf = (row: HTMLElement) => fold(row.textContent);
  let folds: { fold: HTMLDetailsElement; rows: { row: HTMLElement; text: string }[] }[] | undefined;

  field.addEventListener('input', () => {
    folds ??= [...section.querySelectorAll('details')].map((it) => ({
      fold: it,
      rows: [...it.querySelectorAll<HTMLElement>('tbody tr')].map((row) => ({
        row,
        text: textOf(row),
      })),
    }));
    const words = fold(field.value).match(/\S+/g) ?? [];
    let total = 0;
    for (const { fold: details, rows } of folds) {
      for (const { row, text } of rows) row.hidden = !words.every((word) => text.includes(word));
      const shown = rows.filter(({ row }) => !row.hidden).length;
      details.hidden = shown === 0;
      details.open = words.length > 0;
      total += shown;
    }
    part(section, 'filter-status').textContent = words.length > 0 ? count(total, 'row') : '';
  });
}
