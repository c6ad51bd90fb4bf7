import { expect, test } from 'vitest';
import { pegboard } from '../support/command.js';
import { folderWith, readText, readYaml } from '../support/files.js';
import { validateDevfiles } from '../support/output-checks.js';
import { data } from '../support/shared-data.js';

const IDS = [
  'eclipse/che-theia',
  'eclipse/che-machine-exec-plugin',
  'redhat/java',
  'redhat/vscode-yaml',
];
const plan = (ids, format = 'json') =>
  pegboard(['plan', ...ids, '--registry', data('che-7.18.2'), '--format', format]);

test('the plan for Theia, machine-exec, Java and YAML is what their entries add up to', async () => {
  const folder = (id) => data('che-7.18.2/v3/plugins', id);
  const specs = IDS.map(
    (id) => readYaml(folder(id), readText(folder(id), 'latest.txt').trim(), 'meta.yaml').spec,
  );
  const written = (key) => specs.flatMap((spec) => spec[key] ?? []);
  const { code, stdout } = await plan(IDS);
  const { containers, initContainers, endpoints, conflicts, totals } = JSON.parse(stdout);

  const facts = ({ name, image, memoryLimit }) => [name, image, memoryLimit];
  expect([code, conflicts]).toEqual([0, []]);
  expect([containers.map(facts), initContainers.map(facts)]).toEqual([
    written('containers').map(facts),
    written('initContainers').map(facts),
  ]);
  expect(endpoints.map((it) => it.name)).toEqual(written('endpoints').map((it) => it.name));
  expect(containers.map((it) => it.memoryLimit)).toEqual(['512M', undefined, '1500Mi', '256Mi']);
  expect(totals).toMatchObject({
    memoryLimitBytes: 512e6 + (1500 + 256) * 2 ** 20,
    unknown: ['che-machine-exec'],
  });
});

test('its devfile passes the schema, as does one with every plug-in at once', async () => {
  const all = JSON.parse(readText(data('che-7.18.2/expected/index.json')))
    .filter((it) => it.version === 'latest')
    .map((it) => it.id);
  const out = folderWith({
    'four/devfile.yaml': (await plan(IDS, 'devfile')).stdout,
    'all/devfile.yaml': (await plan(all, 'devfile')).stdout,
  });
  expect(validateDevfiles(out)).toEqual({ checked: 2, errors: [] });
  expect(readYaml(out, 'four/devfile.yaml').components.map((it) => it.name)).toEqual([
    'theia-ide',
    'remote-runtime-injector',
    'che-machine-exec',
    'vscode-java',
    'vscode-yaml',
    'plugins',
    'remote-endpoint',
    'm2',
  ]);
  const names = readYaml(out, 'all/devfile.yaml').components.map((it) => it.name);
  expect(new Set(names).size).toBe(names.length);
});

test.each([
  [['eclipse/che-theia', 'ws-skeleton/jupyter'], 'editors'],
  [['ws-skeleton/jupyter', 'redhat/java'], 'unsupported-editor'],
])('%j is a conflict', async (ids, kind) => {
  const { code, stdout } = await plan(ids);
  expect([code, JSON.parse(stdout).conflicts]).toMatchObject([1, [{ kind }]]);
});
