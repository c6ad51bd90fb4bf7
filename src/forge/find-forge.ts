// Finds the forge from the CI's variables, or else from the address of git's `origin`.
import { UsageError } from '../model/problem.ts';
import { encodePath, isWebUrl, parseUrl } from '../model/urls.ts';
import { Http } from '../net/http.ts';
import type { Environment } from '../util/run-options.ts';
import { ForgeApi } from './api.ts';
import type { Forge, ForgeKind } from './forge.ts';
import { GiteaForge } from './gitea.ts';
import { GitHubForge } from './github.ts';
import { GitLabForge } from './gitlab.ts';

export interface ForgeAddress {
  readonly kind: ForgeKind;
  /** Where its pages and repositories are, without a last slash. */
  readonly server: string;
  readonly api: string;
  /** `owner/name`, with any subgroups. */
  readonly project: string;
  readonly token: string;
  /** The page of the CI's job that is running. */
  readonly jobUrl?: string;
}

const KNOWN_HOSTS: Partial<Record<string, ForgeKind>> = {
  'github.com': 'github',
  'gitlab.com': 'gitlab',
  'gitea.com': 'gitea',
  'codeberg.org': 'gitea',
};

const RIGHTS: Record<ForgeKind, string> = {
  github:
    'The token needs to write contents, pull requests and, for --merge, issues. With the default token, let Actions create pull requests in the settings.',
  gitlab: 'The token needs the "api" scope and the role Developer, or for --merge Maintainer. ',
  gitea: 'The token needs to write the repository and, for --merge, its issues.',
};

export function findForge(
  chosen: ForgeKind | undefined,
  origin: string | undefined,
  env: Environment,
): ForgeAddress {
  const ci = fromCi(chosen, env);
  const found = ci ?? fromOrigin(chosen, origin);
  const token = [env.PEGBOARD_FORGE_TOKEN, ci?.token].map((it) => it?.trim()).find(Boolean);
  if (token === undefined)
    throw new UsageError(
      `Set PEGBOARD_FORGE_TOKEN to a token for ${new URL(found.server).host}. ${RIGHTS[found.kind]}`,
    );
  if (!/^[!-~]+$/.test(token))
    throw new UsageError("The forge's token has a space or another character that no token has.");
  return { ...found, token };
}

export function connectTo({ kind, api, project, token }: ForgeAddress, http: Http): Forge {
  const at = (path: string) => new ForgeApi(http, api + path, token, RIGHTS[kind]);
  if (kind === 'gitlab') return new GitLabForge(at(`/projects/${encodeURIComponent(project)}`));
  return new (kind === 'gitea' ? GiteaForge : GitHubForge)(
    at(`/repos/${encodePath(project)}`),
    project,
  );
}

type FoundForge = Omit<ForgeAddress, 'token'> & { readonly token?: string };

/** A CI that is of another kind than the chosen one only runs the job, and its token is not the forge's. */
function fromCi(chosen: ForgeKind | undefined, env: Environment): FoundForge | undefined {
  const {
    CI_API_V4_URL,
    CI_PROJECT_PATH = env.CI_PROJECT_ID,
    GITHUB_REPOSITORY,
    GITHUB_API_URL = '',
    GITHUB_RUN_ID,
  } = env;
  if (
    CI_API_V4_URL &&
    isWebUrl(CI_API_V4_URL) &&
    CI_PROJECT_PATH &&
    (chosen ?? 'gitlab') === 'gitlab'
  ) {
    const server = env.CI_SERVER_URL ?? CI_API_V4_URL.replace(/\/api\/v4\/?$/, '');
    // A job's own token may not open a merge request.
    return {
      kind: 'gitlab',
      server,
      api: CI_API_V4_URL,
      project: CI_PROJECT_PATH,
      token: env.REFRESH_TOKEN,
      jobUrl: env.CI_JOB_URL,
    };
  }
  const server = env.GITHUB_SERVER_URL?.replace(/\/$/, '') ?? '';
  if (!isWebUrl(server) || !GITHUB_REPOSITORY) return undefined;
  const isGitea =
    Boolean(env.GITEA_ACTIONS ?? env.FORGEJO_ACTIONS) || /\/api\/v1\/?$/.test(GITHUB_API_URL);
  const kind = isGitea ? 'gitea' : 'github';
  if ((chosen ?? kind) !== kind) return undefined;
  return {
    kind,
    server,
    api: isWebUrl(GITHUB_API_URL) ? GITHUB_API_URL.replace(/\/$/, '') : apiOf(kind, server),
    project: GITHUB_REPOSITORY,
    token: [env.GITEA_TOKEN, env.GITHUB_TOKEN, env.GH_TOKEN].slice(isGitea ? 0 : 1).find(Boolean),
    // Gitea's addresses have the run's number, and GitHub's its id.
    jobUrl:
      GITHUB_RUN_ID &&
      `${server}/${GITHUB_REPOSITORY}/actions/runs/${(isGitea ? env.GITHUB_RUN_NUMBER : undefined) ?? GITHUB_RUN_ID}`,
  };
}

function fromOrigin(chosen: ForgeKind | undefined, origin = ''): FoundForge {
  // `git@host:path` and `ssh://git@host:22/path` have their API at the same host.
  const url = parseUrl(
    origin.replace(
      /^(?:ssh:\/\/(?:[^@/]+@)?([^:/]+)(?::\d+)?\/|[^@/:]+@([^:/]+):\/?)/,
      'https://$1$2/',
    ),
  );
  if (!url || !isWebUrl(url.href))
    throw new UsageError(
      'No forge was found: this is no CI job, and git has no remote "origin" at a server. Add that with "git remote add origin ADDRESS".',
    );
  const kind = chosen ?? KNOWN_HOSTS[url.hostname];
  if (!kind) throw new UsageError(`Say what ${url.host} is, with --forge github, gitlab or gitea.`);
  const parts = url.pathname
    .replace(/(\.git)?\/*$/, '')
    .split('/')
    .slice(1);
  // Gitea may be served below a path, and GitLab has subgroups.
  const project = kind === 'gitlab' ? parts.splice(0) : parts.splice(-2);
  const server = [url.origin, ...parts].join('/');
  return { kind, server, api: apiOf(kind, server), project: project.join('/') };
}

function apiOf(kind: ForgeKind, server: string): string {
  if (server === 'https://github.com') return 'https://api.github.com';
  return `${server}/api/${{ github: 'v3', gitlab: 'v4', gitea: 'v1' }[kind]}`;
}
