import { tokTypes } from 'acorn';
import type { Capability } from '../model/capabilities.ts';
import type { Findings } from './findings.ts';
import { readHost } from './hosts.ts';
import { lineStart, NAMES_PROGRAM, readCommand, readLiteral } from './literals.ts';
import { DECODERS, GLOBAL_OBJECTS, GLOBALS, MODULES, NAMES } from './script-names.ts';
import { walkTokens, type Token } from './tokens.ts';

export interface ScriptResult {
  /** The relative paths that it loads. */
  readonly imports: ReadonlySet<string>;
  /** The offset of the first place that is no JavaScript. */
  readonly errorAt?: number;
}

/** A call whose arguments or end tell what it is. */
interface Call {
  readonly callee: string;
  readonly start: number;
  /** The nesting depth of the call's parentheses. */
  readonly depth: number;
  /** The index of the token that opened the parentheses. */
  readonly opened: number;
}

/** Stands for any string among the recent tokens. */
const STRING = '"';
const RECENT = 8;
const HEX_NAME = /^\w{0,3}_0x[\da-f]{4,}$/;
const OBFUSCATED_FROM = 10;
/** Programs open a socket to one of these to learn their own address. */
const NAME_SERVERS = ['8.8.8.8', '1.1.1.1'];
const MOST_NESTED_EVALS = 3;
/** How far apart, in tokens, the strings of one command or the parts of one `eval` may be. */
const COMMAND_GAP = 10;
const EVAL_REACH = 40;

export function readScript(text: string, findings: Findings): ScriptResult {
  const imports = new Set<string>();
  return { imports, errorAt: new ScriptReader(text, findings, imports).read() };
}

/** Matches short runs of tokens. It follows no variable, so it knows a module by its name and not by `require`. */
class ScriptReader {
  readonly #text: string;
  readonly #findings: Findings;
  readonly #imports: Set<string>;
  readonly #nesting: number;
  readonly #words: string[] = Array<string>(RECENT).fill('');
  readonly #starts: number[] = Array<number>(RECENT).fill(0);
  readonly #hexNames = new Set<string>();
  readonly #calls: Call[] = [];
  #count = RECENT;
  #depth = 0;
  #closed: Call | undefined;
  /** Strings joined by `+` count as one, so each is held until the token after it. */
  #literal: { value: string; start: number; lead: string[] } | undefined;
  #command = { text: '', at: 0 };

  constructor(text: string, findings: Findings, imports: Set<string>, nesting = 0) {
    this.#text = text;
    this.#findings = findings;
    this.#imports = imports;
    this.#nesting = nesting;
  }

  read(): number | undefined {
    const errorAt = walkTokens(this.#text, (token, base) => {
      this.#visit(token, base + token.start);
    });
    if (this.#hexNames.size >= OBFUSCATED_FROM)
      this.#findings.alarm('obfuscation', [...this.#hexNames].join(' '));
    return errorAt;
  }

  #visit({ type, value }: Token, start: number): void {
    if (type === tokTypes.backQuote) return;
    const isString = type === tokTypes.string || type === tokTypes.template;
    const word = isString ? STRING : typeof value === 'string' ? value : type.label;
    if (this.#closed) this.#afterCall(this.#closed, word);
    if (isString) this.#string(String(value), start);
    else if (this.#literal && (word !== '+' || this.#back(1) !== STRING)) this.#endLiteral(word);

    if (type === tokTypes.name) this.#name(word, start);
    else if (type === tokTypes.parenL) this.#open();
    else if (type === tokTypes.parenR && this.#calls.at(-1)?.depth === this.#depth--)
      this.#closed = this.#calls.pop();
    this.#words[this.#count % RECENT] = word;
    this.#starts[this.#count++ % RECENT] = start;
  }

  /** The token that many before the present one. */
  #back(steps: number): string {
    return this.#words[(this.#count - steps) % RECENT] ?? '';
  }

  #isMember(steps: number): boolean {
    const before = this.#back(steps + 1);
    return (before === '.' || before === '?.') && !GLOBAL_OBJECTS.has(this.#back(steps + 2));
  }

  #name(name: string, start: number): void {
    const capability = NAMES.get(name) ?? this.#capabilityOfMember(name);
    if (capability) this.#note(capability, start);
    else if (name.includes('_0x') && HEX_NAME.test(name) && this.#hexNames.size < OBFUSCATED_FROM)
      this.#hexNames.add(name);
    // Under another name, as in `(0, eval)(text)` and `const get = fetch`.
    else if (name === 'eval' && ['=', ','].includes(this.#back(1))) this.#note('eval', start);
    else if (name === 'fetch' && this.#back(1) === '=') this.#note('network', start);
    if (this.#calls.length > 0) this.#checkDecoder(name);
  }

  #capabilityOfMember(name: string): Capability | undefined {
    if (name === 'process' && this.#back(1) === '=' && this.#back(2) === '}')
      return this.#words.includes('env') ? 'environment' : undefined;
    if (name === 'fs') return this.#back(2) === 'workspace' ? 'files' : undefined;
    const isOfProcess =
      name === 'env' && this.#back(1).endsWith('.') && /process/i.test(this.#back(2));
    return isOfProcess ? 'environment' : undefined;
  }

  #open(): void {
    this.#depth++;
    const isIndirect = this.#back(1) === ')' && this.#back(2) === 'eval';
    const callee = isIndirect ? 'eval' : this.#back(1);
    if (!GLOBALS.has(callee) && callee !== 'require' && callee !== 'import') return;
    if (this.#isMember(1) || this.#back(2) === 'function') return;
    const start = this.#starts[(this.#count - 1) % RECENT] ?? 0;
    // Only the innermost calls matter, and a broken script may never close the others.
    if (this.#calls.length > 1000) this.#calls.splice(0, 500);
    this.#calls.push({ callee, start, depth: this.#depth, opened: this.#count });
  }

  #afterCall({ callee, start, opened }: Call, next: string): void {
    this.#closed = undefined;
    const isOneString = this.#count - opened === 3 && this.#back(2) === STRING;
    const isDefinition =
      next === '{' &&
      !this.#text
        .slice(start, start + 200)
        .split('{')[0]
        ?.includes('\n');
    if (isDefinition) return;
    const capability = GLOBALS.get(callee);
    // Bundlers write `Function("return this")` to find the global object.
    if (
      capability &&
      !(
        callee === 'Function' &&
        isOneString &&
        /^Function\(["']return this/.test(this.#text.slice(start, start + 30))
      )
    )
      this.#note(capability, start);
    else if (!capability && !isOneString) this.#note('dynamic-import', start);
  }

  #checkDecoder(word: string): void {
    const call = this.#calls.findLast(({ callee }) => GLOBALS.get(callee) === 'eval');
    if (call && DECODERS.has(word) && this.#count - call.opened <= EVAL_REACH)
      this.#findings.alarm('eval-decoded', this.#quote(call.start));
  }

  #string(value: string, start: number): void {
    if (this.#literal && this.#back(1) === '+') this.#literal.value += value;
    else {
      if (this.#literal) this.#endLiteral(STRING);
      this.#literal = { value, start, lead: [this.#back(1), this.#back(2), this.#back(3)] };
    }
  }

  #endLiteral(next: string): void {
    const { value = '', start = 0, lead = [] } = this.#literal ?? {};
    const [before, callee = '', owner] = lead;
    this.#literal = undefined;
    const isArgument = before === '(' && next === ')' && this.#back(1) === STRING;
    const call = this.#calls.at(-1);
    if (call && isArgument && GLOBALS.get(callee) === 'eval' && this.#nesting < MOST_NESTED_EVALS) {
      // A bundle made for debugging has each of its modules in such a string.
      new ScriptReader(value, this.#findings, this.#imports, this.#nesting + 1).read();
      return;
    }
    if (call) this.#checkDecoder(value);

    const isLoaded = isArgument
      ? owner !== '.' || /require|import|load|builtin/i.test(callee)
      : before === 'from' || before === 'import';
    const isModule = isLoaded || value.startsWith('node:');
    const capability =
      NAMES.get(value) ?? (isModule ? MODULES.get(value.replace('node:', '')) : undefined);
    if (capability) this.#note(capability, start);
    else if (isModule && /^(node:)?process$/.test(value) && this.#isAboutEnv(start))
      this.#note('environment', start);
    else if (before === '[' && callee === 'process' && value === 'env')
      this.#note('environment', start);
    else if (isLoaded && /^\.\.?\//.test(value) && (!isArgument || /require|import/.test(callee)))
      this.#imports.add(value);
    else if (before === ':' && /^host(name)?$/.test(callee) && !NAME_SERVERS.includes(value))
      readHost(value, '', `${callee}: ${value}`, this.#findings);

    if (!this.#findings.isKnownString(value)) readLiteral(value, this.#findings);
    this.#extendCommand(value);
  }

  #isAboutEnv(start: number): boolean {
    return /\benv\b/.test(this.#text.slice(Math.max(0, start - 60), start + 20));
  }

  /** A command may be a list of arguments, or have variables between its parts. */
  #extendCommand(value: string): void {
    const { text, at } = this.#command;
    const goesOn = text !== '' && this.#count - at <= COMMAND_GAP;
    if (!goesOn && !NAMES_PROGRAM.test(value)) return;
    const command = goesOn ? `${text} ${value}` : value;
    // A command that raised an alarm is dropped, so that it is not quoted again with each later string.
    const isWhole = readCommand(command, this.#findings);
    const rest = isWhole ? '' : command.length < 400 ? command : value.slice(-400);
    this.#command = { text: NAMES_PROGRAM.test(rest) ? rest : '', at: this.#count };
  }

  #note(capability: Capability, start: number): void {
    this.#findings.capability(capability, () => this.#quote(start));
  }

  /** The code to show as evidence: from the start of the line, or in a minified script from a few tokens before. */
  #quote(offset: number): string {
    const near = this.#starts.filter((it) => it <= offset && offset - it < 25);
    const start = lineStart(this.#text, offset);
    const from = start < offset ? start : Math.min(offset, ...near);
    const [line = ''] = this.#text.slice(offset, offset + 1000).split(/[\r\n]/);
    return this.#text.slice(from, offset) + line;
  }
}
