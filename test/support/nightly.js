import { approve, propose, refresh } from '../../src/index.ts';
import { curated, following } from './curated.js';
import { folderWith } from './files.js';
import { cloneOf, gitIn } from './git.js';
import { PLAIN } from './reviewed.js';
import { startOpenVsx } from './stand-ins/openvsx.js';

export const BRANCH = 'pegboard/refresh';

export const advisoryOn = (name, version) => ({
  'osv.json': JSON.stringify([
    {
      id: 'MAL-2026-1',
      affected: [{ package: { ecosystem: 'VSCode', name }, versions: [version] }],
    },
  ]),
});

/** A registry under review that has locked 1.0.0 of these ids, pushed to a forge. */
export async function registryAt(
  forge,
  { ids = ['acme.tool', 'acme.app'], prepare, ...settings } = {},
) {
  const openvsx = await startOpenVsx();
  for (const id of ids) openvsx.publish(`${id}@1.0.0`, PLAIN);
  const registry = curated(
    { ...following(...ids), 'osv.json': '[]' },
    { openvsx, review: 'changes', advisories: { from: ['osv.json'] }, ...settings },
  );
  await registry.refresh();
  await prepare?.(registry.path);
  const git = gitIn(registry.path);
  git('init', '-b', 'main');
  git.commit();
  git('push', forge.address, 'main');
  await forge.firstPushSeen?.();

  const { clock } = registry;

  /** A new shallow checkout with an empty cache, as a CI job has, after its refresh. */
  async function refreshed(options) {
    const checkout = cloneOf(forge.jobAddress ?? forge.address, '--depth', '1');
    const env = { ...forge.env, PEGBOARD_CACHE: folderWith() };
    await refresh(checkout.path, { env, clock, ...options });
    return { checkout, env, propose: (more) => propose(checkout.path, { env, clock, ...more }) };
  }
  return {
    openvsx,
    clock,
    refreshed,
    night: async (options) => (await refreshed()).propose(options),
    /** A person changes a branch, by these files or by a function of the checkout's folder. It gives the commit. */
    async push(branch, change) {
      const clone = cloneOf(forge.address, '-b', branch);
      if (typeof change === 'function') await change(clone.path);
      const commit = clone.commit(typeof change === 'function' ? {} : change);
      clone('push', 'origin', branch);
      return commit;
    },
  };
}

export const approving = (target) => (path) => approve(path, [target], { by: 'The curator' });
