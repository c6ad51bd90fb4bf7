// One line of a list that has no fixed format.
import { EXTENSION_ID } from '../../../model/ids.ts';
import { quote } from '../../../util/text.ts';
import { EXTENSION_REQUEST_RULE } from '../../extension-request.ts';
import type { ListContext } from '../context.ts';
import { partOf, unquote, type Line } from './lines.ts';
import { notCarriedOver, notImported, type ListItem } from './list-item.ts';
import { parseListedReference } from './reference.ts';

export const VERSION = /^\(?v?(\d+\.\d+(?:\.\d+)?(?:[-+][-.\w]+)?)\)?$/;

/** In free text, `Node.js`, `example.com` and `editor.tabSize` are far likelier what they seem than ids. */
const LOOKALIKE =
  /\.(js|md|txt|exe|sh|ps1|com|org|net|io)$|^(www|editor|files|terminal|window|workbench)\.|^(package|settings|launch|tasks|devcontainer)\.json$|^(e\.g|i\.e)\.?$/i;
/** What lies beside the extensions in an editor's folder, and what `ls -l` starts with. */
const NOT_INSTALLED =
  /^(extensions\.json|\.obsolete|\.init-default-profile-extensions|\.DS_Store|\.\.?\/?|total \d\S*)$/;
const LONG_LISTING = /^[-dl][-rwxsStT]{9}\S* .* (?=\S+$)/;
const BEFORE_REMARK = /^(\S+?)(?::\s|\s+[-–—:]\s|\s+\(.*\)$)/;
const AFTER_TITLE = /\(([^\s()]+)\)(?:$|:|\s[-–—])|(?::|\s[-–—])\s+(\S+)$/;

/** Whether a word of free text names an extension. */
export function isReference(text: string, { openvsx }: ListContext): boolean {
  const kind = parseListedReference(text.replace(/^-/, ''), openvsx)?.kind;
  if (kind === 'file') return !/[,;\t]|\.(vsix|theia)\s/i.test(text);
  if (kind === 'url') return !/[,;]https?:|\.vsix[,;]/i.test(text);
  return kind === 'id' && !LOOKALIKE.test(text);
}

/** For text that may be anything, such as a heading: a word without a dot is too likely to be prose. */
export function isDottedReference(text: string, context: ListContext): boolean {
  return text.includes('.') && isReference(text, context);
}

/** Reads a line that has several extensions, or one extension with its version, its title or a remark. */
export function readTextLine(line: Line, context: ListContext): ListItem[] {
  const text = line.text
    .replace(LONG_LISTING, '')
    .replace(/^ext install\s+|^[[\]]$/, '')
    .replace(/^\[(.*)\]$/, '$1');
  const names = (word: string) => isReference(word, context);
  const split = (separator: RegExp) =>
    text
      .split(separator)
      .map(unquote)
      .filter((it) => it && !NOT_INSTALLED.test(it));
  const [cells, words] = [split(/[,;\t]/), split(/[,;\s]/)];
  if (cells.length === 0 || words.length === 0) return [];
  if (words.every((it) => names(it) || VERSION.test(it)) && words.some(names))
    return withVersions(words, line, context);
  // A range and a path may have spaces in them.
  if (cells.every(names) && !BEFORE_REMARK.test(text)) return withVersions(cells, line, context);

  const remarked = [BEFORE_REMARK.exec(text)?.[1], AFTER_TITLE.exec(text)?.slice(1).join('')]
    .map((it) => unquote(it ?? ''))
    .find(names);
  if (remarked) return [partOf(line, remarked)];
  if (cells.some(names)) return withVersions(cells, line, context);
  context.problems.error(
    line.at,
    notImported(`${quote(text)} does not name an extension.`, fixFor(text)),
  );
  return [];
}

function fixFor(text: string): string {
  return EXTENSION_ID.test(text) && LOOKALIKE.test(text)
    ? `It looks like a file, a site or a setting. If it is an id, run "pegboard add ${text}" and remove the line.`
    : `${EXTENSION_REQUEST_RULE} Start a comment with "#".`;
}

function withVersions(cells: readonly string[], line: Line, context: ListContext): ListItem[] {
  const listed: ListItem[] = [];
  const others: string[] = [];
  for (const cell of cells) {
    const [last, version] = [listed.at(-1), VERSION.exec(cell)?.[1]];
    if (isReference(cell, context)) listed.push(partOf(line, cell));
    else if (version && last && /^[-.\w]+$/.test(last.text))
      listed.splice(-1, 1, { ...last, text: `${last.text}@${version}` });
    else others.push(cell);
  }
  if (others[0] !== undefined)
    context.problems.warning(
      partOf(line, others[0]).at,
      notCarriedOver(
        `${quote(others.join(', '))} names no extension, and is passed over.`,
        'If it is meant to, write publisher.name. In a table, head the column of ids with "id".',
      ),
    );
  return listed;
}
