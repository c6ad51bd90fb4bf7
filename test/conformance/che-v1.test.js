import { expect, test } from 'vitest';
import { buildWithCommand } from '../support/command.js';
import {
  folderWith,
  listFiles,
  readFiles,
  readJson,
  readText,
  readYaml,
} from '../support/files.js';
import { brokenLinks } from '../support/links.js';
import { validateCatalog, validateDevfiles } from '../support/output-checks.js';
import { data } from '../support/shared-data.js';

test('all 23 entries get a page, and all but the 11 with a remote definition get v3 files', async () => {
  const out = await buildWithCommand(data('che-v1'));
  const versions = readJson(out, 'catalog/v1/index.json').plugins.flatMap(
    ({ links }) => readJson(out, links.json).versions,
  );
  const files = listFiles(out);
  expect(versions).toHaveLength(23);
  expect(files).toEqual(
    expect.arrayContaining(versions.map(({ links }) => `${links.page}index.html`)),
  );
  expect(versions.filter((it) => it.remoteDefinition)).toHaveLength(11);
  expect(files.filter((path) => /(?<!latest)\/meta\.yaml$/.test(path))).toEqual(
    versions.flatMap((it) => (it.remoteDefinition ? [] : it.links.meta)).sort(),
  );
  expect(readYaml(out, 'v3/plugins/redhat/vscode-xml/0.3.0/meta.yaml')).toMatchObject({
    apiVersion: 'v2',
    displayName: 'XML',
    spec: {
      containers: [{ image: 'eclipse/che-remote-plugin-runner-java8:next' }],
      extensions: [readYaml(data('che-v1/plugins/redhat.vscode-xml/0.3.0/meta.yaml')).url],
    },
  });
  expect(validateCatalog(out)).toEqual({ checked: 22, errors: [] });
  expect(brokenLinks(out)).toEqual([]);
});

test('with its che-plugin.yaml beside it, an entry has its containers and endpoints', async () => {
  const beside = (id, version) => ({
    [`plugins/${id}/${version}/che-plugin.yaml`]: readText(data(`che-plugin-yaml/${id}.yaml`)),
  });
  const out = await buildWithCommand(
    folderWith({
      ...readFiles(data('che-v1')),
      ...beside('che-machine-exec-plugin', '0.0.1'),
      ...beside('org.eclipse.che.editor.theia', '1.0.0'),
    }),
  );
  const specOf = (id) => readYaml(out, 'v3/plugins', id, 'latest/meta.yaml').spec;

  const exec = readYaml(data('che-plugin-yaml/che-machine-exec-plugin.yaml'));
  expect(specOf('red-hat-inc/che-machine-exec-plugin')).toEqual({
    containers: exec.containers,
    endpoints: exec.endpoints,
  });

  const theia = readYaml(data('che-plugin-yaml/org.eclipse.che.editor.theia.yaml'));
  const [container] = theia.containers;
  const env = container.env.map(({ name, value }) => ({ name, value: String(value) }));
  expect(specOf('org.eclipse.che.editor/theia')).toEqual({
    containers: [{ ...container, env, 'memory-limit': undefined }],
    endpoints: theia.endpoints,
  });
  expect(validateDevfiles(out)).toEqual({ checked: 6, errors: [] });
});

test('a che-plugin.yaml with its own identity needs no meta.yaml', async () => {
  const text = readText(data('che-plugin-yaml/org.eclipse.che.editor.theia.yaml'));
  const out = await buildWithCommand(
    folderWith({ 'plugins/org.eclipse.che.editor.theia/1.0.0/che-plugin.yaml': text }),
  );
  expect(readYaml(out, 'v3/plugins/org.eclipse.che.editor/theia/1.0.0/meta.yaml')).toMatchObject({
    type: 'Che Editor',
    spec: { containers: [{ memoryLimit: '1536M' }], endpoints: { length: 2 } },
  });
});
