// Command lines, in a script's strings or in the lines of a shell script.
import { PINNED, type AlarmCode } from '../../model/capabilities.ts';
import type { Findings } from '../findings.ts';

const DOWNLOADER = '(curl|wget|iwr|irm|Invoke-WebRequest|Invoke-RestMethod)(\\.exe)?';
const SHELL =
  '(sudo +(-\\w+ +)?)?(/\\w+/){0,2}((ba|z|da)?sh|iex|Invoke-Expression|powershell|pwsh)';
const COMMANDS: readonly (readonly [AlarmCode, RegExp])[] = [
  ['download-to-shell', new RegExp(`\\b${DOWNLOADER} [^|\\n]{1,400}\\| *${SHELL}(?![-\\w])`, 'i')],
  ['download-to-shell', /\b(ba|z)?sh (-c "?\$|<)\( *(curl|wget) /],
  [
    'download-to-shell',
    new RegExp(
      `\\b(iex|Invoke-Expression)[ (]{1,9}(${DOWNLOADER} |New-Object[^\\n]{1,80}DownloadString)`,
      'i',
    ),
  ],
  ['encoded-command', /\b(powershell|pwsh)[^\n]{0,100} -e(c|nc\w*)? +[a-z0-9+/]{16}/i],
  [
    'package-from-git',
    /\b(npx|bunx|npm exec|pnpm dlx|yarn dlx) +(-[-\w]+[ =]+){0,5}(git(hub|lab)?:|git\+|https:\/\/git(hub|lab)\.com\/|[-\w]+\/[-.\w]+#)/,
  ],
];

/** Well-known installers that are meant to be piped into a shell. They count as a capability, not an alarm. */
const INSTALLERS = [
  'gh.io/copilot-install',
  'sh.rustup.rs',
  'deno.land/install.sh',
  'bun.sh/install',
  'astral.sh/uv/install.sh',
  'claude.ai/install.sh',
  'ollama.com/install.sh',
  'get.docker.com',
];
const RUNS_INSTALLER = new RegExp(
  `\\b(curl|wget)( -[-\\w.]{1,20}| '=https'){0,6} https://(${INSTALLERS.join('|').replaceAll('.', '\\.')}) ?\\| ?(ba)?sh\\b`,
  'g',
);

/** Looks for dangerous shell commands, and tells whether one raised an alarm. */
export function readCommand(command: string, findings: Findings): boolean {
  const text = command.replace(RUNS_INSTALLER, (installer) => {
    findings.capability('installer', installer);
    findings.command(`curl ${/https:\/\/[^\s|]+/.exec(installer)?.[0] ?? ''} | sh`, installer);
    return '';
  });
  const found = COMMANDS.filter(([, pattern]) => pattern.test(text));
  for (const [code, pattern] of found) findings.alarm(code, text.slice(text.search(pattern)));
  return found.length > 0;
}

/** Programs that fetch a package and run it, or its install script. */
const RUNNERS = [
  '(?:npx|pnpx|bunx|uvx)(?:\\.cmd|\\.exe)?',
  '(?:npm|pnpm|yarn|bun)(?:\\.cmd|\\.exe)? (?:exec|dlx|x|create|install|i|add|global add)',
  '(?:pipx|uv tool) (?:run|install)',
  '(?:python3? -m |uv )?pip3? install',
  '(?:go|cargo|gem|brew|winget|choco|scoop|dotnet tool) install',
  '(?:docker|podman) run',
  '(?:deno|go) run(?= .*(?:https?:|npm:|jsr:|@))',
];
/** A runner where a command starts. In a sentence such as "Please run npm install x" it is only advice. */
const FETCHES_AND_RUNS = new RegExp(
  `(?:^|&&|\\|\\||[;|]|\\$\\(| (?:-l?c|/c|-Command) ["']?)\\s*(?:(?:sudo|exec|call|env|\\w+=\\S*) +)*(${RUNNERS.join('|')}) +([^;&|\\n]{1,300})`,
  'g',
);
/** A download that the same line goes on to run. */
const SAVES_AND_RUNS = new RegExp(
  `\\b${DOWNLOADER} ([^;&|\\n]{1,400})(?:&&|;) *(?:sudo +)?(?:chmod|(?:ba|z)?sh|node|python3?|start|Start-Process|[.~]?/\\S+)(?![-\\w])`,
  'gi',
);
const EXTRA_PACKAGE = /(?:^| )(?:--package|--from|--with)[ =]+(\S+)|(?:^| )-p +([a-z@]\S*)/g;
/** Options whose value is not what gets run. */
const OPTION_WITH_VALUE =
  /(^| )(--(prefix|cache|target|root|name|env|volume|workdir|user|network|mount|python)|-[evwut]) +\S+/g;

/** The programs that the commands above start with. */
export const NAMES_PROGRAM =
  /\b(curl|wget|iwr|irm|iex|Invoke-[WRE]\w+|p?npx|bunx|uvx|p?npm|yarn|bun|dlx|pip[3x]?|powershell|pwsh|docker|podman|deno|(go|cargo|gem|brew|winget|choco|scoop|tool) (install|run))\b|^(go|uv|cargo|gem|brew|dotnet|python3?)$/i;

/** Notes each command that fetches and runs something, by its program and its package. All fixed versions count as one. */
export function readFetchingCommand(text: string, findings: Findings): void {
  // A bundle has the package.json of some libraries as one string, with the commands of their developers.
  if (text.startsWith('{"')) return;
  for (const { 1: runner = '', 2: rest = '', index } of text.matchAll(FETCHES_AND_RUNS)) {
    const words = rest.replace(OPTION_WITH_VALUE, ' ').trim().split(/ +/);
    const sources = words.flatMap((it, at) =>
      /^--(registry|(extra-)?index-url|git)\b/.test(it)
        ? [it, it.includes('=') ? '' : words[at + 1]]
        : [],
    );
    const program = runner.replace(/\.(cmd|exe)/, '');
    const targets = words.filter((it) => !it.startsWith('-') && !sources.includes(it));
    const extras = [...rest.matchAll(EXTRA_PACKAGE)].map(([, long, short = '']) => long ?? short);
    // The words after a package that is run are its arguments.
    const packages = /(install|add| i)$/.test(program)
      ? targets
      : [...extras, ...targets.slice(0, 1)];
    for (const written of packages.filter((it) => /^["']?[\w@…$]/.test(it))) {
      const name = written.replace(/["'`]/g, '').replace(/(?<=.)(@|==|:)v?\d[-\w.]*$/, PINNED);
      findings.command([program, ...sources, name].filter(Boolean).join(' '), text.slice(index));
    }
  }
  for (const { 0: whole, 1: program = '', index } of text.matchAll(SAVES_AND_RUNS)) {
    const address = /\w+:\/\/[^\s"']+/.exec(whole)?.[0].replace(/\d+(\.\d+)+/g, '*') ?? '…';
    findings.command(`${program.toLowerCase()} ${address} && run it`, text.slice(index));
  }
}

/** How far apart, in tokens, the strings of one command may be. */
const COMMAND_GAP = 10;
const LONGEST_COMMAND = 400;

/** Joins a script's strings, because a command may be a list of arguments or have variables between its parts. */
export class CommandLine {
  readonly #findings: Findings;
  /** The strings since one that names a program, however they are connected. Alarms are sought in this. */
  #loose = '';
  /** The same up to the end of one list or sum, with `…` for what is computed. */
  #line = '';
  #offset: number | undefined;
  #index = 0;
  #isInList = false;

  constructor(findings: Findings) {
    this.#findings = findings;
  }

  /** `before` and `next` are the tokens around the string, and `index` counts the script's tokens. */
  add(
    value: string,
    { before, next, index }: { before?: string; next: string; index: number },
  ): void {
    const gap = index - this.#index;
    this.#index = index;
    const isNear = gap <= COMMAND_GAP;
    const namesProgram = NAMES_PROGRAM.test(value);
    const isListed = (before === '[' && gap <= 6) || (before === ',' && gap <= 4 && this.#isInList);
    const isAppended = isNear && (before === '+' || before === '}');
    if (this.#line !== '' && (isListed || isAppended)) this.#line += isListed ? ` ${value}` : value;
    else {
      this.end();
      if (namesProgram) [this.#line, this.#offset] = [value, this.#findings.offset];
    }
    this.#isInList = this.#line !== value && isListed;
    if (this.#line !== '' && (next === '${' || (next !== ',' && value.endsWith(' '))))
      this.#line += '…';
    if (this.#line.length > LONGEST_COMMAND) this.end();

    if (!namesProgram && !(isNear && this.#loose !== '')) {
      this.#loose = '';
      return;
    }
    const command = isNear && this.#loose !== '' ? `${this.#loose} ${value}` : value;
    // A command that raised an alarm is dropped, so that it is not quoted again with each later string.
    const rest = readCommand(command, this.#findings)
      ? ''
      : command.length < LONGEST_COMMAND
        ? command
        : value.slice(-LONGEST_COMMAND);
    this.#loose = NAMES_PROGRAM.test(rest) ? rest : '';
  }

  /** Forgets the present command line. An alarm that it has raised stays. */
  discard(): void {
    this.#line = '';
  }

  end(): void {
    if (this.#line === '') return;
    const { offset } = this.#findings;
    this.#findings.offset = this.#offset;
    readFetchingCommand(this.#line, this.#findings);
    [this.#line, this.#findings.offset] = ['', offset];
  }
}
