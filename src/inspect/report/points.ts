import type { CodePlace } from '../../model/schemas/inspection.ts';
import { visible } from '../../util/text.ts';

/** One item of a review. Only `text` is our own. The rest comes from an archive, and has nothing unseen in it. */
export interface Point {
  readonly text: string;
  readonly names?: readonly string[];
  /** How many further names there are. */
  readonly more?: number;
  readonly file?: string;
  readonly evidence?: readonly string[];
  readonly uses?: readonly CodePlace[];
  /** How many further uses there are. */
  readonly moreUses?: number;
}

/** A point with the first `most` of some names. `total` is their number, if the list has been cut already. */
export function listing(
  text: string,
  names: readonly string[],
  most: number,
  total = names.length,
): Point[] {
  const shown = names.slice(0, most);
  return shown.length > 0 ? [{ text, names: shown, more: total - shown.length }] : [];
}

/** Escapes invisible characters. Inspection already did, but anyone can edit a lock. */
export function toVisible({ text, names, file, evidence, uses, ...counts }: Point): Point {
  return {
    ...counts,
    text: visible(text),
    names: names?.map(visible),
    file: file && visible(file),
    evidence: evidence?.map(visible),
    uses: uses?.map((it) => ({
      ...it,
      file: visible(it.file),
      library: it.library && visible(it.library),
      constants: it.constants?.map(visible),
      excerpt: it.excerpt.split('\n').map(visible).join('\n'),
    })),
  };
}

/** `dist/main.js:12:3400 (bundled from axios)`. */
export function labelOf({ file, line, column, library }: CodePlace): string {
  return `${file}:${line}${column ? `:${column}` : ''}${library ? ` (bundled from ${library})` : ''}`;
}

/** The code around a place, each line after its number. The place's own line is marked with `>`. */
export function numberedLines({ line, firstLine, excerpt, constants = [] }: CodePlace): string[] {
  const lines = excerpt.split('\n');
  const width = String(firstLine + lines.length - 1).length;
  const numbered = lines.map((text, index) => {
    const number = firstLine + index;
    return `${number === line ? '>' : ' '} ${String(number).padStart(width)} | ${text}`.trimEnd();
  });
  return [...numbered, ...constants.map((it) => `  ${' '.repeat(width)} where ${it}`)];
}
