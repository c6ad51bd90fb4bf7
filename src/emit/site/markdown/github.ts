// What GitHub adds to Markdown by a mark at the start of a block: alerts and task lists.
import type { Element } from 'hast';
import { element, text, textOf } from './nodes.ts';

const ALERT = /^\s*\[!(note|tip|important|warning|caution)\][ \t]*(?:\n|$)/i;
const TASK = /^\s*\[([\sx])\]\s/i;

/** A quotation that starts with a line such as `[!WARNING]`, as a box with that title. */
export function asAlert(quotation: Element): Element | undefined {
  const found = takeMark(quotation, ALERT);
  if (!found) return undefined;
  const { mark, block } = found;
  const [first] = block.children.filter((it) => it.type !== 'text' || it.value.trim());
  if (first?.type === 'element' && first.tagName === 'br')
    block.children.splice(block.children.indexOf(first), 1);
  const title = element('strong', {}, [text(mark.charAt(0).toUpperCase() + mark.slice(1))]);
  return element('div', { className: [`alert-${mark}`] }, [
    element('p', {}, [title]),
    ...quotation.children.filter((it) => it !== block || first),
  ]);
}

/** A list item that starts with `[ ]` or `[x]`, with a check box in the place of that. */
export function asTask(item: Element): Element | undefined {
  const found = takeMark(item, TASK);
  if (!found) return undefined;
  const checked = found.mark === 'x';
  const ariaLabel = checked ? 'Done' : 'Not done';
  found.block.children.unshift(
    element('input', { type: 'checkbox', disabled: true, checked, ariaLabel }, []),
  );
  return element('li', { className: ['task'] }, item.children);
}

/** Removes `pattern` from the start of an element or of its first paragraph, which is then the `block`. */
function takeMark(parent: Element, pattern: RegExp) {
  const first = parent.children.find((it) => textOf(it).trim());
  const block = first?.type === 'element' && first.tagName === 'p' ? first : parent;
  const [start] = block.children;
  if (start?.type !== 'text') return undefined;
  const [whole = '', mark] = pattern.exec(start.value) ?? [];
  if (mark === undefined) return undefined;
  block.children[0] = text(start.value.slice(whole.length));
  return { mark: mark.toLowerCase(), block };
}
