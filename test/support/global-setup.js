import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packSample, removeStale } from './compiled.js';

export default function setup(project) {
  function prepare() {
    removeStale(project.config.root);
    // Not on demand, because a test that reads registry/ would not notice that it is missing.
    packSample();
  }
  prepare();
  project.onTestsRerun(() => {
    try {
      prepare();
    } catch (error) {
      // A file saved with a syntax error must not end watch mode.
      console.error(error.message);
    }
  });

  // Readable by the unprivileged users that web servers run as.
  const scratch = mkdtempSync(join(tmpdir(), 'pegboard-test-'));
  chmodSync(scratch, 0o755);
  // Inherited by every worker and command, so that no test reads the user's cache or secrets.
  process.env.PEGBOARD_CACHE = join(scratch, 'cache');
  process.env.DOCKER_CONFIG = join(scratch, 'docker');
  process.env.NETRC = join(scratch, 'netrc');
  for (const name of Object.keys(process.env)) {
    if (
      /^((GITHUB|GITEA|GH|CI)_.*|(OPENVSX|REFRESH)_TOKEN|PEGBOARD_(SCHEDULE|TOKEN|FORGE|GITHUB)_.*)$/.test(
        name,
      )
    )
      delete process.env[name];
  }
  process.env.no_proxy = process.env.NO_PROXY = [
    '127.0.0.1,localhost',
    process.env.no_proxy ?? process.env.NO_PROXY,
  ]
    .filter(Boolean)
    .join();
  project.provide('scratch', scratch);
  return () => rmSync(scratch, { recursive: true, force: true });
}
