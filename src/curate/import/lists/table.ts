// CSV, TSV and Markdown tables whose header says which column has the ids.
import { quote } from '../../../util/text.ts';
import type { ListContext } from '../context.ts';
import { partOf, unquote, type Line } from './lines.ts';
import { notImported, type ListItem } from './list-item.ts';
import { withoutMarkup } from './markdown.ts';
import { isReference, VERSION } from './text-line.ts';

export interface Columns {
  readonly separator: string;
  readonly count: number;
  /** The columns that may hold an id, the likeliest first. */
  readonly ids: readonly number[];
  readonly publisher: number;
  readonly name: number;
  readonly version: number;
}

const ID_HEADINGS = [
  /^(extension|plugin|marketplace|unique|vscode)?(id|identifier)s?$/,
  /^(vscode)?(extension|plugin)s?(name)?$/,
  /^(name|url|link)$/,
];

/** Bounds a row in which a quote is never closed. */
const MAX_ROW_LENGTH = 10_000;

function cellsOf(text: string, separator: string): string[] {
  const cell = new RegExp(
    `[${separator}]( *"(?:[^"]|"")*" *(?=[${separator}]|$)|[^${separator}]*)`,
    'g',
  );
  // With a separator in front, an empty first cell is found too.
  return [...(separator + text).matchAll(cell)].map((it) => unquote(it[1] ?? ''));
}

/** The columns that a header line names. Undefined if the line is no header. */
export function readHeader(line: Line, context: ListContext): Columns | undefined {
  const separator = ['|', '\t', ';', ','].find((it) => line.text.includes(it)) ?? ',';
  const cells = cellsOf(wholeOf(line), separator);
  if (cells.some((it) => it.includes('.') && isReference(it, context))) return undefined;
  const headings = cells.map((it) => it.toLowerCase().replace(/[^a-z]/g, ''));
  const columnsOf = (pattern: RegExp) =>
    headings.flatMap((heading, index) => (pattern.test(heading) ? index : []));
  const [exact = [], likely = [], possible = []] = ID_HEADINGS.map(columnsOf);
  // Beside a column of ids, names and publishers are titles. "ID" alone may number the rows.
  const ids = [...exact, ...likely, ...(exact.length > 0 ? [] : possible)];
  if (ids.length === 0) return undefined;
  const [publisher = -1] = exact.length > 0 ? [] : columnsOf(/^(publisher|namespace)$/);
  const [name = -1] = columnsOf(/^(name|extension|extensionname)$/);
  return {
    separator,
    count: cells.length,
    ids,
    publisher,
    name,
    version: headings.indexOf('version'),
  };
}

/** Whether a quoted cell is still open at the end of the text. A quote inside a cell, as in `5" disk`, opens none. */
function hasOpenQuote(text: string, separator: string): boolean {
  const hasQuotedCell = (separator + text).includes(`${separator}"`);
  return separator !== '|' && hasQuotedCell && text.split('"').length % 2 === 0;
}

/** The lines below a header as rows: a quoted cell may run over several. */
export function toRows(lines: readonly Line[], { separator }: Columns): Line[] {
  const rows: Line[] = [];
  let isOpen = false;
  for (const line of lines) {
    const start = isOpen ? rows.pop() : undefined;
    const row: Line = start ? { ...start, text: `${start.text} ${line.text}` } : line;
    rows.push(row);
    isOpen = row.text.length < MAX_ROW_LENGTH && hasOpenQuote(row.text, separator);
  }
  return rows;
}

export function readRow(line: Line, columns: Columns, context: ListContext): ListItem[] {
  const cells = cellsOf(wholeOf(line), columns.separator);
  if (cells.every((it) => /^[-:\s]*$/.test(it))) return [];
  if (hasOpenQuote(line.text, columns.separator)) {
    const message =
      'A quote in this row is never closed, so the rows after it cannot be told apart.';
    context.problems.error(line.at, notImported(message, 'Close it, or remove it.'));
    return [];
  }
  const cell = (column: number) => withoutMarkup(cells[column] ?? '', context);
  const id = [...columns.ids.map(cell), `${cell(columns.publisher)}.${cell(columns.name)}`].find(
    (it) => isReference(it, context),
  );
  if (id === undefined) {
    const message = `The row ${quote(line.text)} does not name an extension.`;
    context.problems.error(
      line.at,
      notImported(message, 'Write publisher.name in its column of ids.'),
    );
    return [];
  }
  const written = /^[-.\w]+$/.test(id) ? cell(columns.version) : '';
  const version = VERSION.exec(written)?.[1] ?? written;
  return [{ ...partOf(line, id), text: /^-?$/.test(version) ? id : `${id}@${version}` }];
}

/** A line with its leading tabs, which stand for empty cells. */
function wholeOf({ text, at }: Line): string {
  return (at.excerpt.at(-1) ?? '').slice(0, at.column - 1) + text;
}
