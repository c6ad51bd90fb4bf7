import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pegboard } from '../support/command.js';
import { curated } from '../support/curated.js';
import { service } from '../support/entries.js';
import { readText } from '../support/files.js';
import { makeImage } from '../support/images.js';
import { skopeo, startRegistry } from '../support/oci-registry.js';

const using = (...images) =>
  curated(service('acme/db/1.0', { containers: images.map((image) => ({ image })) }));

test.each([
  ['without auth', undefined],
  ['with auth', 'tester:long-secret'],
])("%s, the digests equal skopeo's and a moved tag is reported", async (_, login) => {
  const oci = await startRegistry({ login });
  const images = [
    await oci.push('acme/single', '1.0', makeImage('a')),
    await oci.push('acme/multi', '1.0', makeImage('b', ['linux/amd64', 'linux/arm64'])),
    `${oci.host}/acme/multi:docker-list`,
  ];
  const registry = using(...images);
  const authFile = `--authfile=${join(registry.env.DOCKER_CONFIG, 'config.json')}`;
  const report = join(registry.path, 'report.md');
  const refresh = () =>
    pegboard(['refresh', registry.path, '--report', report], { env: registry.env });
  const access = ['--tls-verify=false', ...(login ? [authFile] : [])];

  if (login) {
    expect(await refresh()).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('private, or does not exist'),
    });
    await skopeo('login', ...access, '-u', ...login.replace(':', ' -p ').split(' '), oci.host);
  }
  await skopeo(
    'copy',
    '--all',
    '--format=v2s2',
    '--src-tls-verify=false',
    '--dest-tls-verify=false',
    ...access.slice(1),
    `docker://${images[1]}`,
    `docker://${images[2]}`,
  );

  async function expectDigestsOfSkopeo() {
    const { code, stderr } = await refresh();
    expect(code, stderr).toBe(0);
    const locked = registry.lock('acme/db').images;
    for (const image of images) {
      const digest = await skopeo(
        'inspect',
        ...access,
        '--override-arch=amd64',
        '--format={{.Digest}}',
        `docker://${image}`,
      );
      expect(locked.find((it) => it.image === image).digest).toBe(digest.trim());
    }
    return locked;
  }

  const before = await expectDigestsOfSkopeo();
  expect(before.map(({ platforms }) => platforms.map((it) => it.platform).join())).toEqual([
    'linux/amd64,linux/arm64',
    'linux/amd64,linux/arm64',
    'linux/amd64',
  ]);

  await oci.push('acme/single', '1.0', makeImage('moved'));
  await oci.push('acme/single', '1.1', makeImage('newer'));
  const after = await expectDigestsOfSkopeo();
  expect(readText(report)).toContain(
    `\`${images[0]}\` moved from \`${before[2].digest}\` to \`${after[2].digest}\``,
  );
  expect(readText(report)).toContain('has newer tags: `1.1`');
});

test('a tag that the registry does not have is a dead link', async () => {
  const oci = await startRegistry();
  const image = await oci.push('acme/db', '1.0', makeImage('a'));
  const { problems } = await using(`${image}-typo`).refresh();
  expect(problems).toMatchObject([{ code: 'dead-link' }]);
});
