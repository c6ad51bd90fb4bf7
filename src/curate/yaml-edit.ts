// Edits a list in a YAML file in place. The parser only finds the spot: writing its document back would change the layout.
import { isUtf8 } from 'node:buffer';
import { isMap, isNode, isScalar, isSeq, parseDocument, type Node, type YAMLMap } from 'yaml';
import { utf16Of } from '../util/decode.ts';
import { applyEdit, editableText, type TextEdit } from '../util/edit-file.ts';

export type Item = string | Readonly<Record<string, string | readonly string[]>>;

/**
 * Adds an item to the list under a top-level key, or puts it in the place of the one at `index`. It gives nothing
 * for a form that it does not know. The caller must read the result back: an alias may make it mean something else.
 * With `asBlock`, a mapping gets a line for each key, unless the list is in flow style.
 */
export function putInList(
  bytes: Buffer,
  key: string,
  item: Item,
  { index, asBlock }: { index?: number; asBlock?: boolean } = {},
): Buffer | undefined {
  const raw = editableText(bytes);
  const start = /^(\uFEFF|ï»¿)?/.exec(raw)?.[0].length ?? 0;
  const eol = /\r*\n|\r/.exec(raw)?.[0] ?? '\n';
  // Of the same length, and without what the parser refuses.
  const text = raw
    .slice(start)
    .replace(/\r(?!\n)/g, (_, at: number) => (/^\r+\n/.test(raw.slice(start + at)) ? ' ' : '\n'))
    .replace(/^[ \t]+/gm, (indent) => ' '.repeat(indent.length))
    .replace(/[^\0-~]/g, 'x');
  const top = parseDocument(text).contents;
  const isJson = isMap(top) && top.flow === true;
  const isUnicode = utf16Of(bytes) !== undefined || isUtf8(bytes);
  const written = (value: Item) => toFlow(value, isJson, isUnicode);
  const lines = asBlock ? toBlock(item, written) : [written(item)];
  const edit = new ListEdit(text, raw.slice(start), eol, lines).put(top, key, written(item), index);
  return edit && applyEdit(bytes, { ...edit, offset: edit.offset + start });
}

/** On one line, so that it fits into a list of either style. */
export function toFlow(item: Item, isJson = false, isUnicode = true): string {
  const quoted = (text: string) =>
    !isJson &&
    /^[a-z][-+./@\w^~<>=*| ]*[\w*.]$/i.test(text) &&
    !/^(null|true|false|yes|no|on|off)$/i.test(text)
      ? text
      : JSON.stringify(text).replace(
          isUnicode ? /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g : /[^ -~]/g,
          (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, '0')}`,
        );
  if (typeof item === 'string') return quoted(item);
  return `{ ${Object.entries(item)
    .map(
      ([key, value]) =>
        `${quoted(key)}: ${typeof value === 'string' ? quoted(value) : `[${value.map(quoted).join(', ')}]`}`,
    )
    .join(', ')} }`;
}

function toBlock(item: Item, written: (text: string) => string): string[] {
  return Object.entries(item).flatMap(([key, value]: [string, string | readonly string[]]) => {
    if (typeof value === 'string') return `${key}: ${written(value)}`;
    return value.length > 0 ? [`${key}:`, ...value.map((it) => `  - ${written(it)}`)] : [];
  });
}

const startOf = (node: unknown) => (isNode(node) ? (node.range?.[0] ?? 0) : 0);
const insert = (offset: number, content: string): TextEdit => ({ offset, length: 0, content });

class ListEdit {
  readonly #text: string;
  readonly #raw: string;
  readonly #eol: string;
  /** The item as it is written in a block list. */
  readonly #lines: readonly string[];

  constructor(text: string, raw: string, eol: string, lines: readonly string[]) {
    this.#lines = lines;
    this.#text = text;
    this.#raw = raw;
    this.#eol = eol;
  }

  put(top: Node | null, key: string, item: string, index?: number): TextEdit | undefined {
    if (!isMap(top)) return this.#addLines(this.#text.length, [`${key}:`, ...this.#after('  - ')]);
    const pair = top.items.find((it) => isScalar(it.key) && it.key.value === key);
    if (!pair) return this.#addKey(top, key, item);
    const list = pair.value;
    if (index !== undefined) return this.#replace(isSeq(list) ? list.items[index] : list, item);
    if (isSeq(list)) {
      const last = list.items.at(-1);
      if (!list.flow)
        return this.#addLines(
          this.#endOf(last),
          this.#after(
            this.#marginAt(startOf(list)) +
              (/^-[ \t]+/.exec(this.#raw.slice(startOf(list)))?.[0] ?? '- '),
          ),
        );
      return this.#addToFlow(startOf(list), list.items[0], item, last);
    }
    if (isScalar(list) && list.source === '' && list.type === 'PLAIN' && !top.flow)
      return this.#addLines(
        startOf(pair.key),
        this.#after(`${this.#marginAt(startOf(pair.key))}  - `),
      );
    // A lone item stands for a list of one.
    const lone =
      isScalar(list) && [null, ''].includes(list.value as string)
        ? ''
        : `${this.#text.slice(startOf(list), this.#endOf(list))}, `;
    return this.#replace(list, `[${lone}${item}]`);
  }

  #after(dash: string): string[] {
    return this.#lines.map((line, index) => (index === 0 ? dash : dash.replace('-', ' ')) + line);
  }

  #addKey(top: YAMLMap, key: string, item: string): TextEdit {
    const [first, last] = [top.items[0], top.items.at(-1)];
    if (top.flow) return this.#addToFlow(startOf(top), first?.key, `"${key}": [${item}]`);
    const margin = this.#marginAt(startOf(first?.key));
    const endsEarly = /^(---|\.\.\.)/m.test(this.#text.slice(this.#endOf(last?.value)));
    return this.#addLines(endsEarly ? this.#endOf(last?.value) : this.#text.length, [
      `${margin}${key}:`,
      ...this.#after(`${margin}  - `),
    ]);
  }

  /** After `last` if that shares the line of the bracket. Otherwise first, where it takes no other item's comment. */
  #addToFlow(bracket: number, first: unknown, item: string, last?: unknown): TextEdit {
    if (!isNode(first)) return insert(bracket + 1, item);
    const isOneLine = !this.#text.slice(bracket, startOf(first)).includes('\n');
    if (isOneLine)
      return last ? insert(this.#endOf(last), `, ${item}`) : insert(startOf(first), `${item}, `);
    return this.#addLines(bracket, [`${this.#marginAt(startOf(first))}${item},`]);
  }

  /** A block mapping may hold comments, which would go with it. */
  #replace(node: unknown, content: string): TextEdit | undefined {
    const [offset, end] = [startOf(node), this.#endOf(node)];
    const hasComment = isMap(node) && /(^|\s)#/.test(this.#text.slice(offset, end));
    return isNode(node) && !hasComment ? { offset, length: end - offset, content } : undefined;
  }

  /** Below the line that `offset` is in. */
  #addLines(offset: number, lines: readonly string[]): TextEdit {
    const content = lines.join(this.#eol);
    const end = offset + this.#raw.slice(offset).search(/[\r\n]|$/);
    const isAfterLastLine = end === this.#raw.length && /(^|[\r\n])$/.test(this.#raw);
    return insert(end, isAfterLastLine ? content + this.#eol : this.#eol + content);
  }

  /** Just after its last character that is not white space. */
  #endOf(node: unknown): number {
    return this.#text.slice(0, isNode(node) ? node.range?.[1] : 0).trimEnd().length;
  }

  #marginAt(offset: number): string {
    return /^[ \t]*/.exec(this.#raw.slice(this.#text.lastIndexOf('\n', offset - 1) + 1))?.[0] ?? '';
  }
}
