import type { ListContext } from '../context.ts';
import { isExtensionLink } from './reference.ts';
import { isDottedReference } from './text-line.ts';

/** A bullet or a number, and a task's box. */
export const LIST_MARKER = /^(?:[-*+•]|\d+[.)])(?:\s+|$)(?:\[[ xX]\]\s+)?/;

/** The addresses of extensions in a text. */
export function extensionLinksIn(text: string, { openvsx }: ListContext): string[] {
  const links = text.match(/(?:https?:\/\/|vscode:extension\/)[^\s<>()[\]"'`|]+/g) ?? [];
  return links
    .map((link) => link.replace(/[.,;]$/, ''))
    .filter((it) => it.startsWith('vscode:') || isExtensionLink(it, openvsx));
}

/** The ids and file names that a text has in backticks. */
export function referencesInCode(text: string, context: ListContext): string[] {
  return [...text.matchAll(/`(?:ext install )?([^`\s]+)`/g)]
    .map((match) => match[1] ?? '')
    .filter((it) => isDottedReference(it, context));
}

/** The extension that a text links to, else the text without links and emphasis. */
export function withoutMarkup(text: string, context: ListContext): string {
  const [link] = extensionLinksIn(text, context);
  if (link && /\]\(|<http/.test(text)) return link;
  return text
    .replace(/!?\[([^[\]]*)\]\([^()]*\)/g, '$1')
    .replace(/`|\*\*|(?<=^|\s)[*<](?=\w)|(?<=\w)[*>](?=\s|$)/g, '')
    .trim();
}
