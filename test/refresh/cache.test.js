import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PNG, vsix } from '../support/archives.js';
import { codesOf, curated, source } from '../support/curated.js';
import { readFiles, writeFiles } from '../support/files.js';
import { startGitHub } from '../support/stand-ins/github.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { startFileServer } from '../support/stand-ins/server.js';

const TOOL = vsix('acme.tool@1.0.0', { license: 'GPL-3.0' });

/** Each edit makes a record say something else that would be a fact in the lock. */
const EDITS = [
  ['GPL-3.0', 'MIT'],
  [/2026-0\d-0\d/g, '2025-01-01'],
  ['"type":"png"', '"type":"svg"'],
  ['"prerelease":false', '"prerelease":true'],
  [/(?<="sha256":")\w/g, '0'],
];

describe.each([true, false])('an edited record in the cache (checksums: %s)', (checksums) => {
  test.each(['openvsx', 'github', 'url'])(
    'does not reach the lock of a %s source',
    async (kind) => {
      const openvsx = await startOpenVsx({ checksums });
      const github = await startGitHub({ digests: checksums });
      const files = await startFileServer({ tool: TOOL, logo: PNG });
      openvsx.publish('acme.tool@1.0.0', { bytes: TOOL });
      github.release('v1.0.0', { 'tool.vsix': TOOL });
      const origin = { openvsx: 'acme.tool', github: 'acme/tool', url: `${files.url}/tool` }[kind];
      const registry = curated(source('acme/tool', { [kind]: origin, icon: `${files.url}/logo` }), {
        openvsx,
        github,
      });
      await registry.refresh();
      const [locks, cache] = [registry.locks(), registry.env.PEGBOARD_CACHE];
      const records = Object.entries(readFiles(cache)).filter(([path]) => path.endsWith('.json'));
      expect(records.some(([, bytes]) => bytes.includes('GPL-3.0'))).toBe(true);

      for (const [from, to] of EDITS)
        for (const lost of [[], ['lock'], ['lock', 'archives']]) {
          writeFiles(
            cache,
            Object.fromEntries(records.map(([path, it]) => [path, String(it).replace(from, to)])),
          );
          for (const name of lost)
            rmSync(join(name === 'lock' ? registry.path : cache, name), {
              recursive: true,
              force: true,
            });
          expect([codesOf(await registry.refresh()), registry.locks()]).toEqual([[], locks]);
        }
    },
  );
});
