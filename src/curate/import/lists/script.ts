// Scripts and Dockerfiles that call `code --install-extension`. They are read, and never run.
import type { SourceText } from '../../../load/source-text.ts';
import { quote } from '../../../util/text.ts';
import type { ListContext } from '../context.ts';
import { notCarriedOver, notImported, type ListItem } from './list-item.ts';
import { ScriptVariables, wordsIn, type Word } from './script-variables.ts';
import { isReference } from './text-line.ts';

export const INSTALL_FLAG = '--install-extension';

/** The flag and its argument, which is quoted or runs to the end of a word in a shell or a JSON array. */
const INSTALL =
  /--install-extension(?:=|["']?[ \t,]*)(?:--[-a-z]+[ \t]+)*(\\?"[^"\n]*"|'[^'\n]*'|\{\{[^}\n]*\}\}|[^\s"'`;&|)<>\],]*)/g;
/** An id that no flag takes: alone on its line, or after the flag's one argument. */
const STRAY_WORD =
  /(?:^[ \t]*|--install-extension[ =]["']?[-.\w@]+["']? +)["']?(\w[-\w]*\.[-.\w@]+)(?=["',]*[ \t]*$)/gm;
const COMMENT = /(?:^|(?<=[ \t]))#.*|^[ \t]*(?:@?rem\b|::).*/gim;
const CONTINUATION = /(?:\\|(?<=\s)[`^])[ \t]*\n(?:[ \t]*\n)*/g;

/** A script's text without comments, and with each command on one line. Every character keeps its offset. */
function codeOf({ text }: SourceText): string {
  const blank = (found: string) => ' '.repeat(found.length);
  return text.replace(COMMENT, blank).replace(CONTINUATION, blank);
}

export function isScript(source: SourceText): boolean {
  return codeOf(source).includes(INSTALL_FLAG);
}

/** What the commands install. An id that stands where none of them takes it gets a warning. */
export function readScript(context: ListContext): ListItem[] {
  const { source, losses } = context;
  const listed = readCommands(context);
  const taken = new Set(listed.map(({ text }) => text));
  for (const { 1: text = '', index } of codeOf(source).matchAll(STRAY_WORD))
    if (!taken.has(text) && isReference(text, context))
      losses.passOver(
        source.locate(source.text.indexOf(text, index)),
        notCarriedOver(
          `No command that can be read installs ${quote(text)}, so it is not imported.`,
          `If it is an extension, give it an ${INSTALL_FLAG} of its own.`,
        ),
      );
  return listed;
}

export function readCommands({ source, problems }: ListContext): ListItem[] {
  const code = codeOf(source);
  const variables = new ScriptVariables(code);
  return [...code.matchAll(/[^\n;&|]+/g)].flatMap(({ 0: command, index: start }) =>
    [...command.matchAll(INSTALL)].flatMap(({ 0: whole, 1: argument = '', index }) => {
      const offset = start + index + whole.length - argument.length;
      const word: Word = { text: argument.replace(/^\\?["']|\\?["']$/g, ''), offset };
      const isPiped = ['', '{}', '%', '$_'].includes(word.text);
      const words = isPiped ? pipedInto(code, start) : variables.expand(word);
      if (!words)
        problems.error(
          source.locate(offset),
          notImported(
            `Only running the script can tell what ${quote(command.trim())} installs.`,
            'Import the list that it reads, or the output of "code --list-extensions".',
          ),
        );
      return (words ?? []).map(({ text, offset: at }) => ({
        text,
        preRelease: command.includes('--pre-release'),
        at: source.locate(at),
      }));
    }),
  );
}

/** The words of `echo a.b c.d | xargs …`. */
function pipedInto(code: string, start: number): Word[] | undefined {
  const lineStart = code.lastIndexOf('\n', start) + 1;
  const echo = /\becho ([^|;&$]+)\|$/.exec(code.slice(lineStart, start));
  return echo?.[1] ? wordsIn(echo[1], lineStart + echo.index + 'echo '.length) : undefined;
}
