import { folderWith } from '../files.js';
import { cloneOf, gitIn } from '../git.js';
import { startServer } from './server.js';

export const FORGE_TOKEN = 'forge-token-0123456789';
const PAGE_SIZE = 2;
const LONGEST_BODY = { github: 65_536, gitlab: 1_048_576 };

/**
 * The parts of GitHub's or GitLab's API that `propose` uses, over a real git repository, with their awkward
 * sides: short pages, pull requests among the issues, other people's forks, and refusals. `rules.refusal` is what
 * the branch's rules say to a merge, and `rules.running` for how many looks the checks are still running.
 */
export async function startForge(kind) {
  const bare = gitIn(folderWith());
  bare('init', '--bare', '-b', 'main');
  const address = `file://${bare.path}`;
  const [items, rules] = [[], { defaultBranch: 'main', running: -1 }];
  const isGitHub = kind === 'github';
  const tipOf = (branch) => bare('for-each-ref', '--format=%(objectname)', `refs/heads/${branch}`);
  const refuse = (status, message) => ({ status, json: { message } });

  function add(item) {
    items.unshift({ number: items.length + 1, state: 'open', body: '', ...item });
    return items[0];
  }
  /** A forge follows the branch of a pull request for as long as that is open. */
  function follow() {
    for (const { number, head } of items.filter(
      (it) => it.head && !it.isFork && it.state === 'open',
    ))
      if (tipOf(head))
        bare(
          'update-ref',
          `refs/${isGitHub ? 'pull' : 'merge-requests'}/${number}/head`,
          tipOf(head),
        );
  }
  function merge(pull, how = '--no-ff') {
    follow();
    const git = cloneOf(address);
    git('merge', how, '--no-commit', `origin/${pull.head}`);
    git.commit({}, 'Merge');
    git('push', 'origin', `HEAD:${pull.base}`);
    pull.state = 'merged';
  }

  function toJson({ number, title, body, state, head, base, isFork }) {
    const url = `${server.url}/acme/registry/${number}`;
    if (!isGitHub)
      return {
        iid: number,
        web_url: url,
        title,
        description: body.trim(),
        state: state.replace('open', 'opened'),
        target_branch: base,
        source_project_id: isFork ? 8 : 7,
        target_project_id: 7,
      };
    const ofPull = head && {
      pull_request: {},
      head: { ref: head },
      base: { ref: base },
      merged_at: state === 'merged' ? '2026-01-01T00:00:00Z' : null,
    };
    return {
      number,
      html_url: url,
      title,
      body,
      state: state.replace('merged', 'closed'),
      ...ofPull,
    };
  }

  function page(all, query) {
    const number = Number(query.get('page') ?? 1);
    const hasMore = all.length > number * PAGE_SIZE;
    const link = `<${server.url}/next?page=${number + 1}>; rel="next"`;
    const headers = isGitHub ? hasMore && { link } : { 'x-next-page': hasMore ? number + 1 : '' };
    return { headers, json: all.slice((number - 1) * PAGE_SIZE, number * PAGE_SIZE).map(toJson) };
  }

  function list(isPulls, query) {
    const state = query.get('state');
    const branch = query.get('source_branch') ?? query.get('head')?.replace('acme:', '');
    const found = items
      .filter((it) =>
        isPulls ? it.head === branch && !(isGitHub && it.isFork) : isGitHub || !it.head,
      )
      .filter((it) => state === 'all' || toJson(it).state === state);
    return page(found, query);
  }

  function answer({ method, path, query, headers, body: sent }) {
    if (headers.authorization !== `Bearer ${FORGE_TOKEN}`) return refuse(401, 'Bad credentials');
    const root = isGitHub ? '/api/v3/repos/acme/registry' : '/api/v4/projects/acme%2Fregistry';
    if (!path.startsWith(root)) return undefined;
    follow();
    const [, collection, number, action] = path.slice(root.length).split('/');
    if (!collection) return { json: { default_branch: rules.defaultBranch } };
    if (collection === 'commits')
      return {
        json: { check_runs: [{ status: rules.running-- > 0 ? 'in_progress' : 'completed' }] },
      };
    const isPulls = collection !== 'issues';
    const item = items.find((it) => it.number === Number(number));
    if (method === 'GET')
      return item
        ? {
            json: { detailed_merge_status: rules.running-- > 0 ? 'ci_still_running' : 'mergeable' },
          }
        : list(isPulls, query);

    const fields = JSON.parse(sent);
    const {
      title,
      body = fields.description,
      head = fields.source_branch,
      base = fields.target_branch,
    } = fields;
    if (body?.length > LONGEST_BODY[kind] || title?.length > 255)
      return refuse(422, 'Validation Failed');
    if (action === 'merge') {
      if (method !== 'PUT') return undefined;
      if (rules.refusal ?? rules.running >= 0)
        return refuse(405, rules.refusal ?? 'Checks are running');
      if (fields.sha !== tipOf(item.head)) return refuse(409, 'Head branch was modified');
      merge(item);
      return { json: {} };
    }
    if (method === 'POST') {
      if (isPulls && !tipOf(head)) return refuse(422, 'No such branch');
      if (isPulls && items.some((it) => it.head === head && !it.isFork && it.state === 'open'))
        return refuse(isGitHub ? 422 : 409, 'A pull request already exists');
      return { status: 201, json: toJson(add({ title, body, head, base })) };
    }
    if (method !== (isGitHub ? 'PATCH' : 'PUT')) return undefined;
    const isClosed = isGitHub ? fields.state === 'closed' : fields.state_event === 'close';
    Object.assign(
      item,
      { title: title ?? item.title, body: body ?? item.body, base: base ?? item.base },
      isClosed && { state: 'closed' },
    );
    return { json: toJson(item) };
  }

  const server = await startServer(answer);

  const own = (it) => !it.isFork && it.title !== 'Noise';
  return {
    ...server,
    address,
    token: FORGE_TOKEN,
    bare,
    rules,
    tipOf,
    merge,
    /** As a CI job has them. */
    env: isGitHub
      ? {
          GITHUB_SERVER_URL: server.url,
          GITHUB_API_URL: `${server.url}/api/v3`,
          GITHUB_REPOSITORY: 'acme/registry',
          GITHUB_TOKEN: FORGE_TOKEN,
        }
      : {
          CI_API_V4_URL: `${server.url}/api/v4`,
          CI_PROJECT_PATH: 'acme/registry',
          PEGBOARD_FORGE_TOKEN: FORGE_TOKEN,
        },
    /** Newest first. */
    pulls: () => items.filter((it) => it.head && own(it)),
    issues: () => items.filter((it) => !it.head && own(it)),
    /** Other people's issues, and forks' pull requests from a branch of the same name, which push ours off the first page. */
    addNoise() {
      for (const fork of [undefined, undefined, true, true])
        add({
          title: 'Noise',
          ...(fork && { isFork: true, head: 'pegboard/refresh', base: 'main' }),
        });
    },
    close(pull) {
      follow();
      pull.state = 'closed';
    },
  };
}
