import { quote } from '../../../util/text.ts';
import type { ListContext } from '../context.ts';
import { linesOf, partOf } from './lines.ts';
import { notImported, type ListItem } from './list-item.ts';

export function isBrewfile(text: string): boolean {
  return /^[ \t]*(vscode|brew|cask|tap|mas)[ \t(]+["']/m.test(text);
}

/** Reads the `vscode "id"` lines. The Ruby is not run, so a condition such as `if OS.mac?` is ignored. */
export function readBrewfile({ source, problems }: ListContext): ListItem[] {
  let isInComment = false;
  return linesOf(source).flatMap((line) => {
    if (/^=(begin|end)\b/.test(line.text)) isInComment = line.text.startsWith('=begin');
    const code = line.text.replace(/(^|\s)#(?!\{).*/, '');
    const calls = isInComment ? [] : code.matchAll(/(?:^|[;{|]\s*)vscode\b(?!\s*=)[\s(]*([^;]*)/g);
    return [...calls].flatMap(([, argument = '']) => {
      const id = /^["']([^"'#]+)["']/.exec(argument)?.[1];
      if (id) return partOf(line, id);
      const message = `Only Ruby can tell which extension ${quote(code)} names.`;
      problems.error(line.at, notImported(message, 'Write it as vscode "publisher.name".'));
      return [];
    });
  });
}
