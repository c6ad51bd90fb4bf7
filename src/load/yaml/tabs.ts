import { Problems, type Location } from '../../model/problem.ts';
import { SourceText } from '../source-text.ts';
import { valueOf } from './node.ts';
import { parseYamlTree } from './tree.ts';

const TAB_WIDTHS = [2, 4, 8];
const INDENT_WITH_TAB = /^(?: |- )*-?\t[ \t]*(?:-[ \t]+)*/gm;

/** The same file with spaces for its indenting tabs. Positions are still those of the file. */
class SpacedText extends SourceText {
  readonly #original: SourceText;

  constructor(original: SourceText, width: number) {
    const expand = (indent: string) =>
      indent
        .split('\t')
        .reduce((done, next) => done.padEnd(done.length + width - (done.length % width)) + next);
    super(original.file, original.text.replace(INDENT_WITH_TAB, expand));
    this.#original = original;
  }

  override locate(offset: number): Location {
    const { line, column, excerpt } = super.locate(offset);
    const written = this.#original.locateLine(line);
    const added = (excerpt.at(-1)?.length ?? 0) - (written.excerpt.at(-1)?.length ?? 0);
    return { ...written, column: Math.max(1, column - added) };
  }
}

/** YAML forbids tabs as indentation. They are read if every usual width that works means the same. */
export function withoutTabs(source: SourceText): SourceText {
  const parse = (text: SourceText) => parseYamlTree(text, new Problems());
  if (!/^ *\t/m.test(source.text) || parse(source)) return source;
  const readings = new Map<string, SourceText>();
  for (const width of TAB_WIDTHS) {
    const spaced = new SpacedText(source, width);
    const node = parse(spaced);
    if (node) readings.set(JSON.stringify(valueOf(node, String)), spaced);
  }
  const [only, other] = readings.values();
  return only && !other ? only : source;
}
