// Runs the workflows that `init` writes on this machine: GitHub's and Gitea's by act, GitLab's by gitlab-ci-local.
import { join } from 'node:path';
import { stringify } from 'yaml';
import { run } from './command.js';
import { folderWith, NODE_24, PROJECT, readText, writeFiles } from './files.js';
import { cloneOf } from './git.js';
import { program } from './gitea.js';
import { outputOf } from './terminal.js';

/** Each job installs into a folder of its own, from this machine's npm cache, which `.ci/run` has filled. */
const npmSettings = () => ({
  npm_config_prefer_offline: 'true',
  npm_config_update_notifier: 'false',
  npm_config_cache: outputOf('npm', 'config', 'get', 'cache'),
  npm_config_registry: outputOf('npm', 'config', 'get', 'registry'),
});

/** What stands in for each action, as a script that has the action's inputs as variables. */
const ACTIONS = {
  checkout: `
    git clone --quiet $([ "$DEPTH" = 0 ] || echo --depth 1) --branch "\${GITHUB_HEAD_REF:-main}" "$CLONE_FROM" .
    git remote set-url origin "$ORIGIN"`,
  'setup-node': `
    prefix=$(mktemp -d -p "$STORE")
    echo "npm_config_prefix=$prefix" >>"$GITHUB_ENV"
    echo "$prefix/bin" >>"$GITHUB_PATH"`,
  cache: 'true',
  'upload-artifact': 'mkdir -p "$STORE/artifacts" && cp -r "$FOLDER" "$STORE/artifacts/$NAME"',
  'download-artifact': 'cp -r "$STORE/artifacts" "$FOLDER"',
  'configure-pages': 'echo base_url=https://acme.example.com/registry >>"$GITHUB_OUTPUT"',
  'upload-pages-artifact': 'cp -r "$FOLDER" "$STORE/uploaded"',
  'deploy-pages': 'cp -r "$STORE/uploaded" "$STORE/deployed"',
};

function actionOf(script) {
  const inputs = ['path', 'name', 'fetch-depth'];
  const env = {
    FOLDER: '${{ inputs.path }}',
    NAME: '${{ inputs.name }}',
    DEPTH: '${{ inputs.fetch-depth }}',
  };
  return stringify({
    name: 'Stand-in',
    inputs: Object.fromEntries(inputs.map((it) => [it, { default: '' }])),
    outputs: { base_url: { value: '${{ steps.run.outputs.base_url }}' } },
    runs: { using: 'composite', steps: [{ id: 'run', shell: 'bash', run: script, env }] },
  });
}

/** Runs one workflow for an event. The result's `store` has the artifacts, and under `deployed` the site. */
export async function act(forge, kind, file, event, { vars = {}, payload = {}, env = {} } = {}) {
  const { path: cwd } = cloneOf(forge.address);
  const [store, home] = [
    folderWith(),
    folderWith({ 'event.json': JSON.stringify({ ref: 'refs/heads/main', ...payload }) }),
  ];
  const used = outputOf('grep', '-rhoE', 'actions/[-a-z/]+@v[0-9]+', join(cwd, `.${kind}`)).split(
    '\n',
  );
  const standIns = [...new Set(used)].map((uses) => {
    const [, name, inner = '', version] = /^actions\/([^/@]+)(\/\w+)?(@.*)$/.exec(uses);
    writeFiles(home, { [`actions/${name}${inner}/action.yml`]: actionOf(ACTIONS[name]) });
    return `actions/${name}${version}=${join(home, 'actions', name)}`;
  });
  const variables = {
    ...npmSettings(),
    STORE: store,
    CLONE_FROM: forge.address,
    ORIGIN: kind === 'gitea' ? `${forge.url}/acme/registry.git` : forge.address,
    GITHUB_SERVER_URL: forge.url,
    GITHUB_API_URL: `${forge.url}/api/${kind === 'gitea' ? 'v1' : 'v3'}`,
    GITHUB_REPOSITORY: 'acme/registry',
    PEGBOARD_CACHE: folderWith(),
    ...env,
  };
  const each = (flag, values) => Object.entries(values).flatMap((it) => [flag, it.join('=')]);
  const { code, stdout, stderr } = await run(
    program('act'),
    [
      ...[event, '-W', `.${kind}/workflows/${file}`, '-e', join(home, 'event.json')],
      ...[
        '-P',
        'ubuntu-latest=-self-hosted',
        '--action-offline-mode',
        '--no-cache-server',
        '--no-skip-checkout',
      ],
      ...['--artifact-server-addr', '127.0.0.1', '--cache-server-addr', '127.0.0.1'],
      ...['-s', `GITHUB_TOKEN=${forge.token}`, ...each('--var', vars), ...each('--env', variables)],
      ...[...new Set(standIns)].flatMap((it) => ['--local-repository', it]),
    ],
    {
      cwd,
      env: {
        ACT_DISABLE_VERSION_CHECK: '1',
        XDG_CACHE_HOME: home,
        XDG_CONFIG_HOME: home,
        XDG_STATE_HOME: home,
      },
    },
  );
  return { code, log: stdout + stderr, store };
}

/** Runs one pipeline. The result's `artifacts` has a folder for each job. */
export async function gitlabPipeline(forge, source, variables = {}, branch = 'main') {
  const git = cloneOf(forge.address, '-b', branch);
  const prefix = folderWith();
  // In a shell, gitlab-ci-local gives a job with an image a container's paths, and resets its folder for an after_script.
  const file = '.gitlab-ci.yml';
  const text = readText(git.path, file).replace(/^ +(image: |after_script:\n).*\n/gm, '');
  writeFiles(git.path, { [file]: text });

  const all = {
    ...npmSettings(),
    ...forge.env,
    npm_config_prefix: prefix,
    CI_PIPELINE_SOURCE: source,
    CI_DEFAULT_BRANCH: 'main',
    CI_PAGES_URL: 'https://acme.example.com/registry',
    ...variables,
  };
  const { code, stdout, stderr } = await run(
    NODE_24,
    [
      join(PROJECT, 'test/clients/node_modules/gitlab-ci-local/dist/index.js'),
      ...['--force-shell-executor', '--shell-isolation', '--concurrency', '1', '--no-color'],
      ...Object.entries(all).flatMap((it) => ['--variable', it.join('=')]),
    ],
    { cwd: git.path, env: { PATH: `${prefix}/bin:${process.env.PATH}`, GCL_HOME: folderWith() } },
  );
  return { code, log: stdout + stderr, artifacts: join(git.path, '.gitlab-ci-local/artifacts') };
}
