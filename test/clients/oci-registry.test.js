import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildWithCommand, pegboard, run } from '../support/command.js';
import { curated } from '../support/curated.js';
import { service } from '../support/entries.js';
import { PROJECT, readFiles, readText } from '../support/files.js';
import { digestOf, makeImage } from '../support/images.js';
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

test.each([true, false])(
  'the command in the manual copies every image that the output names (pin: %s)',
  async (pin) => {
    const [outside, inside] = [await startRegistry(), await startRegistry()];
    const multi = makeImage('b', ['linux/amd64', 'linux/arm64']);
    const byDigest = makeImage('c');
    await outside.push('acme/fixed', 'any', byDigest);
    const containers = [
      { image: await outside.push('acme/multi', '1.0', multi) },
      { image: `${outside.host}/acme/fixed@${byDigest.digest}` },
    ];
    const initContainers = [{ image: await outside.push('deep/er/init', '2', makeImage('a')) }];
    const images = { pin, rewrite: { [outside.host]: `${inside.host}/mirror` } };
    const registry = curated(service('acme/db/1.0', { containers, initContainers }), { images });
    await registry.refresh();
    // A pinned copy is what was locked, even if the tag has moved since.
    if (pin) await outside.push('acme/multi', '1.0', makeImage('moved'));
    const out = await buildWithCommand(registry.path);

    const [command] = /^xargs .*skopeo.*/m.exec(readText(PROJECT, 'docs/che/images.md'));
    const plain = command.replace(
      'skopeo copy',
      'skopeo --insecure-policy copy --src-tls-verify=false --dest-tls-verify=false',
    );
    expect(await run('sh', ['-c', plain], { cwd: join(out, '..') })).toMatchObject({ code: 0 });
    await outside.stop();

    const texts = Object.entries(readFiles(out))
      .filter(([path]) => path !== 'mirror/images.txt')
      .join('\n');
    const named = [...new Set(texts.match(/127\.0\.0\.1:\d+\/[\w/]+[:@][\w.:]+/g))];
    expect(named.map((image) => image.startsWith(inside.host))).toEqual([true, true, true]);
    const digests = [];
    for (const image of named)
      digests.push(
        digestOf(await skopeo('inspect', '--raw', '--tls-verify=false', `docker://${image}`)),
      );
    expect(digests.sort()).toEqual(
      registry
        .lock('acme/db')
        .images.map((it) => it.digest)
        .sort(),
    );
  },
);
