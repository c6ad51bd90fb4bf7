import { paintFor, type Paint, type Style } from './paint.ts';
import { printable } from './text.ts';

export type Cell = string | { readonly text: string; readonly style: Style };

/** A heading and its rows, indented and aligned. Nothing if there are no rows. */
export function section(title: string, rows: readonly (readonly string[])[]): string[] {
  const lines = aligned(rows, (_, text) => text).map((line) => `  ${line}`.trimEnd());
  return lines.length > 0 ? [title, ...lines, ''] : [];
}

/** Rows under their column heads. A column that is empty throughout is left out. */
export function table(
  heads: readonly string[],
  rows: readonly (readonly Cell[])[],
  paint = paintFor(process.stdout),
): string[] {
  const isUsed = heads.map((_, column) => rows.some((row) => textOf(row[column] ?? '') !== ''));
  const top = heads.map((text): Cell => ({ text, style: 'bold' }));
  return rows.length > 0
    ? aligned(
        [top, ...rows].map((row) => row.filter((_, column) => isUsed[column])),
        paint,
      )
    : [];
}

function textOf(cell: Cell): string {
  return printable(typeof cell === 'string' ? cell : cell.text);
}

function aligned(rows: readonly (readonly Cell[])[], paint: Paint): string[] {
  const widths: number[] = [];
  for (const row of rows)
    for (const [column, cell] of row.slice(0, -1).entries())
      widths[column] = Math.max(widths[column] ?? 0, textOf(cell).length);
  const show = (cell: Cell, column: number) => {
    const text = textOf(cell);
    const padding = ' '.repeat(Math.max(0, (widths[column] ?? 0) - text.length));
    return (typeof cell === 'string' || text === '' ? text : paint(cell.style, text)) + padding;
  };
  return rows.map((row) => row.map(show).join('  ').trimEnd());
}
