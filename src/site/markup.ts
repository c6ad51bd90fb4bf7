/** An element for views that a build and the browser both draw. A string is always text. */
export interface Markup {
  readonly tag: keyof HTMLElementTagNameMap;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly (Markup | string)[];
}

export type Child = Markup | string | false | undefined | readonly Child[];

export function h(
  tag: Markup['tag'],
  attributes: Markup['attributes'] = {},
  ...children: Child[]
): Markup {
  return { tag, attributes, children: flatten(children) };
}

function flatten(child: Child, flat: (Markup | string)[] = []): (Markup | string)[] {
  if (!child) return flat;
  if (typeof child === 'string' || 'tag' in child) flat.push(child);
  else for (const item of child) flatten(item, flat);
  return flat;
}

const escape = (text: string) => text.replace(/[&<>"]/g, (it) => `&#${it.charCodeAt(0)};`);

export function toHtml(node: Markup | string): string {
  if (typeof node === 'string') return escape(node);
  let html = `<${node.tag}`;
  for (const [name, value] of Object.entries(node.attributes))
    if (value !== undefined) html += ` ${name}="${escape(value)}"`;
  html += '>';
  for (const child of node.children) html += toHtml(child);
  return `${html}</${node.tag}>`;
}

export const code = (text: string | undefined): Child => text && h('code', {}, text);
export const muted = (...children: Child[]): Markup => h('p', { class: 'muted' }, children);
export const badge = (text: string, tone = ''): Markup =>
  h('span', { class: `badge ${tone}`.trim() }, text);

/** Each item, with a space or another mark between. */
export function joined(items: readonly Child[], separator = ' '): Child[] {
  return items.flatMap((item, index) => (index > 0 ? [separator, item] : [item]));
}

/** A table whose cells wrap. Nothing if it has no rows. */
export function table(
  label: string,
  columns: readonly string[],
  rows: readonly (readonly Child[])[],
): Child {
  const head = h(
    'tr',
    {},
    columns.map((column) => h('th', { scope: 'col' }, column)),
  );
  const body = rows.map((cells) =>
    h(
      'tr',
      {},
      cells.map((cell) => h('td', {}, cell)),
    ),
  );
  return (
    rows.length > 0 &&
    h(
      'div',
      { class: 'table-box wrapping', role: 'group', 'aria-label': label, tabindex: '0' },
      h('table', {}, h('thead', {}, head), h('tbody', {}, body)),
    )
  );
}
