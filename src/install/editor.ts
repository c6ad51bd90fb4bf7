// An editor on this machine, through its command line.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import spawn from 'cross-spawn';
import { Fault } from '../model/fault.ts';
import { UsageError } from '../model/problem.ts';
import type { RunOptions } from '../util/run-options.ts';
import { quote, quoteAddress } from '../util/text.ts';

export interface EditorFacts {
  /** Of the VS Code in it. Absent if it tells only a version of its own. */
  readonly version?: string;
  readonly platform: string;
}

/** What no shell reads as anything but text. On Windows an editor's command is a .cmd file, which cmd.exe reads twice. */
const PLAIN_PATH = /^[-\w.:\\/ ~]+$/;
/** How VS Code refuses to replace what it ships. */
const IS_BUILT_IN = /is a built-in extension/i;
const OF_VS_CODE = /^1\.(\d{3}|[6-9]\d)\.\d+/;

export class LocalEditor {
  readonly #program: string;
  readonly #arguments: readonly string[];
  readonly #options: RunOptions;
  #isCodeServer = false;

  /** `command` is a program, perhaps with options. Quotes keep words together, and no shell sees it. */
  constructor(command: string, options: RunOptions) {
    const words = [...command.matchAll(/(?:[^\s"']|"[^"]*"|'[^']*')+/g)].map(([word]) =>
      word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'),
    );
    const isPath = (it: string) => /[/\\]/.test(it) && existsSync(it);
    const [program, ...rest] = isPath(command) ? [command] : words;
    if (!program) throw new UsageError('--editor needs a command, such as code or codium.');
    this.#program = isPath(program) ? resolve(program) : program;
    this.#arguments = rest;
    this.#options = options;
  }

  async describe(): Promise<EditorFacts> {
    const output = await this.#run(['--version']);
    const inside = /(?:with Code|Code OSS:?) (\d+\.\d+\.\d+)/.exec(output)?.[1];
    this.#isCodeServer = output.includes('with Code');
    const printed = /^\d+\.\d+\.\d+/m.exec(output)?.[0];
    const version =
      [inside, printed].find((it) => OF_VS_CODE.test(it ?? '')) ?? this.#versionInProduct();
    const arch = /^(x64|arm64|armhf|arm|ia32)\s*$/m.exec(output)?.[1] ?? process.arch;
    return { version, platform: `${systemName()}-${arch === 'arm' ? 'armhf' : arch}` };
  }

  /** Each version, by its extension's id in lower case. */
  async installed(): Promise<Map<string, string>> {
    const output = await this.#run(['--list-extensions', '--show-versions']);
    const lines = [...output.matchAll(/^([-\w]+\.[-.\w]+)@(\S+)\s*$/gm)];
    return new Map(lines.map(([, id = '', version = '']) => [id.toLowerCase(), version]));
  }

  /** Call `describe` first. The editor is kept from fetching what the file needs from a gallery of its own. */
  async install(file: string): Promise<'installed' | 'built-in'> {
    const [path, cwd] = PLAIN_PATH.test(file) ? [file] : [basename(file), dirname(file)];
    // code-server refuses the option, and takes its gallery from this variable.
    const alone = this.#isCodeServer ? [] : ['--do-not-include-pack-dependencies'];
    const env = this.#isCodeServer ? { EXTENSIONS_GALLERY: '{}' } : {};
    const args = ['--install-extension', path, '--force', ...alone];
    const output = await this.#run(args, { cwd, env, harmless: IS_BUILT_IN });
    return IS_BUILT_IN.test(output) ? 'built-in' : 'installed';
  }

  /** A failure whose output matches `harmless` counts as an answer. */
  async #run(
    args: readonly string[],
    { cwd, env, harmless }: { cwd?: string; env?: object; harmless?: RegExp } = {},
  ): Promise<string> {
    const { signal } = this.#options;
    const child = spawn(this.#program, [...this.#arguments, ...args], {
      cwd,
      env: { ...process.env, ...this.#options.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      signal,
    });
    const ended = new Promise((done) => child.on('close', done).on('error', done));
    const [code, stdout, stderr] = await Promise.all([
      ended,
      child.stdout ? text(child.stdout) : '',
      child.stderr ? text(child.stderr) : '',
    ]);
    signal?.throwIfAborted();
    if (harmless?.test(stdout + stderr)) return stdout + stderr;
    if (code === 0) return stdout;
    if (code instanceof Error) {
      const cause = (code as NodeJS.ErrnoException).code ?? code.message;
      throw new UsageError(
        `${quoteAddress(this.#program)} cannot be run (${cause}). Put the editor's command on the PATH, or name it with --editor.`,
      );
    }
    const said = `${stdout}\n${stderr}`
      .split('\n')
      .filter((it) => /^\S/.test(it))
      .slice(-3);
    throw new Fault({
      code: 'not-installable',
      message: `${quote(`${basename(this.#program)} ${args[0] ?? ''}`)} failed: ${quoteAddress(said.join(' '))}`,
      fix: 'If a policy or a setting of the editor forbids it, ask whoever manages this machine.',
    });
  }

  /** Cursor and Kiro print versions of their own, and keep VS Code's in the product.json near their command. */
  #versionInProduct(): string | undefined {
    const { PATH = process.env.PATH ?? '' } = this.#options.env ?? {};
    const found = [
      this.#program,
      ...PATH.split(delimiter).map((it) => join(it, this.#program)),
    ].find(existsSync);
    const folder = found && dirname(realpathSync(found));
    for (const path of folder ? ['../product.json', '../resources/app/product.json'] : []) {
      const file = join(folder ?? '', path);
      const version =
        existsSync(file) && /"vs[cC]odeVersion":\s*"([\d.]+)/.exec(readFileSync(file, 'utf8'))?.[1];
      if (version) return version;
    }
    return undefined;
  }
}

function systemName(): string {
  return process.platform === 'linux' && existsSync('/etc/alpine-release')
    ? 'alpine'
    : process.platform;
}
