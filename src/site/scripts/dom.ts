import type { Markup } from '../markup.ts';

/** The address of the site's root, wherever it is deployed. */
export const siteRoot = new URL(document.documentElement.dataset.root ?? './', document.baseURI);

/** For elements that our own templates always have. */
export function find<Type extends HTMLElement>(
  parent: ParentNode,
  selector: string,
  type: new () => Type,
): Type {
  const element = parent.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`The page has no ${selector}.`);
}

export function part(parent: ParentNode, name: string): HTMLElement {
  return find(parent, `[data-${name}]`, HTMLElement);
}

export function field(parent: ParentNode, name: string): HTMLElement {
  return find(parent, `[data-field="${name}"]`, HTMLElement);
}

export function fromTemplate(parent: ParentNode, name: string): HTMLElement {
  const { content } = find(parent, `[data-${name}-template]`, HTMLTemplateElement);
  return document.importNode(find(content, '*', HTMLElement), true);
}

/** Handles clicks on `data-NAME` elements, also those that are added later. */
export function onClick(name: string, handle: (element: HTMLElement) => void): void {
  document.addEventListener('click', ({ target }) => {
    const element = target instanceof Element && target.closest<HTMLElement>(`[data-${name}]`);
    if (element) handle(element);
  });
}

export function toDom({ tag, attributes, children }: Markup): HTMLElement {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) element.setAttribute(name, value);
  for (const child of children) element.append(typeof child === 'string' ? child : toDom(child));
  return element;
}
