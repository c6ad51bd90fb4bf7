// Edits a list in a YAML file in place. The parser only finds the spot: writing its document back would change the layout.
import { isUtf8 } from 'node:buffer';
import { EVENT_ID, parseEvents, SCALAR_STYLE, type Event } from 'js-yaml';
import { SourceText } from '../load/source-text.ts';
import { withoutTabs } from '../load/yaml/tabs.ts';
import { utf16Of } from '../util/decode.ts';
import { applyEdit, editableText, type TextEdit } from '../util/edit-file.ts';

export type Item = string | Readonly<Record<string, string | readonly string[]>>;

/** A node's place in the text, without its anchor or tag. A mapping's children are keys and values in turn. */
type Node = Readonly<{ type: Event['type']; start: number; end: number; children: Node[] }>;

/** What the parser gives no event for: white space, comments, indicators, anchors and tags. */
const GAP = /^(?:[\s,:?-]|#.*|[&!][^\s,\]}]*)*/;
/** An empty value has no offset. It lies just after its ":" or "-". */
const UP_TO_EMPTY = /^(?:\s|#.*\n)*[-:](?: +[&!][^\s,\]}]*)*(?: +(?=[,}]))?/;

/**
 * Adds items to the list under a top-level key, or puts a single one in the place of that at `index`. It gives nothing
 * for a form that it does not know. The caller must read the result back: an alias may make it mean something else.
 * With `asBlock`, a mapping gets a line for each key, unless the list is in flow style.
 */
export function putInList(
  bytes: Buffer,
  key: string,
  items: readonly Item[],
  { index, asBlock }: { index?: number; asBlock?: boolean } = {},
): Buffer | undefined {
  if (items.length === 0) return bytes;
  const [, bom = '', raw = ''] = /^(\uFEFF|ï»¿)?(.*)/s.exec(editableText(bytes)) ?? [];
  const eol = /\r*\n|\r/.exec(raw)?.[0] ?? '\n';
  // The parser gets a copy of the same length, with the characters that it refuses replaced.
  const ascii = raw.replace(/[^\0-~]/g, 'x');
  const text = ascii.replace(/\r(?=\r*\n)/g, ' ').replaceAll('\r', '\n');
  const top = topOf(text);
  if (!top) return undefined;

  const isJson = text[top.start] === '{';
  const isUnicode = utf16Of(bytes) !== undefined || isUtf8(bytes);
  const written = (item: Item) => toFlow(item, isJson, isUnicode);
  const flow = items.map(written).join(', ');
  const listed = (dash: string) =>
    items
      .map((item) => (asBlock ? toBlock(item, written) : [written(item)]))
      .flatMap((lines) => lines.map((line, at) => (at ? dash.replace('-', ' ') : dash) + line));
  const sourceOf = ({ start, end }: Node) => text.slice(start, end);
  const marginOf = ({ start }: Node) =>
    /^[ \t]*/.exec(raw.slice(text.lastIndexOf('\n', start - 1) + 1))?.[0] ?? '';

  function addBelow(offset: number, lines: readonly string[]): TextEdit {
    const end = offset + raw.slice(offset).search(/[\r\n]|$/);
    const isAfterLastLine = end === raw.length && /(^|[\r\n])$/.test(raw);
    return insert(end, isAfterLastLine ? lines.join(eol) + eol : eol + lines.join(eol));
  }

  /** Adds to `[…]` or `{…}`: after `last` if that is on one line, else at the start, where no comment is displaced. */
  function addToFlow({ start, children: [first] }: Node, added: string[], last?: Node): TextEdit {
    if (!first) return insert(start + 1, added.join(', '));
    const lines = added.map((it) => `${marginOf(first)}${it},`);
    if (text.slice(start, first.start).includes('\n')) return addBelow(start, lines);
    return last ? insert(last.end, `, ${flow}`) : insert(first.start, `${added.join(', ')}, `);
  }

  /** Replaces a node, unless it is a mapping with comments, which would be lost. */
  function replace(node: Node | undefined, content: string): TextEdit | undefined {
    if (!node || (node.type === EVENT_ID.MAPPING && /(^|\s)#/.test(sourceOf(node)))) return;
    return { offset: node.start, length: node.end - node.start, content };
  }

  function editOf(map: Node): TextEdit | undefined {
    if (map.type !== EVENT_ID.MAPPING) return addBelow(text.length, [`${key}:`, ...listed('  - ')]);
    const spellings = [key, `'${key}'`, `"${key}"`];
    const at = map.children.findIndex((it, n) => n % 2 === 0 && spellings.includes(sourceOf(it)));
    const [name, list] = [map.children[at], map.children[at + 1]];
    if (!name || !list) {
      if (isJson) return addToFlow(map, [`"${key}": [${flow}]`]);
      const end = /^(---|\.\.\.)/m.test(text.slice(map.end)) ? map.end : text.length;
      return addBelow(end, [`${marginOf(map)}${key}:`, ...listed(`${marginOf(map)}  - `)]);
    }
    const [isList, source] = [list.type === EVENT_ID.SEQUENCE, sourceOf(list)];
    if (index !== undefined) return replace(isList ? list.children[index] : list, flow);
    if (source.startsWith('[')) return addToFlow(list, items.map(written), list.children.at(-1));
    const dash = /^-[ \t]+/.exec(raw.slice(list.start))?.[0] ?? '- ';
    if (isList) return addBelow(list.end, listed(marginOf(list) + dash));
    if (source === '' && !isJson) return addBelow(name.start, listed(`${marginOf(name)}  - `));
    // A lone item stands for a list of one.
    const isNull = /^(|~|null|Null|NULL|''|"")$/.test(source);
    return replace(list, isNull ? `[${flow}]` : `[${source}, ${flow}]`);
  }
  const edit = editOf(top);
  return edit && applyEdit(bytes, { ...edit, offset: edit.offset + bom.length });
}

/** An item in YAML's flow style, which fits into a list of either style. */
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
  const fields = Object.entries(item).map(
    ([key, value]) =>
      `${quoted(key)}: ${typeof value === 'string' ? quoted(value) : `[${value.map(quoted).join(', ')}]`}`,
  );
  return `{ ${fields.join(', ')} }`;
}

function toBlock(item: Item, written: (text: string) => string): string[] {
  return Object.entries(item).flatMap(([key, value]: [string, string | readonly string[]]) => {
    if (typeof value === 'string') return `${key}: ${written(value)}`;
    return value.length > 0 ? [`${key}:`, ...value.map((it) => `  - ${written(it)}`)] : [];
  });
}

const insert = (offset: number, content: string): TextEdit => ({ offset, length: 0, content });

/** The first document's top node, or nothing after a syntax error. */
function topOf(tabbed: string): Node | undefined {
  const { text } = withoutTabs(new SourceText('', tabbed));
  let [at, end] = [0, 0];
  // For each offset, what it was before tabs became several spaces.
  const origin = Array.from(text, (it) => (it === tabbed[at] || tabbed[at] === '\t' ? at++ : at));
  const unspaced = (offset: number) => origin[offset] ?? tabbed.length;
  const past = (pattern: RegExp) => end + (pattern.exec(text.slice(end))?.[0].length ?? 0);
  function readNodes(events: Iterator<Event, undefined>): Node[] {
    const nodes: Node[] = [];
    for (let event; (event = events.next().value) && event.type !== EVENT_ID.POP;) {
      let start: number;
      let children: Node[] = [];
      if (event.type === EVENT_ID.DOCUMENT) return readNodes(events);
      if (event.type === EVENT_ID.ALIAS) [start, end] = [event.anchorStart - 1, event.anchorEnd];
      else if (event.type !== EVENT_ID.SCALAR) {
        const hasBrackets = /[[{]/.test(text.charAt(event.start));
        [start, end] = [event.start, event.start + Number(hasBrackets)];
        children = readNodes(events);
        if (hasBrackets) end = past(GAP) + 1;
      } else if (event.valueStart < 0) start = end = past(UP_TO_EMPTY);
      else if (event.style >= SCALAR_STYLE.LITERAL_BLOCK)
        [start, end] = [past(GAP), text.slice(0, event.valueEnd).trimEnd().length];
      else {
        const quote = Number(event.style !== SCALAR_STYLE.PLAIN);
        [start, end] = [event.valueStart - quote, event.valueEnd + quote];
      }
      nodes.push({ type: event.type, start: unspaced(start), end: unspaced(end), children });
    }
    return nodes;
  }
  try {
    const [top] = readNodes(parseEvents(text, {}).values());
    return top ?? { type: EVENT_ID.SCALAR, start: 0, end: 0, children: [] };
  } catch {
    return undefined;
  }
}
