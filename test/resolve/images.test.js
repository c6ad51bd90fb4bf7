import { expect, test } from 'vitest';
import { codesOf, curated } from '../support/curated.js';
import { entry, service } from '../support/entries.js';
import { readFiles, readJson, readText } from '../support/files.js';

const DIGEST = `sha256:${'a'.repeat(64)}`;
const TOOL = 'quay.io/eclipse/tool:1.0';
const lockOf = (id, ...images) => ({
  [`lock/${id}.json`]: JSON.stringify({
    formatVersion: 1,
    id,
    images: images.map((image) => ({ image, digest: DIGEST })),
  }),
});
const using = (...images) => ({
  ...service('acme/db/1', { containers: images.map((image) => ({ image })) }),
  ...lockOf('acme/db', ...images),
});
const variables = (values) =>
  Object.fromEntries(
    Object.entries(values).map(([name, value]) => [
      `CHE_SIDECAR_CONTAINERS_REGISTRY_${name}`,
      value,
    ]),
  );
const QUAY = { 'quay.io': 'mirror.example/quay' };

test.each([
  [TOOL, { pin: true }, {}, `quay.io/eclipse/tool@${DIGEST}`, ''],
  [
    TOOL,
    { rewrite: QUAY },
    {},
    'mirror.example/quay/eclipse/tool:1.0',
    `${TOOL} mirror.example/quay/eclipse/tool:1.0`,
  ],
  [
    TOOL,
    { pin: true, rewrite: QUAY },
    {},
    `mirror.example/quay/eclipse/tool@${DIGEST}`,
    `quay.io/eclipse/tool@${DIGEST} mirror.example/quay/eclipse/tool:1.0`,
  ],
  [
    TOOL,
    { rewrite: { ...QUAY, 'Quay.io/eclipse/': 'm.example' } },
    {},
    'm.example/tool:1.0',
    `${TOOL} m.example/tool:1.0`,
  ],
  [TOOL, { rewrite: { 'quay.io/ecl': 'm.example', 'quay.i': 'm.example' } }, {}, TOOL, ''],
  [
    'node',
    { rewrite: { 'docker.io': 'm.example' } },
    {},
    'm.example/library/node:latest',
    'docker.io/library/node:latest m.example/library/node:latest',
  ],
  [
    `quay.io/a@${DIGEST}`,
    { rewrite: { 'quay.io': 'm.example' } },
    {},
    `m.example/a@${DIGEST}`,
    `quay.io/a@${DIGEST} m.example/a@${DIGEST}`,
  ],
  [
    TOOL,
    {},
    { URL: 'mirror:5000', TAG: '' },
    'mirror:5000/eclipse/tool:1.0',
    `${TOOL} mirror:5000/eclipse/tool:1.0`,
  ],
  [TOOL, {}, { ORGANIZATION: 'acme' }, 'quay.io/acme/tool:1.0', `${TOOL} quay.io/acme/tool:1.0`],
  [
    TOOL,
    { pin: true },
    { URL: 'mirror:5000', ORGANIZATION: 'acme', TAG: '2' },
    'mirror:5000/acme/tool:2',
    `quay.io/eclipse/tool@${DIGEST} mirror:5000/acme/tool:2`,
  ],
])('%s with %j and %j is %s', async (image, images, env, published, copy) => {
  const { out, problems } = await curated(using(image), { images, env: variables(env) }).build();
  expect([problems, readText(out, 'v3/external_images.txt')]).toEqual([[], `${published}\n`]);
  expect(readText(out, 'mirror/images.txt').trim()).toBe(copy.replace(/\S+/g, 'docker://$&'));
});

test('only the list of copies still names an image that has moved, init containers included', async () => {
  const [sidecar, init] = ['quay.io/old/sidecar:1', 'quay.io/old/init:1'];
  const spec = {
    extensions: ['https://example.com/a.vsix'],
    containers: [{ image: sidecar }],
    initContainers: [{ image: init }],
  };
  const files = {
    ...entry('acme/tool/1', { type: 'Theia plugin', spec }),
    ...lockOf('acme/tool', sidecar, init),
  };
  const { out } = await curated(files, {
    images: { pin: true, rewrite: { 'quay.io/old': 'm.example/new' } },
  }).build();
  const naming = (text) =>
    Object.entries(readFiles(out))
      .filter(([, bytes]) => bytes.includes(text))
      .map(([path]) => path);
  expect(naming('quay.io/old')).toEqual(['mirror/images.txt']);
  expect(naming(`m.example/new/init@${DIGEST}`)).toEqual(
    expect.arrayContaining([
      'plugin/acme/tool/index.html',
      'v3/external_images.txt',
      'v3/plugins/acme/tool/1/devfile.yaml',
      'v3/plugins/acme/tool/latest/meta.yaml',
    ]),
  );
  expect(
    readJson(out, 'catalog/v1/plugins/acme/tool.json').versions[0].initContainers[0].digest,
  ).toBe(DIGEST);
});

test('an image that is not locked cannot be pinned, and the error is at its line', async () => {
  const { problems } = await curated(service('acme/db/1', { containers: [{ image: TOOL }] }), {
    images: { pin: true },
  }).check();
  expect(problems).toMatchObject([{ severity: 'error', code: 'not-locked' }]);
  expect(problems[0].excerpt.at(-1)).toContain(TOOL);
});

test('two images that would get one name are reported', async () => {
  const rewrite = { 'quay.io': 'm.example', 'docker.io': 'm.example' };
  expect(
    codesOf(await curated(using('quay.io/a/b:1', 'a/b:1'), { images: { rewrite } }).check()),
  ).toEqual(['warning image-collision']);
});

test.each([
  { 'quay.io': 'https://m.example' },
  { 'quay.io': 'mirror' },
  { '*': 'm.example' },
  { 'quay.io/a:1': 'm.example' },
])('the rewrite %j is refused', async (rewrite) => {
  expect(codesOf(await curated({}, { images: { rewrite } }).check())).toEqual([
    'error invalid-image',
  ]);
});

test('a variable that cannot be part of an image is refused by its name', async () => {
  await expect(
    curated(using(TOOL), { env: variables({ URL: 'https://m.example' }) }).build(),
  ).rejects.toThrow('CHE_SIDECAR_CONTAINERS_REGISTRY_URL is');
});
