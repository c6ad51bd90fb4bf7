import { expect, test } from 'vitest';
import { IMAGE, service } from '../support/entries.js';
import { catalogOf, checkFiles, problemsIn, releaseOf } from '../support/registry.js';

const identity = (id, type) => `id: ${id}
version: 1.0
type: ${type}
name: tool
description: About tool.
publisher: Acme, Inc.
`;
const META = 'plugins/acme.tool/1.0/meta.yaml';
const CHE_PLUGIN = 'plugins/acme.tool/1.0/che-plugin.yaml';
const ARCHIVE = 'https://example.com/tool.vsix';
const EXTENSION = identity('acme.tool', 'VS Code extension');
const REMOTE = `${identity('acme.tool', 'Che Plugin')}url: https://example.com/tool.tar.gz\n`;
const DEFINITION = `containers:
  - image: ${IMAGE}
    memory-limit: 1Gi
    ports: [{ exposedPort: 80 }]
    editorCommands: [{ name: hello, command: [echo] }]
endpoints: [{ name: web, targetPort: 80 }]
editors: [{ id: acme.ide }]
`;

test.each([
  [`url: ${ARCHIVE}`, [ARCHIVE], []],
  [`extensions: [${ARCHIVE}, ${ARCHIVE}2]`, [ARCHIVE, `${ARCHIVE}2`], []],
  [
    'attributes: { extension: "vscode:extension/a.b", container-image: old }',
    ['vscode:extension/a.b'],
    ['old'],
  ],
  [
    `url: ${ARCHIVE}\nattributes: { container-image: old, containerImage: new }`,
    [ARCHIVE],
    ['new'],
  ],
])('an extension with %j', async (lines, urls, images) => {
  const release = await releaseOf({ [META]: EXTENSION + lines });
  expect(release).toMatchObject({ publisher: 'acme', name: 'tool', version: '1.0' });
  expect(release.archives.map((it) => it.url)).toEqual(urls);
  expect(release.containers.map((it) => it.image)).toEqual(images);
});

test.each([
  [
    'beside a meta.yaml',
    { [META]: REMOTE, [CHE_PLUGIN]: `id: other.id\nversion: 9\n${DEFINITION}` },
  ],
  ['with its own identity', { [CHE_PLUGIN]: identity('acme.tool', 'Che Plugin') + DEFINITION }],
  [
    'in a publisher/name folder',
    { 'plugins/acme/tool/1.0/che-plugin.yaml': identity('acme.tool', 'Che Plugin') + DEFINITION },
  ],
  [
    'beside a v2 file without a spec',
    { ...service('acme/tool/1.0'), 'plugins/acme/tool/1.0/che-plugin.yaml': DEFINITION },
  ],
])('a che-plugin.yaml %s gives the same release as v2', async (_, files) => {
  const v2 = await releaseOf(
    service('acme/tool/1.0', {
      containers: [
        {
          image: IMAGE,
          memoryLimit: '1Gi',
          ports: [{ exposedPort: 80 }],
          commands: [{ name: 'hello', command: ['echo'] }],
        },
      ],
      endpoints: [{ name: 'web', targetPort: 80 }],
    }),
  );
  expect(await problemsIn(files)).toEqual([]);
  expect(await releaseOf(files)).toEqual({
    ...v2,
    editors: ['acme.ide'],
    file: Object.keys(files)[0],
  });
});

test('an id without a dot takes its publisher from the free text', async () => {
  const release = await releaseOf({
    'plugins/tool/1.0/meta.yaml': `${identity('tool', 'Theia plugin')}url: ${ARCHIVE}`,
  });
  expect(release).toMatchObject({ publisher: 'acme-inc', name: 'tool' });
});

test('a definition that is only remote is a warning, and never an archive', async () => {
  expect(await problemsIn({ [META]: REMOTE })).toEqual(['7:6 warning remote-definition']);
  expect(await releaseOf({ [META]: REMOTE })).toMatchObject({
    remoteDefinition: 'https://example.com/tool.tar.gz',
    archives: [],
  });
});

test.each([
  [
    { [META]: `${EXTENSION}url: ${ARCHIVE}\nattributes:\n  containerImage: A B` },
    `${META}:9 invalid-image`,
  ],
  [
    { [META]: `${EXTENSION}url: ${ARCHIVE}\nextensions: [${ARCHIVE}]` },
    `${META}:8 extension-count`,
  ],
  [{ [META]: `${EXTENSION}url: nowhere` }, `${META}:7 invalid-url`],
  [{ [META]: EXTENSION }, `${META}:1 extension-count`],
  [{ [META]: identity('acme.tool', 'Che Editor') }, `${META}:1 container-count`],
  [
    { [META]: REMOTE.replace('acme.tool', 'acme.other'), [CHE_PLUGIN]: DEFINITION },
    `${META}:1 folder-mismatch`,
  ],
  [
    { [META]: REMOTE, [CHE_PLUGIN]: DEFINITION.replace('1Gi', '1 gig') },
    `${CHE_PLUGIN}:3 invalid-quantity`,
  ],
  [{ [META]: REMOTE, [CHE_PLUGIN]: 'a: [' }, `${CHE_PLUGIN}:1 yaml-syntax`],
  [
    { [CHE_PLUGIN]: `version: 1.0\ntype: Che Plugin\nname: a\ndescription: b\n${DEFINITION}` },
    `${CHE_PLUGIN}:1 missing-field`,
  ],
])('a fault is reported where v1 has it: %#', async (files, expected) => {
  const { problems } = await checkFiles(files);
  expect(problems.map(({ file, line, code }) => `${file}:${line} ${code}`)).toEqual([expected]);
});

test('a release in both formats is an error, unless the v2 one is in v3/plugins', async () => {
  const [[path, text]] = Object.entries(
    service('acme/tool/1.0', { containers: [{ image: IMAGE }] }),
  );
  const v1 = { [META]: `${EXTENSION}url: ${ARCHIVE}` };
  expect(await problemsIn({ ...v1, [path]: text })).toEqual(['1:5 error duplicate-entry']);

  const bothTrees = { ...v1, [`v3/${path}`]: text };
  expect(await problemsIn(bothTrees)).toEqual(['1:5 warning duplicate-entry']);
  expect((await catalogOf(bothTrees)).plugins[0].releases).toMatchObject([{ type: 'Che Plugin' }]);
});
