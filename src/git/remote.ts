import { attempt, Fault } from '../model/fault.ts';
import { isWebUrl } from '../model/urls.ts';
import type { Environment } from '../util/run-options.ts';
import { oneLine, type GitRepository } from './repository.ts';

/** The repository at a forge. Its token reaches git through the environment, so it is in no argument and no file. */
export class GitRemote {
  readonly #repository: GitRepository;
  readonly #url: string;
  readonly #env: Environment;

  /** `login` is `user:token` in Base64. It is sent only to the origin `server`, and no redirect is followed with it. */
  constructor(
    repository: GitRepository,
    address: string,
    server: string,
    login: string,
    env: Environment,
  ) {
    const url = isWebUrl(address) ? new URL(address) : undefined;
    const settings =
      url?.origin !== server
        ? []
        : [
            // An empty value clears the header that a CI's checkout may have left.
            [`http.${server}/.extraHeader`, ''],
            [`http.${server}/.extraHeader`, `Authorization: Basic ${login}`],
            ['http.followRedirects', 'false'],
            ['credential.helper', ''],
          ];
    const first = Number(env.GIT_CONFIG_COUNT ?? 0);
    this.#repository = repository;
    this.#url = url ? url.origin + url.pathname : address;
    this.#env = Object.fromEntries([
      ['GIT_CONFIG_COUNT', String(first + settings.length)],
      ...settings.flatMap(([key, value], index) => [
        [`GIT_CONFIG_KEY_${first + index}`, key],
        [`GIT_CONFIG_VALUE_${first + index}`, value],
      ]),
    ]) as Environment;
  }

  /** The commit of each of these refs that the remote has. */
  async refs(names: readonly string[]): Promise<Map<string, string>> {
    const lines = await this.#run('ls-remote', [], names);
    return new Map(
      [...lines.matchAll(/^(\w+)\t(.*)$/gm)].map(([, commit = '', name = '']) => [name, commit]),
    );
  }

  /** Gets the history of these refs, without storing a name for them. */
  async fetch(names: readonly string[]): Promise<void> {
    const whole = (await this.#repository.isShallow()) ? ['--unshallow'] : [];
    await this.#run(
      'fetch',
      ['--quiet', '--no-tags', '--no-write-fetch-head', '--no-recurse-submodules', ...whole],
      names,
    );
  }

  /** Sets a branch to a commit, or with none deletes it. It does neither, and gives false, unless the branch is still at `expected`. */
  async push(
    branch: string,
    commit: string | undefined,
    expected: string | undefined,
  ): Promise<boolean> {
    const ref = `refs/heads/${branch}`;
    const pushed = await attempt(() =>
      this.#run(
        'push',
        ['--quiet', '--no-verify', `--force-with-lease=${ref}:${expected ?? ''}`],
        [`${commit ?? ''}:${ref}`],
      ),
    );
    if (!(pushed instanceof Fault)) return true;
    const now = (await this.refs([ref])).get(ref);
    if (now === expected) throw pushed;
    return now === commit;
  }

  async #run(
    command: string,
    options: readonly string[],
    refs: readonly string[],
  ): Promise<string> {
    const { code, stdout, stderr } = await this.#repository.attempt(
      [command, ...options, '--', this.#url, ...refs],
      { env: this.#env },
    );
    if (code === 0) return stdout;
    throw new Fault({
      code: 'git-failed',
      message: `"git ${command}" failed: ${oneLine(stderr)}`,
      fix: 'Check that the server is up, and that the token may push to the repository. The next run completes the work.',
    });
  }
}
