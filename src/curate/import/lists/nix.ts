// Lists in Nix, which is read and never evaluated.
import type { SourceText } from '../../../load/source-text.ts';
import { quote } from '../../../util/text.ts';
import type { ListContext } from '../context.ts';
import { notImported, type ListItem } from './list-item.ts';
import { readRecord } from './record.ts';

/** The sets of nixpkgs and of nix-vscode-extensions, whose attributes are `publisher.name`. */
const SET = String.raw`(?:vscode-extensions|vscode-marketplace|open-vsx)(?:-release)?`;
const ATTRIBUTE = String.raw`"?[-\w]+"?\."?[-\w]+"?`;
const QUALIFIED = new RegExp(String.raw`\b${SET}\.(?!extensions\.)(${ATTRIBUTE})(?![-.\w])`, 'dg');
const SCOPED_LIST = new RegExp(String.raw`\bwith\s+[-\w.$\{}]*\b${SET};\s*\[([^\]]*)\]`, 'dg');
const RECORD = /\{[^{}]*\}/g;
const FIELD = /(\w+)\s*=\s*"([^"]*)"\s*;/g;

export function isNix({ file, text }: SourceText): boolean {
  if (/^```/m.test(text)) return false;
  return (
    file.endsWith('.nix') ||
    new RegExp(
      String.raw`\bpublisher\s*=\s*"[^"]*"\s*;|\bpkgs\.${SET}|\bwith\s[^;\n]*${SET};|^\s*\{[^{}"]*\bpkgs\b[^{}"]*\}\s*:`,
    ).test(text)
  );
}

export function readNix(context: ListContext): ListItem[] {
  const { source, problems } = context;
  const blank = (found: string) => found.replace(/./g, ' ');
  const code = source.text.replace(/(?<=^|\s)#.*|\/\*[^]*?\*\//gm, blank);
  // Nix puts "_" before a name that starts with a digit.
  const toItem = (word: string, offset: number) => ({
    text: word.replaceAll('"', '').replace(/(^|\.)_(?=\d)/g, '$1'),
    at: source.locate(offset),
  });

  const records = [...code.matchAll(RECORD)].flatMap(({ 0: text, index }) => {
    const fields = [...text.matchAll(FIELD)].map(
      ({ 1: key = '', 2: value = '', index: inner }) => ({
        key,
        text: value,
        at: source.locate(index + inner),
      }),
    );
    const row = { text: text.replace(/\s+/g, ' '), at: source.locate(index) };
    return /\bpublisher\s*=/.test(text) ? readRecord(fields, row, context) : [];
  });
  const qualified = [...code.matchAll(QUALIFIED)].map((it) => toItem(it[1] ?? '', it.index));
  const scoped = [...code.matchAll(SCOPED_LIST)].flatMap(({ 1: list = '', indices }) =>
    [
      ...list
        .replace(RECORD, blank)
        .replace(/\S*\b(?:vscode-utils|buildVscode)\S*/g, blank)
        .matchAll(/[^\s(){};=]+/g),
    ].flatMap(({ 0: word, index }) => {
      const item = toItem(word, (indices?.[1]?.[0] ?? 0) + index);
      if (new RegExp(`^${ATTRIBUTE}$`).test(word) && !/^(pkgs|lib|config)\./.test(word))
        return item;
      if (word.search(QUALIFIED) < 0 && word !== 'mktplcRef')
        problems.error(
          item.at,
          notImported(
            `Only Nix can tell which extension ${quote(word)} is.`,
            'Import the output of "code --list-extensions".',
          ),
        );
      return [];
    }),
  );
  return [...records, ...qualified, ...scoped].sort((a, b) => a.at.line - b.at.line);
}
