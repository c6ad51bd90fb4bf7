// Lists that people type or paste: plain lines, tables and Markdown.
import { SourceText } from '../../../load/source-text.ts';
import { quote } from '../../../util/text.ts';
import type { ListContext } from '../context.ts';
import { linesOf, partOf, type Line } from './lines.ts';
import { notCarriedOver, notImported, type ListItem } from './list-item.ts';
import { extensionLinksIn, LIST_MARKER, referencesInCode, withoutMarkup } from './markdown.ts';
import { INSTALL_FLAG, readCommands } from './script.ts';
import {
  isUnknownTable,
  readBlocks,
  readHeader,
  readRow,
  toRows,
  withTabs,
  type Columns,
} from './table.ts';
import { isDottedReference, readTextLine } from './text-line.ts';

/** Rules, fences, the start of a YAML file, a section in brackets, Excel's hint at a separator, and PowerShell's at a type. */
const DECORATION = /^([-=*_.|:+ ]{3,}|(```|~~~).*|\[[-\w ]+\]|sep=.|#TYPE \S+)$/;
const LINKED_HEADING = /^#+ [^-].*\]\(/;
const MARKDOWN = /^[ \t]*([-*+•] |\d+[.)] |\|.*\|)|\]\(http/m;

const isComment = ({ text }: Line) => /^(#|\/\/)/.test(text);
const withoutComment = (line: Line) => ({
  ...line,
  text: line.text.replace(/(^|\s)(#|\/\/).*/, '').trim(),
});

export function isMarkdown({ file, text }: SourceText): boolean {
  if (/\.(md|markdown)$/i.test(file) || /^```/m.test(text)) return true;
  const withoutCells = text.replace(/(?<=^|[,;\t])"(?:[^"]|""){0,10000}"(?=[,;\t]|$)/gm, '');
  return !/^(#!|FROM\s)/m.test(text) && MARKDOWN.test(withoutCells);
}

export function readText(context: ListContext): ListItem[] {
  const source = withoutHtmlComments(
    new SourceText(context.source.file, withTabs(context.source.text)),
  );
  const lines = linesOf(source).filter(({ text }) => !DECORATION.test(text));
  if (!isMarkdown(source)) return readBlocks(lines, context) ?? readPlain(lines, context);
  return [...readMarkdown(lines, context), ...readCommands({ ...context, source })];
}

function readPlain(lines: readonly Line[], context: ListContext): ListItem[] {
  const start = findHeader(lines, context);
  const header = lines[start];
  const columns = header && readHeader(header, context);
  const items = lines.slice(start + 1);
  // A header of one word is only a heading.
  if (columns && columns.headings.length > 1)
    return toRows(items, columns).flatMap((row) =>
      isComment(row) ? [] : readRow(row, columns, context),
    );
  const written = lines.filter((it) => !isComment(it));
  if (!header && written[0] && isUnknownTable(written, context)) {
    const message =
      'No heading of this table says which column has the extensions, so no row is read.';
    context.problems.error(written[0].at, notImported(message, 'Name that column "extension".'));
    return [];
  }
  // `code --list-extensions` prints a heading with a colon in a remote window.
  return items
    .map(withoutComment)
    .flatMap((line) => (line.text.endsWith(':') ? [] : readTextLine(line, context)));
}

function readMarkdown(lines: readonly Line[], context: ListContext): ListItem[] {
  let columns: Columns | undefined;
  return lines.flatMap((line) => {
    if (!line.text.includes('|')) columns = undefined;
    if (line.text.includes(INSTALL_FLAG)) return [];
    if (LINKED_HEADING.test(line.text))
      return extensionLinksIn(line.text, context).map((it) => partOf(line, it));
    if (isComment(line)) return [];
    if (columns) return readRow(line, columns, context);
    if (line.text.includes('|')) columns = readHeader(line, context);
    return columns ? [] : readMarkdownLine(withoutComment(line), context);
  });
}

/** The index of a table's header line, or -1. No extension may be named above the header. */
function findHeader(lines: readonly Line[], context: ListContext): number {
  for (const [index, line] of lines.entries()) {
    if (/^(#\s|\/\/)/.test(line.text) || line.text.endsWith(':')) continue;
    if (line.text.split(/[\s,;"]+/).some((it) => isDottedReference(it, context))) break;
    const next = lines[index + 1];
    if (readHeader(line, context) && !(next && readHeader(next, context))) return index;
  }
  return -1;
}

function readMarkdownLine(line: Line, context: ListContext): ListItem[] {
  const text = line.text.replace(LIST_MARKER, '');
  const isItem = text !== line.text;
  const [links, code] = [extensionLinksIn(text, context), referencesInCode(text, context)];
  const plain = withoutMarkup(text, context);
  const words = plain.split(/[\s,|"']+/).filter(Boolean);
  const mentions = words.filter((it) => isDottedReference(it, context) && !/^https?:/.test(it));
  if (links.length > 0) return links.map((it) => partOf(line, it));
  if (isItem || mentions.length === words.length) {
    return plain.endsWith(':') && mentions.length === 0
      ? []
      : readTextLine(partOf(line, plain.replaceAll('|', ',')), context);
  }
  const [mention] = [...code, ...mentions.filter((it) => !it.endsWith('.'))];
  if (mention !== undefined)
    context.losses.passOver(
      partOf(line, mention).at,
      notCarriedOver(
        `${quote(mention)} is not an item of a list, so it is not imported.`,
        'If it is an extension, put it on a line of its own.',
      ),
    );
  return [];
}

/** Replaces HTML comments, and the tags around a result of Jamf, with spaces, so that lines and columns stay where they are. */
function withoutHtmlComments({ file, text }: SourceText): SourceText {
  const blank = (comment: string) => comment.replace(/./g, ' ');
  return new SourceText(file, text.replace(/<!--[^]*?(-->|$)|<\/?result>/g, blank));
}
