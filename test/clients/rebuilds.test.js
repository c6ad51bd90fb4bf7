import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { DOCUMENTED, sha256 } from '../support/archives.js';
import { buildWithCommand } from '../support/command.js';
import { curated, following } from '../support/curated.js';
import { servedAt } from '../support/for-editors.js';
import { clientOf, VSIX_ASSET } from '../support/served.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const CONNECTIONS = 50;
const REBUILDS = 10;
const MAX_ROUNDS = 2000;

test(
  'while 50 connections query and download, ten rebuilds cause no failed request and no broken download',
  { timeout: 300_000 },
  async () => {
    // Without a mirror, all 50 connections are sent on to it.
    const openvsx = await startOpenVsx({ limit: { perSecond: 1e6 } });
    const hashes = {};
    function publish(version) {
      const files = {
        ...DOCUMENTED.files,
        'README.md': `Version ${version}`,
        noise: randomBytes(300_000),
      };
      hashes[version] = sha256(openvsx.publish(`acme.tool@${version}`, { ...DOCUMENTED, files }));
    }
    const registry = curated(following('acme.tool'), { openvsx });
    publish('1.0.0');
    await registry.refresh();
    const out = await buildWithCommand(registry.path, ['--mirror'], { env: registry.env });
    const site = clientOf({ url: await servedAt(out) });

    const [failures, downloaded] = [[], new Set()];
    let isDone = false;
    async function fetched(url) {
      const reply = await site.get(url);
      const bytes = Buffer.from(await reply.arrayBuffer());
      if (reply.status !== 200) throw new Error(`${reply.status} ${url}`);
      return bytes;
    }
    async function install(round) {
      const { versions } = (await site.query([[10, 'tool']], { flags: 439 })).extensions[0];
      const { version, assetUri } = versions[round % 2 === 0 ? 0 : round % versions.length];
      const { files } = JSON.parse(await fetched(`api/acme/tool/${version}`));
      const hash = sha256(
        await fetched(round % 3 === 0 ? files.download : `${assetUri}/${VSIX_ASSET}`),
      );
      expect([hash, String(await fetched(files.readme))]).toEqual([
        hashes[version],
        `Version ${version}`,
      ]);
      expect(String(await fetched(`v3/plugins/acme/tool/${version}/meta.yaml`))).toContain(version);
      downloaded.add(version);
    }
    const clients = Array.from({ length: CONNECTIONS }, async (_, first) => {
      for (let round = first; !isDone && round < MAX_ROUNDS; round++)
        await install(round).catch((error) => failures.push(error));
    });

    try {
      for (let number = 1; number <= REBUILDS; number++) {
        publish(`1.${number}.0`);
        await registry.refresh();
        // Every other build is no mirror, so archives are deleted under the downloads and come back.
        await buildWithCommand(registry.path, number % 2 === 0 ? ['--mirror'] : [], {
          out,
          env: registry.env,
        });
      }
      await expect.poll(() => downloaded.has(`1.${REBUILDS}.0`), { timeout: 60_000 }).toBe(true);
    } finally {
      isDone = true;
      await Promise.all(clients);
    }
    expect(failures).toEqual([]);
    expect(downloaded.size).toBeGreaterThan(REBUILDS / 2);
  },
);
