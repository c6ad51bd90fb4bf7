// Edits another tool's JSON file in place. jsonc-parser's own edits take the first of two equal keys,
// where editors take the last, and they reformat the lines around.
import { parseTree, type Edit, type Node } from 'jsonc-parser';
import { applyEdit, editableText } from '../util/edit-file.ts';

/** A file with its text, and how it ends and indents its lines. */
interface Layout {
  readonly text: string;
  readonly eol: string;
  readonly indent: string;
}

/**
 * Adds texts to the list under `key`, which is made if it is absent. The file must be valid, and hold an
 * object or nothing. They go first, because at the end a new item would take the last one's comment.
 */
export function prependToList(bytes: Buffer, key: string, items: readonly string[]): Buffer {
  return applyEdit(bytes, editFor(editableText(bytes), key, items));
}

function editFor(text: string, key: string, items: readonly string[]): Edit {
  // The parser knows only ASCII spaces, and would join any other to the word that follows.
  const top = parseTree(text.replace(/\P{ASCII}/gu, (it) => ' '.repeat(it.length)));
  const list = top?.children?.findLast((it) => it.children?.[0]?.value === key)?.children?.[1];
  const eol =
    /\r*\n|\r/.exec(text.slice((list ?? top)?.offset))?.[0] ?? /\r*\n|\r/.exec(text)?.[0] ?? '\n';
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const layout = { text, eol, indent };

  const values = items.map((item) => JSON.stringify(item));
  const newList = `[${values.map((it) => eol + indent + indent + it).join(',')}${eol}${indent}]`;
  const property = `${JSON.stringify(key)}: ${newList}`;
  const object = `{${eol}${indent}${property}${eol}}`;
  if (list?.type === 'array') return prepend(list, values, 2, layout);
  if (list) return { offset: list.offset, length: list.length, content: newList };
  if (top?.type === 'object') return prepend(top, [property], 1, layout);
  if (top) return { offset: top.offset, length: top.length, content: object };
  const endsInComment = /\/[^\r\n]*$/.test(text.slice(text.lastIndexOf('\n') + 1));
  return { offset: text.length, length: 0, content: (endsInComment ? eol : '') + object + eol };
}

function prepend(parent: Node, values: readonly string[], depth: number, layout: Layout): Edit {
  const { text, eol, indent } = layout;
  const start = parent.offset + 1;
  const [first] = parent.children ?? [];
  const insert = (content: string, skipped = 0) => ({
    offset: start + skipped,
    length: 0,
    content,
  });
  const lines = (margin: string) => values.map((it) => eol + margin + it).join(',');

  const restOfLine = /^[ \t]*(\/\/[^\r\n]*)?(?=[\r\n])/.exec(text.slice(start))?.[0];
  if (restOfLine === undefined)
    return first
      ? insert(`${values.join(', ')}, `)
      : insert(lines(indent.repeat(depth)) + eol + indent.repeat(depth - 1));
  if (!first) return insert(lines(indent.repeat(depth)), restOfLine.length);
  const margin = /[\r\n]([ \t]*)$/.exec(text.slice(start, first.offset))?.[1];
  return insert(`${lines(margin ?? indent.repeat(depth))},`, restOfLine.length);
}
