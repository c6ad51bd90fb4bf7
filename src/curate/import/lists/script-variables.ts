/** A word of a script, without its quotes. */
export interface Word {
  readonly text: string;
  readonly offset: number;
}

/** Variable definitions in sh, PowerShell, batch files and Dockerfiles. Each captures a name and its words. */
const DEFINITIONS = [
  /(?<![-\w])(\w+)[ \t]*\+?=[ \t]*@?\(([^()]*)\)/dg,
  /(?<![-\w])(\w+)(?:\+?=| = )("[^"]*"(?:,\s*"[^"]*")*|'[^']*'(?:,\s*'[^']*')*|[^\s"'(@;]+)/dg,
  /\bfor(?:each)?[ \t(]+[$%]*(\w+)[ \t]+in[ \t]+(?:@?\()?(\$\(|[^;\n)]*)/dgi,
  /\bread[ \t]+(?:-r[ \t]+)?(\w+)[^<]{0,2000}?\bdone[ \t]*<<-?[ \t]*["']?(?<end>\w+)["']?\n([^<]*?)\n\s*\k<end>\b/dg,
];
const VARIABLE = /\$\{(\w+)(?:\[[@*]\])?\}|\$(\w+)|%%(\w)|%(\w+)%/;
/** What a shell, a template or a CI service would still replace. */
const UNKNOWN = /[$`]|\{\{/;
/** Bounds the expansion of variables that refer to each other, or whose values multiply. */
const MAX_STEPS = 20_000;
const MAX_LENGTH = 2048;

export function wordsIn(text: string, start: number): Word[] {
  return [...text.matchAll(/[^\s"',]+/g)].map((it) => ({ text: it[0], offset: start + it.index }));
}

/** The variables to which a script gives plain values, or which run over them in a loop. */
export class ScriptVariables {
  readonly #values = new Map<string, Word[]>();
  #steps = 0;

  constructor(code: string) {
    for (const match of DEFINITIONS.flatMap((pattern) => [...code.matchAll(pattern)])) {
      const [name = '', value = ''] = [match[1], match.at(-1)];
      const start = match.indices?.at(-1)?.[0] ?? 0;
      // The value of `$(command)` is unknown, so a marker stands for it.
      const words = /\$\(|`/.test(value) ? [{ text: '$(', offset: start }] : wordsIn(value, start);
      const known = this.#values.get(name) ?? [];
      for (const word of words) known.push(word);
      this.#values.set(name, known);
    }
  }

  /** Every text that the word can stand for, or nothing if the script does not tell. */
  expand(word: Word): Word[] | undefined {
    const done: Word[] = [];
    const open = [word];
    // A list visits what is added to it while it is walked.
    for (const { text, offset } of open) {
      const match = VARIABLE.exec(text);
      const values = match && this.#values.get(match.slice(1).join(''));
      if (!match || !values) {
        // A path keeps its variable, as $HOME/tool.vsix does, and is looked for.
        if ((match ?? UNKNOWN.test(text)) && !/\.(vsix|theia)$/i.test(text)) return undefined;
        done.push({ text, offset });
        continue;
      }
      if ((this.#steps += values.length) > MAX_STEPS || text.length > MAX_LENGTH) return undefined;
      for (const value of values)
        open.push({
          text: text.replace(match[0], () => value.text),
          offset: match[0] === text ? value.offset : offset,
        });
    }
    return done;
  }
}
