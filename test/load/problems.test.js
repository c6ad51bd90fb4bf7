import { describe, expect, test } from 'vitest';
import { entries, entry, IMAGE, service, TOOL, TOOL_PATH, toolWith } from '../support/entries.js';
import { checkFiles, problemsIn } from '../support/registry.js';

test('the entry that the cases below spoil is clean', async () => {
  expect(await problemsIn({ [TOOL_PATH]: TOOL })).toEqual([]);
});

const MOUNT = '      mountSources: true';
const inContainer = (lines) => [MOUNT, lines.replace(/^/gm, '      ')];

describe('one fault is one problem, at its place, with its fix', () => {
  // prettier-ignore
  test.each([
    [['apiVersion: v2', 'apiVersion: v3'], '1:13 error invalid-value', 'Write "v2".'],
    [['apiVersion: v2\n', ''], '1:1 error missing-field', '"v2"'],
    [['publisher: acme', 'publisher: acne'], '2:12 error folder-mismatch', 'move the entry to plugins/acne/tool/1.0/'],
    [['publisher: acme', 'publisher: Acme'], '2:12 warning folder-mismatch', 'Change it to "acme"'],
    [['name: tool', 'name: ../tool'], '3:7 error invalid-id', 'letters, digits'],
    [['name: tool', 'name: index.json'], '3:7 error invalid-id', 'are taken'],
    [['version: 1.0', 'version: 1.00'], '4:10 error folder-mismatch', 'Change it to "1.0"'],
    [['version: 1.0', 'version:'], '4:1 error missing-field', 'For example: "1.0.0"'],
    [['VS Code extension', 'VS Code extention'], '5:7 error invalid-value', 'Did you mean "VS Code extension"?'],
    [['displayName: Café Tool\n', ''], '1:1 warning missing-field', 'Add it.'],
    [['Does things.', '[a, b]'], '7:1 error invalid-value', 'quote it'],
    [['Does things.', 'Note: this'], '7:18 error yaml-syntax', 'it contains a colon'],
    [['Does things.', '!important things'], '7:14 error yaml-syntax', 'in quotes'],
    [['Does things.', '*nix'], '7:14 error yaml-syntax', 'put it in quotes'],
    [['apiVersion: v2', '```yaml\napiVersion: v2'], '1:1 error yaml-syntax', 'Remove the ``` lines'],
    [['name: tool', 'name:\u00a0tool'], '4:8 error yaml-syntax', 'no-break space'],
    [['Language', 'Langauge'], '8:11 warning unknown-category', 'Did you mean "Language"?'],
    [['category:', 'catgory:'], '8:1 warning unknown-key', 'Did you mean "category"?'],
    [['category: Language', 'id: acme.tool'], '8:1 warning unknown-key', 'Remove it.'],
    [['category: Language', 'name: tool'], '8:1 error duplicate-key', 'Keep one'],
    [['category: Language', 'repository: git@example.com:a/b'], '8:13 warning invalid-url', 'https://'],
    [['category: Language', 'icon: data:image/png;base64,AA'], '8:7 warning invalid-url', 'https://'],
    [['category: Language', 'icon: logo.png'], '8:7 warning missing-file', 'Add the file'],
    [['2020-03-04', '03/04/2020'], '9:23 warning invalid-date', 'YYYY-MM-DD'],
    [['  endpoints:', '  workspaceEnv:\n\tendpoints:'], '21:1 error yaml-syntax', 'Indent with spaces'],
    [['  extensions:\n    - https://example.com/tool.vsix\n', ''], '10:1 error extension-count', '"extensions"'],
    [['https://example.com/tool.vsix', 'ftp://example.com/tool.vsix'], '12:7 error invalid-url', 'https://'],
    [['https://example.com/tool.vsix', 'relative:extension/../x.vsix'], '12:7 error invalid-url', 'without ".."'],
    [['https://example.com/tool.vsix', 'tool.vsix'], '12:7 error missing-file', 'beside this one'],
    [['https://example.com/tool.vsix', 'vscode:extension/acme.tool'], '12:7 warning marketplace-reference', '.vsix'],
    [['type: VS Code extension', 'type: Che Plugin'], '11:3 error extension-count', 'change the type'],
    [[IMAGE, '"quay.io/Acme/tool"'], '15:14 error invalid-image', 'registry/repository:tag'],
    [[`      image: ${IMAGE}\n`, ''], '14:7 error missing-field', 'quay.io/example/tool:1.0'],
    [['512Mi', '512MB'], '16:20 warning invalid-quantity', 'Write 512Mi (powers of 1024) or 512M'],
    [['512Mi', '512m'], '16:20 warning invalid-quantity', 'Write 512Mi'],
    [['512Mi', '512'], '16:20 error invalid-quantity', 'Write 512Mi'],
    [['memoryLimit', 'memory-limit'], '16:7 warning unknown-key', 'Did you mean "memoryLimit"?'],
    [inContainer('cpuLimit: 500M'), '17:17 error invalid-quantity', 'a small m'],
    [inContainer('memoryRequest: 540M'), '17:22 error request-above-limit', 'Lower the request to 512Mi'],
    [inContainer('cpuLimit: 500m\ncpuRequest: 0.6'), '18:19 error request-above-limit', 'to 500m'],
    [inContainer('mountSources: perhaps'), '17:21 error invalid-value', 'true or false'],
    [inContainer('command: [sleep, infinity]'), '17:7 warning plugin-host-not-started', '${PLUGIN_REMOTE_ENDPOINT_EXECUTABLE}'],
    [inContainer('args: [--verbose]'), '17:7 warning plugin-host-not-started', 'args: [sh, -c,'],
    [inContainer('command: ["${PLUGIN_REMOTE_ENDPOINT_EXECUTABLE}"]'), '17:7 warning plugin-host-not-started', '[sh, -c,'],
    [inContainer('command: sleep 5'), '17:16 error invalid-value', 'own line'],
    [inContainer('env: [{name: A}, {name: A}]'), '17:31 warning duplicate-name', 'one of the two'],
    [inContainer('env: [{name: 1 A}]'), '17:20 warning invalid-name', 'letters, digits'],
    [['exposedPort: 8080', 'exposedPort: http'], '19:24 error invalid-value', '1 to 65535'],
    [['  endpoints:', `    - image: ${IMAGE}\n  endpoints:`], '20:7 error container-count', 'Che Plugin'],
    [['targetPort: 8080', 'targetPort: 8081'], '22:19 warning port-not-exposed', 'exposedPort: 8081'],
    [['targetPort: 8080', 'targetPort: 70000'], '22:19 error invalid-value', '1 to 65535'],
    [['targetPort: 8080', 'targetPort: 8080\n      protocol: ws'], '23:7 warning unknown-key', 'Move it under "attributes".'],
    [['targetPort: 8080', 'targetPort: 8080\n      attributes: {secur: true, mine: 1}'], '23:20 warning unknown-key', '"secure"'],
    [['targetPort: 8080', 'targetPort: 8080\n---\na: 1'], '24:1 error yaml-syntax', 'its own file'],
  ])('%j', async ([from, to], expected, fix) => {
    const { problems, catalog } = await checkFiles(toolWith(from, to));
    expect(problems.map((it) => `${it.line}:${it.column} ${it.severity} ${it.code}`)).toEqual([expected]);
    expect(problems[0].file).toBe(TOOL_PATH);
    expect(problems[0].fix).toContain(fix);
    expect(catalog === undefined).toBe(expected.includes('error'));
  });
});

test.each([
  'args: [sh, -c, "${PLUGIN_REMOTE_ENDPOINT_EXECUTABLE}"]',
  'command: [sh, -c]\nargs: ["db & exec $PLUGIN_REMOTE_ENDPOINT_EXECUTABLE"]',
  'command: ["$(PLUGIN_REMOTE_ENDPOINT_EXECUTABLE)"]',
  'args: []',
  'memoryRequest: 536M\ncpuLimit: 0.5\ncpuRequest: 500m',
])('a sidecar with %j is fine', async (lines) => {
  expect(await problemsIn(toolWith(...inContainer(lines)))).toEqual([]);
});

test('one run reports every fault, within a file and across files', async () => {
  const { problems } = await checkFiles({
    [TOOL_PATH]: TOOL.replace('acme', 'acne')
      .replace('512Mi', 'lots')
      .replace('true', 'perhaps')
      .replace(IMAGE, 'A B'),
    'plugins/acme/broken/1/meta.yaml': 'a: [',
    ...service('acme/empty/1', {}),
    ...entry('acme/old/1', { deprecate: { migrateTo: 'acme/gone/1' } }),
    'plugins/acme/old/latest.txt': '2\n',
    'pegboard.yaml': 'titel: x\n',
  });
  expect(problems.map(({ file, code }) => `${file} ${code}`)).toEqual([
    'pegboard.yaml unknown-key',
    'plugins/acme/broken/1/meta.yaml yaml-syntax',
    'plugins/acme/empty/1/meta.yaml container-count',
    'plugins/acme/old/1/meta.yaml dangling-migration',
    'plugins/acme/old/latest.txt dangling-pin',
    `${TOOL_PATH} folder-mismatch`,
    `${TOOL_PATH} invalid-image`,
    `${TOOL_PATH} invalid-quantity`,
    `${TOOL_PATH} invalid-value`,
  ]);
});

test('what points at an unreadable entry is not reported as well', async () => {
  const problems = await problemsIn({
    [TOOL_PATH]: 'a: [',
    'plugins/acme/tool/latest.txt': '1.0',
    'pegboard.yaml': 'block: [acme.tool]',
    ...entry('acme/old/1', { deprecate: { migrateTo: 'acme/tool/latest' } }),
  });
  expect(problems).toEqual(['1:5 error yaml-syntax']);
});

test.each([
  ['', 'nothing'],
  ['- a\n', 'a list'],
  ['just words\n', 'text'],
])('a meta.yaml of %j is one error', async (text, found) => {
  const { problems } = await checkFiles({ [TOOL_PATH]: text });
  expect(problems.map((it) => it.message)).toEqual([
    `This file should hold keys with values, but holds ${found}.`,
  ]);
});

test('a duplicate key names both lines', async () => {
  const { problems } = await checkFiles(toolWith('category: Language', 'name: tool'));
  expect(problems[0].message).toBe('"name" is set twice, on lines 3 and 8.');
});

test('a misspelt required key is named in the fix', async () => {
  const { problems } = await checkFiles(toolWith('type:', 'tpye:'));
  expect(problems[0]).toMatchObject({ code: 'missing-field', fix: 'Rename "tpye" to "type".' });
});

// A disk that ignores case cannot hold both folders.
describe.runIf(process.platform === 'linux')('ids that differ only in case', () => {
  test.each([
    ['Acme/tool/1.0', 'acme/tool/2.0'],
    ['acme/tool/1.0A', 'acme/tool/1.0a'],
  ])('%s and %s', async (first, second) => {
    const { problems } = await checkFiles(entries(first, second));
    expect(problems).toMatchObject([{ severity: 'error', code: 'case-collision' }]);
    expect(problems[0].message).toContain(`plugins/${first}/meta.yaml`);
  });
});
