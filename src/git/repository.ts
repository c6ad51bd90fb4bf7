// The system's git. Nothing here changes the checkout, its index or its branches.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Fault } from '../model/fault.ts';
import { UsageError } from '../model/problem.ts';
import type { Environment, RunOptions } from '../util/run-options.ts';
import { shorten, visible } from '../util/text.ts';

interface GitOptions {
  readonly input?: string;
  readonly env?: Environment;
}

/** By path from the repository's top: a file's mode and object, or nothing for a file that is deleted. */
export type TreeChanges = Map<string, string | undefined>;

export class GitRepository {
  readonly root: string;
  /** The path from the top to the folder that was opened. It is empty, or ends in a slash. */
  readonly prefix: string;
  readonly #options: RunOptions;

  private constructor(root: string, prefix: string, options: RunOptions) {
    this.root = root;
    this.prefix = prefix;
    this.#options = options;
  }

  static async open(folder: string, options: RunOptions): Promise<GitRepository> {
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      throw new UsageError(`"${folder}" is not a folder.`);
    const { code, stdout, stderr } = await new GitRepository(folder, '', options).attempt([
      'rev-parse',
      '--show-toplevel',
      '--show-prefix',
    ]);
    const [root = '', prefix = ''] = stdout.split('\n');
    if (code === 0) return new GitRepository(root, prefix, options);
    throw new UsageError(
      `This needs "${folder}" to be in a git checkout, and git to be installed. Git says: ${oneLine(stderr)}`,
    );
  }

  /** Runs git, whatever its exit code. */
  attempt(args: readonly string[], { input = '', env }: GitOptions = {}) {
    const options = {
      cwd: this.root,
      env: {
        ...process.env,
        ...this.#options.env,
        LC_ALL: 'C',
        GIT_TERMINAL_PROMPT: '0',
        GIT_LITERAL_PATHSPECS: '1',
        ...env,
      },
      signal: this.#options.signal,
      maxBuffer: Infinity,
    };
    return new Promise<{ code: number; stdout: string; stderr: string }>((resolve, reject) => {
      const child = execFile('git', args, options, (error, stdout, stderr) => {
        if (options.signal?.aborted) reject(options.signal.reason as Error);
        else
          resolve({
            code: typeof error?.code === 'number' ? error.code : error ? 127 : 0,
            stdout,
            stderr: stderr || (error?.message ?? ''),
          });
      });
      // Git need not read its input.
      child.stdin?.on('error', () => undefined).end(input);
    });
  }

  /** What git prints, without the last line end. */
  async run(args: readonly string[], options?: GitOptions): Promise<string> {
    const { code, stdout, stderr } = await this.attempt(args, options);
    if (code === 0) return stdout.replace(/\n$/, '');
    throw new Fault({
      code: 'git-failed',
      message: `"git ${args[0] ?? ''}" failed: ${oneLine(stderr)}`,
      fix: 'Mend that, and run this again. Pegboard needs git 2.38 or later.',
    });
  }

  /** The commit that a branch, a tag or the like names, if the checkout has it. */
  async commitOf(name: string): Promise<string | undefined> {
    const { code, stdout } = await this.attempt([
      'rev-parse',
      '--verify',
      '--quiet',
      '--end-of-options',
      `${name}^{commit}`,
    ]);
    return code === 0 ? stdout.trim() : undefined;
  }

  async isShallow(): Promise<boolean> {
    return (await this.run(['rev-parse', '--is-shallow-repository'])) === 'true';
  }

  async isAncestor(older: string, newer: string): Promise<boolean> {
    return (await this.attempt(['merge-base', '--is-ancestor', older, newer])).code === 0;
  }

  async changes(from: string, to: string): Promise<TreeChanges> {
    const output = await this.run(['diff-tree', '-r', '-z', '--no-renames', from, to]);
    const found = output.matchAll(/:\d+ (\d+) \w+ (\w+) (\w)\0([^\0]*)\0/g);
    return new Map(
      [...found].map(([, mode, object, kind, path = '']) => [
        path,
        kind === 'D' ? undefined : `${mode ?? ''} ${object ?? ''}`,
      ]),
    );
  }

  /** The tree of a commit with these changes. */
  editTree(base: string, changes: TreeChanges): Promise<string> {
    return this.#withIndex(base, async (env) => {
      const deleted = `0 ${'0'.repeat(base.length)}`;
      const input = [...changes].map(([path, file = deleted]) => `${file}\t${path}\0`).join('');
      await this.run(['update-index', '-z', '--index-info'], { env, input });
      return this.run(['write-tree'], { env });
    });
  }

  /** How the files in these folders of the checkout differ from a commit. */
  uncommitted(commit: string, folders: readonly string[]): Promise<TreeChanges> {
    return this.#withIndex(commit, async (env) => {
      const input = await this.run(
        ['ls-files', '-z', '--cached', '--others', '--exclude-standard', '--', ...folders],
        { env },
      );
      await this.run(['update-index', '--add', '--remove', '-z', '--stdin'], { env, input });
      return this.changes(commit, await this.run(['write-tree'], { env }));
    });
  }

  /** Writes the opened folder, as a commit or a tree has it, to a temporary folder for `use`. */
  withFolderAt<Result>(commit: string, use: (folder: string) => Promise<Result>): Promise<Result> {
    return this.#withIndex(commit, async (env, scratch) => {
      const input = await this.run(['ls-files', '-z', '--', this.prefix || '.'], { env });
      const folder = join(scratch, 'files', this.prefix);
      mkdirSync(folder, { recursive: true });
      await this.run(['checkout-index', '-z', '--stdin', `--prefix=${join(scratch, 'files')}/`], {
        env,
        input,
      });
      return use(folder);
    });
  }

  async #withIndex<Result>(
    tree: string,
    use: (env: Environment, scratch: string) => Promise<Result>,
  ): Promise<Result> {
    const scratch = mkdtempSync(join(tmpdir(), 'pegboard-'));
    try {
      const env = { GIT_INDEX_FILE: join(scratch, 'index') };
      await this.run(['read-tree', tree], { env });
      return await use(env, scratch);
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  }
}

/** Git's message may repeat what a server said. */
export function oneLine(message: string): string {
  return visible(shorten(message.trim().replace(/\s+/g, ' '), 500));
}
