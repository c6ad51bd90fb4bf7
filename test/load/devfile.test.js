import { expect, test } from 'vitest';
import { cheFilesOf, emitChe } from '../../src/emit/che/emit-che.ts';
import { entry } from '../support/entries.js';
import { parseYaml } from '../support/files.js';
import { emitted, problemsIn, releaseOf } from '../support/registry.js';
import { EDITOR, EDITOR_PATH } from '../support/written-files.js';

const editor = (from = '', to = '') => ({ [EDITOR_PATH]: EDITOR.replace(from, to) });

test('its containers, hooks and endpoints become those of a release', async () => {
  expect(await releaseOf(editor())).toMatchObject({
    type: 'Che Editor',
    version: '1.10',
    containers: [
      {
        name: 'ide',
        volumes: [{ name: 'bin', mountPath: '/bin', ephemeral: true }],
        ports: [{ exposedPort: 8080 }],
        lifecycle: { postStart: { exec: { command: ['sh', '-c', '/bin/start &'] } } },
      },
    ],
    initContainers: [{ name: 'injector', mountSources: true }],
    endpoints: [{ name: 'web', public: true, attributes: { type: 'ide', protocol: 'https' } }],
  });
});

test('it is published whole, with its images moved, at its address and as a ConfigMap', async () => {
  const extra = 'projects:\n  - name: docs\n    zip: { location: https://example.com/a.zip }\n';
  const output = await emitted(
    {
      [EDITOR_PATH]: EDITOR + extra,
      'pegboard.yaml': 'images: { rewrite: { quay.io: inside.example } }',
    },
    emitChe,
    cheFilesOf,
  );
  const expected = (version) =>
    parseYaml(
      (EDITOR + extra)
        .replaceAll('quay.io', 'inside.example')
        .replace('version: 1.10', `version: "${version}"`)
        .replace(/3130|2020-03-04/g, '"$&"'),
    );
  expect(parseYaml(output['v3/plugins/acme/ide/1.10/devfile.yaml'])).toEqual(expected('1.10'));
  const { items } = parseYaml(output['v3/editor-definitions.yaml']);
  expect(items.map(({ data }) => parseYaml(Object.values(data)[0]))).toEqual([
    expected('1.10'),
    expected('latest'),
  ]);
  expect(items[0].metadata.labels).toMatchObject({
    'app.kubernetes.io/component': 'editor-definition',
    'app.kubernetes.io/part-of': 'che.eclipse.org',
  });
});

test.each([
  ['name: ide', 'name: acme/ide/1.10'],
  ['    publisher: acme\n    version: 1.10\n', ''],
])('its id may be in its name or in its folders alone', async (from, to) => {
  expect(await releaseOf(editor(from, to))).toMatchObject({
    publisher: 'acme',
    name: 'ide',
    version: '1.10',
  });
});

test.each([
  ['version: 1.10', 'version: 1.1', '8:14 error folder-mismatch'],
  ['acme/injector:1.0', 'Acme/injector', '28:14 error invalid-image'],
  ['512Mi', 'lots', '16:20 error invalid-quantity'],
  ['- name: bin\n    volume', '- name: ide\n    volume', '32:11 error duplicate-name'],
  ['component: injector', 'component: injecter', '38:18 error invalid-name'],
  ['- inject\n', '- other\n', '45:7 error invalid-name'],
  ['2.2.2', '1.0.0', '1:16 error invalid-value'],
])('%j as %j is reported at its line', async (from, to, problem) => {
  expect(await problemsIn(editor(from, to))).toEqual([problem]);
});

test('a meta.yaml beside it wins, and that is said', async () => {
  expect(await problemsIn({ ...editor(), ...entry('acme/ide/1.10') })).toEqual([
    '1:1 warning ignored-file',
  ]);
});
