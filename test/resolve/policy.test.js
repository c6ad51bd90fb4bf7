import { describe, expect, test } from 'vitest';
import { vsix } from '../support/archives.js';
import { curated, following } from '../support/curated.js';
import { entry, TOOL, TOOL_PATH, toolWith } from '../support/entries.js';
import { PROJECT, readText } from '../support/files.js';
import { checkFiles } from '../support/registry.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { EDITOR, EDITOR_PATH } from '../support/written-files.js';

const LICENCES = JSON.stringify(
  {
    description: 'Only approved licences.',
    properties: {
      archives: {
        items: {
          required: ['extension'],
          properties: {
            extension: {
              required: ['license'],
              properties: { license: { enum: ['MIT', 'Apache-2.0', 'EPL-2.0', 'BSD-3-Clause'] } },
            },
          },
        },
      },
    },
  },
  undefined,
  2,
);
const PUBLISHERS = JSON.stringify(
  { properties: { publisher: { enum: ['acme', 'eclipse', 'redhat'] } } },
  undefined,
  2,
);
const REGISTRIES = JSON.stringify(
  {
    patternProperties: {
      '^(containers|initContainers)$': {
        items: { properties: { registry: { enum: ['quay.io', 'mirror.example.com'] } } },
      },
    },
  },
  undefined,
  2,
);
const MEMORY = JSON.stringify(
  {
    description: 'Every container needs a memory limit of at most 2Gi.',
    properties: {
      containers: {
        items: {
          required: ['memoryLimitBytes'],
          properties: { memoryLimitBytes: { minimum: 1, maximum: 2147483648 } },
        },
      },
    },
  },
  undefined,
  2,
);
const [, TAGS] = /```json\n(.*?)```/s.exec(readText(PROJECT, 'docs/guides/policy.md'));

const under = (policy, files) =>
  checkFiles({ 'pegboard.yaml': 'policy: policy.json', 'policy.json': policy, ...files });
/** Each problem as its code and the text of its line. */
const linesOf = ({ problems }) =>
  problems.map((it) => `${it.code} ${it.excerpt.at(-1)?.trim() ?? it.file}`);

describe('schemas', () => {
  test.each([PUBLISHERS, REGISTRIES, MEMORY, TAGS])('allow what they should', async (policy) => {
    expect((await under(policy, { [TOOL_PATH]: TOOL })).problems).toEqual([]);
  });

  test.each([
    [PUBLISHERS, entry('Villain/tool/1.0'), 'publisher: Villain'],
    [REGISTRIES, toolWith('quay.io/acme/tool', 'acme/tool'), 'image: acme/tool:1.0'],
    [
      REGISTRIES,
      { [EDITOR_PATH]: EDITOR.replace('quay.io/acme/inj', 'quay.io.example/inj') },
      'image: quay.io.example/injector:1.0',
    ],
    [MEMORY, toolWith('512Mi', '3Gi'), 'memoryLimit: 3Gi'],
    [MEMORY, toolWith('      memoryLimit: 512Mi\n', ''), '- name: tool'],
    [TAGS, toolWith('tool:1.0', 'tool'), 'image: quay.io/acme/tool'],
    [TAGS, toolWith('tool:1.0', 'tool:next'), 'image: quay.io/acme/tool:next'],
    [LICENCES, { [TOOL_PATH]: TOOL }, '- https://example.com/tool.vsix'],
    [
      LICENCES,
      { 'plugins/a.vsix': vsix('acme.a@1.0.0', { license: 'GPL-3.0' }) },
      'plugins/a.vsix',
    ],
  ])('refuse what they should, at its line (%#)', async (policy, files, line) => {
    const result = await under(policy, files);
    expect([result.catalog, linesOf(result)]).toEqual([undefined, [`policy-violation ${line}`]]);
  });

  test('reach locked releases and dependencies, and a block lifts the violation', async () => {
    const openvsx = await startOpenVsx();
    openvsx.publish('acme.app@1.0.0', { license: 'MIT', extensionPack: ['acme.base'] });
    openvsx.publish('acme.app@2.0.0', { license: 'BUSL-1.1' });
    openvsx.publish('acme.base@1.0.0', { license: 'GPL-3.0' });
    const registry = curated({ ...following('acme.app'), 'policy.json': LICENCES }, { openvsx });
    await registry.refresh();
    registry.configure({ policy: 'policy.json' });
    const result = await registry.check();
    expect(linesOf(result)).toEqual([
      'policy-violation "license": "GPL-3.0",',
      'policy-violation openvsx: acme.app',
    ]);
    expect(result.problems[1]).toMatchObject({
      message: expect.stringMatching(
        /^acme\/app 2.0.0 breaks the policy: .*license "BUSL-1.1" must be one of \["MIT"/,
      ),
      fix: expect.stringMatching(
        /^Only approved licences\. Change it, block acme\/app@2.0.0, or amend the rule at policy.json:\d+\.$/,
      ),
    });
    registry.configure({ block: ['acme.app@2.0.0', 'acme.base'] });
    expect((await registry.check()).catalog.plugins).toHaveLength(1);
  });
});

test.each([
  ['{\n"properties": {"name": {\n"maxLenght": 3}}}', 'error invalid-policy 3'],
  ['{\n"required": "name"}', 'error invalid-policy 2'],
  ['{"$ref": "https://example.com/other.json"}', 'error invalid-policy 1'],
  ['{"$async": true}', 'error invalid-policy 1'],
  ['[]', 'error invalid-policy 1'],
  ['', 'error invalid-policy 1'],
  ['{\n"a" 1}', 'error json-syntax 2'],
  ['{"properties": {\n"licence": {"const": "MIT"}}}', 'warning invalid-policy 2'],
  [
    '{"$schema": "https://json-schema.org/draft/2020-12/schema", "dependentRequired": {"id": ["license"]}}',
    'error policy-violation 12',
  ],
  [
    '{"anyOf": [{"required": ["license"]}, {"required": ["repository"]}]}',
    'error policy-violation 3',
  ],
])('the policy %j never passes in silence', async (policy, expected) => {
  const { problems } = await under(policy, { [TOOL_PATH]: TOOL });
  expect(problems.map((it) => `${it.severity} ${it.code} ${it.line}`)).toEqual([expected]);
});

test('a policy that is not there is an error', async () => {
  expect(linesOf(await checkFiles({ 'pegboard.yaml': 'policy: ../policy.json' }))).toEqual([
    'missing-file policy: ../policy.json',
  ]);
});
