import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { build, check, refresh, refreshReport } from '../../src/index.ts';
import { fakeClock } from './clock.js';
import { folderWith, readFiles, readJson, writeFiles } from './files.js';

/** A source.yaml as `{ path: content }`. */
export const source = (id, fields) => ({ [`plugins/${id}/source.yaml`]: stringify(fields) });

/** Sources that follow these ids on Open VSX. */
export function following(...ids) {
  return Object.assign({}, ...ids.map((id) => source(id.replace('.', '/'), { openvsx: id })));
}

/** Each problem as `severity code`. */
export const codesOf = ({ problems }) => problems.map((it) => `${it.severity} ${it.code}`);

export const messagesOf = ({ problems }) => problems.map((it) => it.message).join('\n');

/** A port of this machine that nothing listens on, so that no default leads to a hosted service. */
const NOWHERE = 'http://127.0.0.1:1';

/** A registry folder with a cache and a clock of its own. `openvsx` and `github` are stand-ins. */
export function curated(files, { openvsx, github, env: extraEnv, ...settings } = {}) {
  const path = folderWith(files);
  const env = { PEGBOARD_CACHE: folderWith(), DOCKER_CONFIG: folderWith(), ...extraEnv };
  const clock = fakeClock();
  openvsx?.follow?.(clock);
  const servers = { openvsx: openvsx?.url ?? NOWHERE, github: github?.url ?? NOWHERE };
  const configure = (more) =>
    writeFiles(path, { 'pegboard.yaml': stringify({ ...servers, ...settings, ...more }) });
  const lock = (id) => {
    const file = join(path, 'lock', `${id}.json`);
    return existsSync(file) ? readJson(file) : undefined;
  };
  configure();
  return {
    path,
    env,
    clock,
    configure,
    lock,
    write: (more) => writeFiles(path, more),
    versions: (id) => lock(id)?.releases?.map((release) => release.version),
    /** For each locked release, the platforms of its builds. */
    platforms: (id) =>
      lock(id)?.releases?.map(({ archives }) => archives.map((it) => it.extension.platform)),
    /** `{ path: text }` of all lock files. */
    locks() {
      const found = existsSync(join(path, 'lock')) ? readFiles(join(path, 'lock')) : {};
      return Object.fromEntries(
        Object.entries(found).map(([name, bytes]) => [name, String(bytes)]),
      );
    },
    check: () => check(path),
    async refresh(options) {
      const result = await refresh(path, { env, clock, ...options });
      return { ...result, report: refreshReport(result) };
    },
    async build({ out = join(folderWith(), 'out'), ...options } = {}) {
      return { ...(await build(path, { out, env, clock, ...options })), out };
    },
  };
}
