import type { Root } from 'hast';
import { fromParse5 } from 'hast-util-from-parse5';
import { sanitize } from 'hast-util-sanitize';
import { toHtml } from 'hast-util-to-html';
import MarkdownIt from 'markdown-it';
import { parseFragment } from 'parse5';
import { adapt, type Surroundings } from './adapt.ts';
import { allowedMarkup } from './allowed.ts';
import { element } from './nodes.ts';

const parser = new MarkdownIt({ html: true, linkify: true });
parser.linkify.set({ fuzzyLink: false });

/** An HTML parser slows down with the square of the nesting, which only this bounds. */
const MAX_TAGS = 20_000;

/** Someone else's Markdown as HTML that runs nothing and loads nothing from another host. */
export function renderMarkdown(text: string, surroundings: Surroundings): string {
  try {
    const html = parser.render(text);
    if ((html.match(/<[a-z]/gi)?.length ?? 0) > MAX_TAGS) return renderPlainText(text);
    const tree = adapt(
      fromParse5(parseFragment(html, { scriptingEnabled: false })) as Root,
      surroundings,
    );
    // Last, so that no later step can bring anything back.
    return toHtml(sanitize(tree, allowedMarkup(surroundings.idPrefix)));
  } catch (error) {
    // Nested more deeply than the stack allows.
    if (error instanceof RangeError) return renderPlainText(text);
    throw error;
  }
}

export function renderPlainText(text: string): string {
  return toHtml(element('pre', {}, [{ type: 'text', value: text.trimEnd() }]));
}
