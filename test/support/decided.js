import { expect } from 'vitest';
import { list } from '../../src/index.ts';
import { curated, following } from './curated.js';
import { startOpenVsx } from './stand-ins/openvsx.js';

export const TOOL_VERSIONS = ['10.0.0', '10.1.0', '10.2.0'];
export const pinTo = (version) => ({ 'plugins/acme/tool/latest.txt': version });

/** A registry that follows acme.tool and has locked these versions, all under MIT. */
export async function withTool(versions = TOOL_VERSIONS, { files, ...settings } = {}) {
  const openvsx = await startOpenVsx();
  const bytes = Object.fromEntries(
    versions.map((it) => [it, openvsx.publish(`acme.tool@${it}`, { license: 'MIT' })]),
  );
  const registry = curated({ ...following('acme.tool'), ...files }, { openvsx, ...settings });
  expect((await registry.refresh()).problems).toEqual([]);
  return { openvsx, registry, bytes };
}

/** What `list` says, as `{ id: 'latest; version reason, …' }`. */
export async function statesIn(path) {
  const { plugins, problems } = await list(path);
  expect(problems).toEqual([]);
  return Object.fromEntries(
    plugins.map(({ id, latest, withheld }) => [
      id,
      [latest ?? 'none', ...withheld.map((it) => `${it.version} ${it.reason}`)].join('; '),
    ]),
  );
}

/** The versions that a served gallery lists for an extension. */
export async function galleryVersions(client, id) {
  const { extensions } = await client.query([[7, id]], { flags: 1 });
  return extensions[0]?.versions.map((it) => it.version) ?? [];
}
