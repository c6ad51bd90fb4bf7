// CSV, TSV and Markdown tables whose header says which column has the ids.

import type { ListContext } from '../context.ts';
import { partOf, unquote, type Line } from './lines.ts';
import { notImported, type ListItem } from './list-item.ts';
import { withoutMarkup } from './markdown.ts';
import { hasIdKey, isAboutSoftware, isOutputKey, readRecord } from './record.ts';
import { isDottedReference, isReference, readTextLine } from './text-line.ts';

export interface Columns {
  readonly separator: string;
  readonly headings: readonly string[];
}

/** Bounds a row in which a quote is never closed. */
const MAX_ROW_LENGTH = 10_000;

const separatorOf = (text: string) => ['|', '\t', ';', ','].find((it) => text.includes(it)) ?? ',';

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
  const separator = separatorOf(line.text);
  const cells = cellsOf(wholeOf(line), separator);
  if (cells.some((it) => isDottedReference(it, context))) return undefined;
  return hasIdKey(cells) ? { separator, headings: cells } : undefined;
}

/** Whether the lines are a table of which no heading says where the ids are. A user such as "john.doe" looks like one. */
export function isUnknownTable([header, ...rows]: readonly Line[], context: ListContext): boolean {
  const separator = separatorOf(header?.text ?? '');
  const [headings = [], ...others] = [header ?? [], rows]
    .flat()
    .map((it) => cellsOf(wholeOf(it), separator));
  const isId = (cell: string) => isDottedReference(cell, context);
  return (
    headings.length > 2 &&
    !headings.some(isId) &&
    others.length > 0 &&
    others.every((cells) => cells.length === headings.length && !cells.every(isId))
  );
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
  const fields = columns.headings.map((key, column) => {
    const cell = cells[column] ?? '';
    const text = withoutMarkup(cell, context);
    return { key, ...partOf(line, text) };
  });
  const outputs = fields.filter(({ key }) => isOutputKey(key));
  if (outputs.length > 0)
    return outputs.flatMap((it) => (it.text ? readTextLine(it, context) : []));
  // A report by machine has all extensions of each in one cell.
  const many = fields.find(
    ({ key, text }) =>
      hasIdKey([key]) &&
      /[\s,;]/.test(text) &&
      text.split(/[\s,;]+/).every((it) => it === '' || isReference(it, context)),
  );
  return many ? readTextLine(many, context) : readRecord(fields, line, context);
}

/** A line with its leading tabs, which stand for empty cells. */
function wholeOf({ text, at }: Line): string {
  return (at.excerpt.at(-1) ?? '').slice(0, at.column - 1) + text;
}

/** A table that is laid out with blanks, as PowerShell and sqlite print one, with tabs in their place. */
export function withTabs(text: string): string {
  const lines = text.split('\n');
  const rule = lines.findIndex((it) => /^ *-{2,}( +-{2,})+ *$/.test(it));
  if (rule < 1) return text;
  // Numbers are set flush right, so a cell starts where all lines have a blank before it.
  const rows = lines.slice(rule - 1);
  const starts = [...(lines[rule] ?? '').matchAll(/ (?=-)/g)].map(({ index }) => {
    let start = index;
    while (start > 0 && rows.some((row) => (row[start] ?? ' ') !== ' ')) start--;
    return start;
  });
  const split = (row: string) =>
    starts.reduce(
      (done, at) => (at < done.length ? `${done.slice(0, at)}\t${done.slice(at + 1)}` : done),
      row,
    );
  return lines
    .map((it, index) => (index === rule ? '' : index >= rule - 1 ? split(it) : it))
    .join('\n');
}

/** Records as blocks of `key = value` or `key : value` lines, as osquery and PowerShell print them. */
export function readBlocks(lines: readonly Line[], context: ListContext): ListItem[] | undefined {
  const fields = lines.map((line) => {
    const [, key, text = ''] =
      /^(\w+) +[=:](?: +(.*))?$/.exec(line.text) ?? /^(\w+): +(.*)$/.exec(line.text) ?? [];
    return key === undefined ? undefined : { key, ...partOf(line, text) };
  });
  const known = fields.filter((it) => it !== undefined);
  if (known.length < fields.length || !isAboutSoftware(known.map((it) => it.key))) return undefined;
  const blocks: (typeof known)[] = [];
  for (const field of known) {
    if (blocks.at(-1)?.some((it) => it.key === field.key) ?? true) blocks.push([]);
    blocks.at(-1)?.push(field);
  }
  return blocks.flatMap((block) => {
    const text = block.map((it) => it.text).join(', ');
    return block[0] ? readRecord(block, { text, at: block[0].at }, context) : [];
  });
}
