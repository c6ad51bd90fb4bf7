import type { Element, ElementContent } from 'hast';

export function element(
  tagName: string,
  properties: Element['properties'],
  children: ElementContent[],
): Element {
  return { type: 'element', tagName, properties, children };
}

export function text(value: string): ElementContent {
  return { type: 'text', value };
}

export function attribute(value: unknown): string {
  return typeof value === 'string' ? value.trim() : '';
}

/** The text of a node, with each picture as its `alt`. */
export function textOf(node: ElementContent): string {
  if (node.type !== 'element') return node.type === 'text' ? node.value : '';
  return node.tagName === 'img'
    ? attribute(node.properties.alt)
    : node.children.map(textOf).join('');
}
