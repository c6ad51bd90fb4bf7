import { Fault } from '../model/fault.ts';
import { UsageError } from '../model/problem.ts';
import type { RefreshSettings } from '../model/refresh-settings.ts';
import { parseUrl } from '../model/urls.ts';
import type { Environment } from '../util/run-options.ts';
import { isLoopback, portOf } from './guard.ts';
import { readNetrc, type Machine, type Netrc } from './netrc.ts';
import type { Secrets } from './secrets.ts';

export interface Login {
  /** The variable or the line that it comes from. */
  readonly source: string;
  readonly headers: Readonly<Record<string, string>>;
}

const PREFIX = 'PEGBOARD_TOKEN_';
/** With an underscore, an empty label or a dash beside a dot, another host would have the same variable. */
const PLAIN_HOST = /^[a-z0-9]+((\.|-+)[a-z0-9]+)*$/;

/** Which secret goes to which address. All come from outside the registry folder. */
export class Logins {
  readonly #env: Environment;
  readonly #secrets: Secrets;
  readonly #apis: readonly { readonly base: string; readonly login?: Login }[];
  /** The names of the PEGBOARD_TOKEN_ variables, by the same in upper case. */
  readonly #variables: ReadonlyMap<string, string>;
  readonly #netrc: Netrc;

  constructor({ github, openvsx }: RefreshSettings, env: Environment, secrets: Secrets) {
    this.#env = env;
    this.#secrets = secrets;
    this.#apis = [
      {
        base: github,
        login:
          this.#bearer('PEGBOARD_GITHUB_TOKEN') ??
          (isJobTokenOfAnother(github, env) ? undefined : this.#bearer('GITHUB_TOKEN')),
      },
      // Only this header raises Open VSX's rate limit. The other is for a proxy in front of it.
      { base: `${openvsx}api/`, login: this.#bearer('OPENVSX_TOKEN', 'x-ratelimit-token') },
    ].sort((a, b) => b.base.length - a.base.length);
    this.#variables = new Map(
      Object.keys(env)
        .filter((name) => name.toUpperCase().startsWith(PREFIX) && env[name]?.trim())
        .map((name) => [name.toUpperCase(), name]),
    );
    this.#netrc = readNetrc(env);
  }

  /** For a request to `url`, which is `first` or where that has redirected to. */
  for(url: URL, first = url): Login | undefined {
    const api = this.forApi(url);
    if (api && api === this.forApi(first)) return api;
    // A .netrc names no port, and another port may be another party.
    const hasChangedPort = url.hostname === first.hostname && portOf(url) !== portOf(first);
    const isUpgrade = first.protocol === 'http:' && url.protocol === 'https:' && !url.port;
    return isSafe(url) ? this.#forHost(url, hasChangedPort && !isUpgrade) : undefined;
  }

  /** The token of GitHub's or Open VSX's API, if the address is one of theirs. */
  forApi({ href }: URL): Login | undefined {
    return this.#apis.find(({ base }) => href.startsWith(base))?.login;
  }

  /** What to do if the server at this address wants a login. */
  advice(url: URL): string {
    const login = this.for(url);
    if (login) return `Check that the login from ${login.source} may read it.`;
    const { path, failure } = this.#netrc;
    const machine = this.#machineFor(url, false);
    const steps = [
      ...(isSafe(url) ? [] : ['use an https address, because no login is sent over http']),
      ...(failure ? [`make ${path} readable (${failure})`] : []),
    ];
    if (machine && machine.password === undefined)
      steps.push(`give ${path}:${machine.line} a "password"`);
    else if (!this.#forHost(url, false)) {
      const token = PLAIN_HOST.test(url.hostname) ? `, or set ${variableFor(url)} to a token` : '';
      steps.push(`add "machine ${url.hostname} login USER password SECRET" to ${path}${token}`);
    }
    return `If it needs a login, ${steps.join(', and ')}.`;
  }

  #forHost(url: URL, needsPort: boolean): Login | undefined {
    const [name] = [variableFor(url), variableFor(url, portOf(url))].flatMap(
      (it) => this.#variables.get(it.toUpperCase()) ?? [],
    );
    if (name !== undefined && !PLAIN_HOST.test(url.hostname)) {
      throw new Fault({
        code: 'source-failed',
        message: `${name} could be the token of ${url.host} or of another host, so it is not sent.`,
        fix: 'Correct the address. If it is right, unset that variable and put the login in .netrc.',
      });
    }
    if (name !== undefined) return this.#bearer(name);

    const { login = '', password, line = 0 } = this.#machineFor(url, needsPort) ?? {};
    if (password === undefined) return undefined;
    const basic = Buffer.from(`${login}:${password}`).toString('base64');
    this.#secrets.add(password);
    this.#secrets.add(basic);
    return { source: `${this.#netrc.path}:${line}`, headers: { authorization: `Basic ${basic}` } };
  }

  #machineFor(url: URL, needsPort: boolean): Machine | undefined {
    const find = (name: string) => this.#netrc.machines.find(({ host }) => host === name);
    return find(`${url.hostname}:${portOf(url)}`) ?? (needsPort ? undefined : find(url.hostname));
  }

  #bearer(name: string, alsoAs?: string): Login | undefined {
    const token = this.#env[name]?.trim();
    if (!token) return undefined;
    if (!/^[!-~]+$/.test(token))
      throw new UsageError(`${name} has a space or another character that no token has.`);
    this.#secrets.add(token);
    const headers = { authorization: `Bearer ${token}`, ...(alsoAs && { [alsoAs]: token }) };
    return { source: name, headers };
  }
}

/**
 * In a job of GitHub Enterprise Server or Gitea, GITHUB_TOKEN is that server's own. On github.com a workflow may
 * also put a person's token there, which does not start as a job's does.
 */
function isJobTokenOfAnother(
  api: string,
  { GITHUB_API_URL, GITHUB_TOKEN = '' }: Environment,
): boolean {
  const own = parseUrl(GITHUB_API_URL ?? '');
  if (!own || own.origin === new URL(api).origin) return false;
  return own.host !== 'api.github.com' || GITHUB_TOKEN.startsWith('ghs_');
}

function isSafe(url: URL): boolean {
  return url.protocol === 'https:' || isLoopback(url);
}

/** `art-1.example.com:8443` has PEGBOARD_TOKEN_art__1_example_com_8443. */
function variableFor({ hostname, port: written }: URL, port = written): string {
  const host = hostname.replaceAll('.', '_').replaceAll('-', '__');
  return PREFIX + host + (port && `_${port}`);
}
