import { printable } from './text.ts';

/** A heading and its rows, indented and aligned. Nothing if there are no rows. */
export function section(title: string, rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widthOf = (column: number) =>
    Math.max(...cells.map((row) => (column < row.length - 1 ? (row[column]?.length ?? 0) : 0)));
  const widths = cells[0]?.map((_, column) => widthOf(column)) ?? [];
  const lines = cells.map((row) =>
    `  ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ')}`.trimEnd(),
  );
  return lines.length > 0 ? [title, ...lines, ''] : [];
}
