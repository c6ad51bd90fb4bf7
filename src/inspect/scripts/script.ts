import { tokTypes } from 'acorn';
import type { Capability } from '../../model/capabilities.ts';
import { withoutShortNames } from '../evidence.ts';
import type { Findings } from '../findings.ts';
import { CommandLine } from './commands.ts';
import { readHost } from './hosts.ts';
import { lineStart, readLiteral } from './literals.ts';
import { ModuleUses } from './module-uses.ts';
import { DECODERS, GLOBAL_OBJECTS, GLOBALS, MEMBERS, MODULES, NAMES } from './names.ts';
import { RecentTokens, STRING } from './recent-tokens.ts';
import { Scopes } from './scopes.ts';
import type { SourceFile } from './source-file.ts';
import { walkTokens, type Token } from './tokens.ts';

/** Is told how a script may lead to other files. */
export interface Links {
  onImport(specifier: string): void;
  /** `prefix` is the string with which the computed name starts, if it has one. */
  onComputedImport(prefix: string): void;
  onString(value: string): void;
}

/** A call whose arguments or end tell what it is. */
interface Call {
  readonly callee: string;
  readonly start: number;
  /** The nesting depth of the call's parentheses. */
  readonly depth: number;
  /** The index of the token that opened the parentheses. */
  readonly opened: number;
  /** Whether it is called as a member of the global object, and so is not the script's own function. */
  readonly isGlobal: boolean;
  prefix?: string;
  decodes?: boolean;
}

interface Literal {
  value: string;
  readonly start: number;
  /** The three tokens before it, the nearest first. */
  readonly lead: readonly string[];
}

const HEX_NAME = /^\w{0,3}_0x[\da-f]{4,}$/;
const OBFUSCATED_FROM = 10;
/** Programs open a socket to one of these to learn their own address. */
const NAME_SERVERS = ['8.8.8.8', '1.1.1.1'];
const MOST_NESTED_EVALS = 3;
/** How far apart, in tokens, the parts of one `eval` may be. */
const EVAL_REACH = 40;
/** How libraries find the global object, or ask whether `eval` is allowed. */
const RUNS_NOTHING = /^(Function|eval\)?|\))\(["'](["']|(return )?this)/;
const MEMBER_NAMES = new Set([...MEMBERS.keys()].map((it) => it.split('.')[1]));

/** Notes what a script does, and gives the offset of the first place that is no JavaScript. */
export function readScript(
  source: SourceFile,
  findings: Findings,
  links: Links,
): number | undefined {
  return new ScriptReader(source.text, findings, links).read();
}

/** Matches short runs of tokens. It knows a module by its name and not by `require`, which bundlers rename. */
class ScriptReader {
  readonly #text: string;
  readonly #findings: Findings;
  readonly #links: Links;
  /** For the text of an `eval`: where in the file that stands, and in how many others. */
  readonly #outer: { offset: number; nesting: number } | undefined;
  readonly #recent = new RecentTokens();
  readonly #scopes = new Scopes();
  readonly #modules: ModuleUses;
  readonly #commandLine: CommandLine;
  readonly #hexNames = new Set<string>();
  readonly #calls: Call[] = [];
  #depth = 0;
  #closed: Call | undefined;
  /** Strings joined by `+` count as one, so each is held until the token after it. */
  #literal: Literal | undefined;
  /** The strings so far of a list such as `join(root, "out", "server")`, as a path. */
  #path = '';
  /** Bundlers copy a package.json into the code, with the commands that only its developers run. */
  #isInPackageScripts = false;

  constructor(
    text: string,
    findings: Findings,
    links: Links,
    outer?: { offset: number; nesting: number },
  ) {
    this.#text = text;
    this.#findings = findings;
    this.#links = links;
    this.#outer = outer;
    this.#modules = new ModuleUses(text);
    this.#commandLine = new CommandLine(findings);
  }

  read(): number | undefined {
    const errorAt = walkTokens(this.#text, (token, base) => {
      this.#visit(token, base + token.start);
    });
    this.#commandLine.end();
    for (const call of this.#calls) this.#checkDecoded(call, this.#text.length);
    for (const { name, offset } of this.#scopes.undeclared()) this.#note(GLOBALS.get(name), offset);
    if (this.#hexNames.size >= OBFUSCATED_FROM) {
      this.#findings.offset = undefined;
      this.#findings.alarm('obfuscation', [...this.#hexNames].join(' '), this.#text);
    }
    return errorAt;
  }

  #visit({ type, value }: Token, start: number): void {
    if (type === tokTypes.backQuote) return;
    const recent = this.#recent;
    const isString = type === tokTypes.string || type === tokTypes.template;
    const word = isString ? STRING : typeof value === 'string' ? value : type.label;
    if (this.#closed) this.#afterCall(this.#closed, word, start);
    if (isString) this.#string(String(value), start);
    else if (this.#literal && (word !== '+' || recent.back(1) !== STRING)) this.#endLiteral(word);

    if (type === tokTypes.name) this.#name(word, start);
    else if (type === tokTypes.parenL) this.#open();
    else if (type === tokTypes.parenR) {
      if (this.#calls.at(-1)?.depth === this.#depth--) this.#closed = this.#calls.pop();
    } else if (type === tokTypes.braceL || type === tokTypes.dollarBraceL) this.#enterBlock(start);
    else if (type === tokTypes.braceR) this.#leaveBlock();
    else if (type === tokTypes.num && recent.back(1) === '(') this.#number(Number(value), start);
    recent.add(word, start);
  }

  #enterBlock(start: number): void {
    this.#scopes.enter();
    const isValue = this.#recent.back(1) === ':';
    if (
      isValue &&
      /^["']?scripts["']?\s*:\s*$/.test(this.#text.slice(this.#recent.startOf(2), start))
    )
      this.#isInPackageScripts = true;
  }

  #leaveBlock(): void {
    this.#modules.leaveBlock(this.#scopes.leave());
    this.#isInPackageScripts = false;
  }

  #name(name: string, start: number): void {
    const before = this.#recent.back(1);
    const capability = NAMES.get(name) ?? this.#capabilityOfMember(name);
    if (capability) this.#note(capability, start, name === 'child_process');
    else if (name.includes('_0x') && HEX_NAME.test(name) && this.#hexNames.size < OBFUSCATED_FROM)
      this.#hexNames.add(name);
    // Under another name, as in `(0, eval)(text)` and `const get = fetch`.
    else if (
      name === 'eval' &&
      ['=', ','].includes(before) &&
      !RUNS_NOTHING.test(this.#text.slice(start, start + 20))
    )
      this.#note('eval', start);
    else if (name === 'fetch' && before === '=') this.#scopes.refer(name, start);
    else if (
      name === 'fetch' &&
      /^(function|var|let|const)$/.test(before) &&
      !/^fetch\s*=\s*(globalThis|global|window|self)\b/.test(this.#text.slice(start, start + 30))
    )
      this.#scopes.declare(name);
    if (this.#calls.length > 0) this.#checkDecoder(name);
  }

  #capabilityOfMember(name: string): Capability | undefined {
    const recent = this.#recent;
    if (name === 'process' && recent.back(1) === '=' && recent.back(2) === '}')
      return recent.includes('env', 8) ? 'environment' : undefined;
    if (name === 'env')
      return recent.followsDot(0) && /process/i.test(recent.back(2)) ? 'environment' : undefined;
    return MEMBER_NAMES.has(name) ? MEMBERS.get(`${recent.back(2)}.${name}`) : undefined;
  }

  #number(id: number, start: number): void {
    const capability = this.#modules.capabilityOfNumber(id);
    if (capability) this.#modules.bind(capability, start, this.#scopes.depth);
  }

  #open(): void {
    this.#depth++;
    const recent = this.#recent;
    // A compiler writes `(0, a.b)(c)` for `a.b(c)`.
    const at = recent.back(1) === ')' ? 2 : 1;
    this.#checkModuleUse(at);
    const callee = at === 2 && recent.back(2) !== 'eval' ? '' : recent.back(at);
    if (!GLOBALS.has(callee) && callee !== 'require' && callee !== 'import') return;
    const isGlobal = recent.followsDot(1) && GLOBAL_OBJECTS.has(recent.back(3));
    if ((recent.followsDot(1) && !isGlobal) || recent.back(2) === 'function') return;
    // Only the innermost calls matter, and a broken script may never close the others.
    if (this.#calls.length > 1000) this.#calls.splice(0, 500);
    this.#calls.push({
      callee,
      isGlobal,
      start: recent.startOf(1),
      depth: this.#depth,
      opened: recent.count,
    });
  }

  /** Notes a call of a module's function, whose name is the token that many back. */
  #checkModuleUse(at: number): void {
    const recent = this.#recent;
    if (recent.back(at + 1) === 'function') return;
    const isMember = recent.followsDot(at);
    const isNested =
      isMember && recent.followsDot(at + 2) && /^(default|promises)$/.test(recent.back(at + 2));
    const first = at + (isNested ? 4 : isMember ? 2 : 0);
    if (at === 2 && recent.back(first + 1) !== ',') return;
    const capability = this.#modules.capabilityOfCall(
      recent.back(at),
      isMember ? recent.back(first) : undefined,
    );
    if (!capability) return;
    this.#moveTo(recent.startOf(at));
    this.#findings.use(capability);
  }

  #afterCall(call: Call, next: string, end: number): void {
    const { callee, start, opened } = call;
    this.#closed = undefined;
    this.#checkDecoded(call, end);
    const isOneString = this.#recent.count - opened === 3 && this.#recent.back(2) === STRING;
    const head = () => this.#text.slice(start, start + 200);
    const isDefinition = next === '{' && !head().split('{')[0]?.includes('\n');
    if (isDefinition) return;
    const capability = GLOBALS.get(callee);
    if (callee === 'fetch' && !call.isGlobal) this.#scopes.refer(callee, start);
    else if (capability && !(isOneString && RUNS_NOTHING.test(head())))
      this.#note(capability, start);
    else if (!capability && !isOneString) {
      this.#note('dynamic-import', start);
      this.#links.onComputedImport(call.prefix ?? '');
    }
  }

  #checkDecoder(word: string): void {
    if (!DECODERS.has(word)) return;
    const call = this.#calls.findLast(({ callee }) => GLOBALS.get(callee) === 'eval');
    if (call && this.#recent.count - call.opened <= EVAL_REACH) call.decodes = true;
  }

  #checkDecoded({ decodes, start }: Call, end: number): void {
    if (!decodes) return;
    this.#moveTo(start);
    const whole = withoutShortNames(this.#text.slice(start, end));
    this.#findings.alarm('eval-decoded', this.#quote(start), whole);
  }

  #string(value: string, start: number): void {
    const recent = this.#recent;
    if (this.#literal && recent.back(1) === '+') this.#literal.value += value;
    else {
      if (this.#literal) this.#endLiteral(STRING);
      this.#literal = { value, start, lead: [recent.back(1), recent.back(2), recent.back(3)] };
      const call = this.#calls.at(-1);
      if (call?.opened === recent.count - 1) call.prefix = value;
    }
  }

  #endLiteral(next: string): void {
    const literal = this.#literal;
    if (!literal) return;
    const { value, start, lead } = literal;
    const [before, callee = ''] = lead;
    this.#literal = undefined;
    const isArgument = before === '(' && next === ')' && this.#recent.back(1) === STRING;
    const call = this.#calls.at(-1);
    const { offset = start, nesting = 0 } = this.#outer ?? {};
    if (call && isArgument && GLOBALS.get(callee) === 'eval' && nesting < MOST_NESTED_EVALS) {
      // A bundle made for debugging has each of its modules in such a string.
      new ScriptReader(value, this.#findings, this.#links, { offset, nesting: nesting + 1 }).read();
      return;
    }
    if (call) this.#checkDecoder(value);

    this.#moveTo(start);
    this.#readModuleName(literal, isArgument);
    if (!this.#findings.isKnownString(value)) readLiteral(value, this.#findings);
    this.#commandLine.add(value, { before, next, index: this.#recent.count });
    if (this.#isInPackageScripts) this.#commandLine.discard();
    this.#links.onString(value);
    const goesOn = before === ',' && callee === STRING && this.#path.length < 200;
    this.#path = goesOn ? `${this.#path}/${value}` : value;
    if (goesOn && next === ')') this.#links.onString(this.#path);
  }

  /** Reads a string that names a module, a member or a host. */
  #readModuleName({ value, start, lead }: Literal, isArgument: boolean): void {
    const [before, callee = '', owner] = lead;
    const isLoaded = isArgument
      ? owner !== '.' || /require|import|load|builtin/i.test(callee)
      : before === 'from' || before === 'import';
    const isModule = isLoaded || value.startsWith('node:');
    const ofModule = isModule ? MODULES.get(value.replace('node:', '')) : undefined;
    const capability = ofModule ?? NAMES.get(value);
    if (capability) this.#note(capability, start, ofModule !== undefined);
    else if (isModule && /^(node:)?process$/.test(value) && this.#isAboutEnv(start))
      this.#note('environment', start);
    else if (before === '[' && callee === 'process' && value === 'env')
      this.#note('environment', start);
    else if (before === ':' && /^host(name)?$/.test(callee) && !NAME_SERVERS.includes(value))
      readHost(value, '', `${callee}: ${value}`, this.#findings);

    if (ofModule) this.#modules.bind(ofModule, start, this.#scopes.depth);
    // A bundler renames `require`, so any function that is given a library's name may load that.
    const isImport = !isArgument || /require|import/i.test(callee) || !value.startsWith('.');
    if ((isLoaded && isImport) || (before === '(' && callee === 'resolve'))
      this.#links.onImport(value);
  }

  #isAboutEnv(start: number): boolean {
    return /\benv\b/.test(this.#text.slice(Math.max(0, start - 60), start + 20));
  }

  #moveTo(offset: number): void {
    this.#findings.offset = this.#outer?.offset ?? offset;
  }

  #note(capability: Capability | undefined, start: number, isImport = false): void {
    this.#moveTo(start);
    if (capability) this.#findings.capability(capability, () => this.#quote(start), isImport);
  }

  /** The code to show as evidence: from the start of the line, or in a minified script from a few tokens before. */
  #quote(offset: number): string {
    const start = lineStart(this.#text, offset);
    const from = start < offset ? start : this.#recent.startNear(offset, 25);
    const [line = ''] = this.#text.slice(offset, offset + 1000).split(/[\r\n]/);
    return this.#text.slice(from, offset) + line;
  }
}
