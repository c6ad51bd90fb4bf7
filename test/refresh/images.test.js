import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseImageReference } from '../../src/model/images.ts';
import { loginFor } from '../../src/refresh/sources/oci/docker-config.ts';
import { locate } from '../../src/refresh/sources/oci/index.ts';
import { newerTags } from '../../src/refresh/sources/oci/tags.ts';
import { sha256 } from '../support/archives.js';
import { codesOf, curated, messagesOf } from '../support/curated.js';
import { service } from '../support/entries.js';
import { readJson, readText, writeFiles } from '../support/files.js';
import { digestOf } from '../support/images.js';
import { startOci } from '../support/stand-ins/oci.js';
import { redirect, startServer } from '../support/stand-ins/server.js';

async function withImage(options) {
  const oci = await startOci(options);
  return {
    oci,
    registry: curated(service('acme/db/1.0', { containers: [{ image: oci.image('1.0') }] })),
  };
}

test.each([true, false])(
  'an image is locked, and shown, with its digest, platform and size (digest header: %s)',
  async (digestHeader) => {
    const { oci, registry } = await withImage({ digestHeader });
    const { digest, size } = oci.push('1.0');
    expect(codesOf(await registry.refresh())).toEqual([]);
    const facts = {
      image: oci.image('1.0'),
      digest,
      platforms: [{ platform: 'linux/amd64', size }],
    };
    expect(registry.lock('acme/db').images).toEqual([facts]);
    const { out } = await registry.build();
    expect(readJson(out, 'catalog/v1/plugins/acme/db.json').versions[0].containers).toMatchObject([
      facts,
    ]);
    expect(readText(out, 'plugin/acme/db/index.html')).toContain(digest);
  },
);

test('an index gives its own digest and each platform, without attestations', async () => {
  const { oci, registry } = await withImage();
  const { digest } = oci.push('1.0', 'a', ['linux/arm/v7', 'linux/amd64', 'unknown/unknown']);
  await registry.refresh();
  expect(registry.lock('acme/db').images).toMatchObject([
    { digest, platforms: [{ platform: 'linux/amd64' }, { platform: 'linux/arm/v7' }] },
  ]);
});

test('an unchanged tag costs no pull', async () => {
  const { oci, registry } = await withImage();
  oci.push('1.0');
  await registry.refresh();
  oci.requests.length = 0;
  await registry.refresh();
  const manifests = oci.requests.filter(
    ({ path, status }) => /manifests/.test(path) && status !== 401,
  );
  expect(manifests.map((it) => it.method)).toEqual(['HEAD']);
});

test.each([
  [{ status: 500 }, 'answered 500', 'Try again later'],
  [{ status: 404, json: { errors: [] } }, 'answered 404', 'to list tags'],
  [{ status: 403 }, 'answered 403 Forbidden.', 'a login that may list tags'],
  [{ body: '<html>' }, 'did not answer as its API should', 'login page'],
  [{ json: {}, headers: { link: '<list>; rel="next"' } }, 'limit of 200 pages', 'old tags'],
])('a tag list that gives %j is a warning, and the digest is locked', async (reply, cause, fix) => {
  const { oci, registry } = await withImage();
  const { digest } = oci.push('1.0');
  oci.override(/tags\/list/, reply);
  const result = await registry.refresh();
  expect(codesOf(result)).toEqual(['warning source-failed']);
  expect(messagesOf(result)).toContain('its tags could not be listed');
  expect(messagesOf(result)).toContain(cause);
  expect(result.problems[0].fix).toContain(fix);
  expect(registry.lock('acme/db').images).toMatchObject([{ digest }]);
});

test('the tags before a page that fails are still reported', async () => {
  const { oci, registry } = await withImage();
  for (const tag of ['1.0', '1.1', '1.2']) oci.push(tag);
  oci.override(/last=/, { status: 500 });
  const result = await registry.refresh();
  expect(codesOf(result)).toEqual(['warning source-failed']);
  expect(result.report).toContain('has newer tags: `1.1`.');
});

test('a tag that moved, newer tags on any page, and a tag that vanished are reported', async () => {
  const { oci, registry } = await withImage();
  const first = oci.push('1.0', 'a', ['linux/amd64', 'linux/arm64']);
  await registry.refresh();
  const second = oci.push('1.0', 'b', ['linux/amd64']);
  for (const tag of ['0.9', '1.2', '1.10', '1.2-alpine', '2', 'latest']) oci.push(tag);
  const { report } = await registry.refresh();
  expect(report).toContain(`moved from \`${first.digest}\` to \`${second.digest}\``);
  expect(report).toContain('no longer built for `linux/arm64`');
  expect(report).toContain('has newer tags: `1.10`, `1.2`.');

  oci.remove('1.0');
  expect(messagesOf(await registry.refresh())).toContain('It has vanished');
  expect(registry.lock('acme/db').images[0].digest).toBe(second.digest);
});

test('a tag that answers 404 is named with its plug-in, and no digest is locked', async () => {
  const { oci, registry } = await withImage();
  const { problems } = await registry.refresh();
  expect(problems).toMatchObject([
    {
      code: 'dead-link',
      file: 'plugins/acme/db/1.0/meta.yaml',
      message: expect.stringContaining(`acme/db image "${oci.image('1.0')}"`),
    },
  ]);
  expect(problems[0].excerpt.at(-1)).toContain('image:');
  expect(registry.locks()).toEqual({});
});

test('a manifest that does not have its announced digest is refused', async () => {
  const { oci, registry } = await withImage();
  const { manifests, digest } = oci.push('1.0');
  oci.override(/manifests/, {
    body: `${manifests[0].body} `,
    headers: { 'docker-content-digest': digest },
  });
  expect(codesOf(await registry.refresh())).toEqual(['error bad-download']);
});

test("a token is fetched with the login in Docker's config, and never reaches the blob host", async () => {
  const { oci, registry } = await withImage({ bearer: true, login: 'me:long-password' });
  const { digest } = oci.push('1.0');
  expect(messagesOf(await registry.refresh())).toContain('private, or does not exist');

  const auths = { [`https://${oci.host}/v1/`]: { auth: btoa('me:long-password') } };
  writeFiles(registry.env.DOCKER_CONFIG, { 'config.json': JSON.stringify({ auths }) });
  expect(codesOf(await registry.refresh())).toEqual([]);
  expect(registry.lock('acme/db').images[0].digest).toBe(digest);
  expect(oci.storage.requests.map((it) => it.headers.authorization)).toEqual([undefined]);
});

test('an anonymous token is fetched once for all requests', async () => {
  const { oci, registry } = await withImage({ bearer: true });
  oci.push('1.0');
  expect(codesOf(await registry.refresh())).toEqual([]);
  expect(oci.requests.filter(({ path }) => path === '/token')).toHaveLength(1);
});

test.each([
  ['node:20', 'registry-1.docker.io', 'library/node'],
  ['docker.io/acme/tool', 'registry-1.docker.io', 'acme/tool'],
  ['quay.io/a/b/c:1', 'quay.io', 'a/b/c'],
])('%s is asked of %s', (image, host, name) => {
  expect(locate(parseImageReference(image))).toEqual({ host, name });
});

test("Docker Hub's login is found under its old address, and is given to no other host", () => {
  const config = { auths: { 'https://index.docker.io/v1/': { username: 'a', password: 'b' } } };
  expect(loginFor(config, 'registry-1.docker.io', 'library/node').basic).toBe(btoa('a:b'));
  expect(loginFor(config, 'docker.io.example.com', 'x').basic).toBeUndefined();
});

test.each([
  ['11-86274e3', ['11-a1b2c3d', '17-0f1e2d3', '17'], ['17-0f1e2d3']],
  ['v7.18.2', ['v7.9.0', 'v7.100.0', '7.19.0', 'v20240101.0.0'], ['v7.100.0']],
])('newer than %s', (tag, tags, newer) => {
  expect(newerTags(tag, tags)).toEqual(newer);
});

describe.each([
  ['with the cache', () => undefined],
  ['without it', ({ env }) => rmSync(env.PEGBOARD_CACHE, { recursive: true })],
])('under a quota of 100 pulls, %s', (_, between) => {
  test('20 images of 8 platforms get their digests at once, and their sizes as it allows', async () => {
    const oci = await startOci();
    const platforms = Array.from({ length: 8 }, (_, index) => `linux/arch${index}`);
    const names = Array.from({ length: 20 }, (_, index) => `db${index}`);
    const digests = names.map((name) => oci.push(name, name, platforms).digest);
    const registry = curated(
      Object.assign(
        {},
        ...names.map((name) =>
          service(`acme/${name}/1`, { containers: [{ image: oci.image(name) }] }),
        ),
      ),
    );
    const locked = () => names.map((name) => registry.lock(`acme/${name}`).images[0]);

    const first = await registry.refresh();
    const unmeasured = locked().filter((it) => !it.platforms);
    expect(locked().map((it) => it.digest)).toEqual(digests);
    expect(unmeasured.length).toBeLessThanOrEqual(10);
    expect(codesOf(first)).toEqual(unmeasured.map(() => 'warning source-failed'));
    expect(oci.requests.filter((it) => it.status === 429).length).toBeLessThanOrEqual(2);

    between(registry);
    oci.renewQuota();
    const second = await registry.refresh();
    expect([codesOf(second), locked().map((it) => it.platforms.length)]).toEqual([
      [],
      names.map(() => 8),
    ]);
    expect(second.report).toContain('Locked the sizes of');
  });
});

test('sizes are cached by digest, and a changed copy in the cache is not believed', async () => {
  const { oci, registry } = await withImage();
  const { manifests } = oci.push('1.0', 'a', ['linux/amd64', 'linux/arm64']);
  await registry.refresh();
  const locks = registry.locks();
  const { body } = manifests[0];
  writeFiles(registry.env.PEGBOARD_CACHE, {
    [`files/${sha256(body)}`]: body.replace('"size":', '"size":9'),
  });
  rmSync(join(registry.path, 'lock'), { recursive: true });
  oci.requests.length = 0;
  await registry.refresh();
  expect(registry.locks()).toEqual(locks);
  expect(
    oci.requests.filter((it) => it.method === 'GET' && /manifests/.test(it.path)),
  ).toHaveLength(1);
});

test('an index that lacks one child is locked with the others, and says which', async () => {
  const { oci, registry } = await withImage();
  const { digest, manifests } = oci.push('1.0', 'a', ['linux/amd64', 'linux/arm64']);
  oci.remove(digestOf(manifests[1].body));
  const result = await registry.refresh();
  expect([codesOf(result), messagesOf(result)]).toEqual([
    ['warning dead-link'],
    expect.stringContaining('linux/arm64'),
  ]);
  expect(registry.lock('acme/db').images).toMatchObject([
    { digest, platforms: [{ platform: 'linux/amd64' }] },
  ]);
});

test('a mirror behind a redirect gets an anonymous token, and never the login', async () => {
  const mirror = await startOci();
  const { digest } = mirror.push('1.0');
  const front = await startServer(({ url }) => redirect(mirror.url + url, 307));
  const registry = curated(
    service('acme/db/1.0', { containers: [{ image: `${front.host}/acme/tool:1.0` }] }),
  );
  const auths = { [front.host]: { auth: btoa('me:long-password') } };
  writeFiles(registry.env.DOCKER_CONFIG, { 'config.json': JSON.stringify({ auths }) });
  expect(codesOf(await registry.refresh())).toEqual([]);
  expect(registry.lock('acme/db').images).toMatchObject([{ digest, platforms: [{}] }]);
  expect(
    mirror.requests.filter(({ path }) => path === '/token').map((it) => it.headers.authorization),
  ).toEqual([undefined]);
  expect(front.requests.filter((it) => it.headers.authorization)).toEqual([]);
});
