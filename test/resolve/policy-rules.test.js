import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { codesOf, messagesOf } from '../support/curated.js';
import { entry, service } from '../support/entries.js';
import { checkFiles } from '../support/registry.js';
import { dropped } from '../support/served.js';

const under = (policy, files, more) =>
  checkFiles({ ...files, 'pegboard.yaml': stringify({ policy, ...more }) });
const passes = async (...args) => {
  const codes = codesOf(await under(...args));
  expect(codes.filter((it) => it !== 'error policy-violation')).toEqual([]);
  return codes.length === 0;
};
const container = (fields) =>
  service('acme/db/1', { containers: [{ name: 'db', image: 'quay.io/acme/db:1', ...fields }] });

test.each([
  ['MIT', true],
  ['mit', true],
  ['(MIT OR Apache-2.0)', true],
  ['GPL-3.0-only or MIT', true],
  ['MIT AND Apache-2.0', true],
  ['MIT AND GPL-3.0-only', false],
  ['(GPL-3.0-only OR MIT) AND (Apache-2.0 OR ISC)', true],
  ['Apache-2.0 WITH LLVM-exception', false],
  ['LGPL-2.1-or-later', true],
  ['MIT-0', false],
  ['SEE LICENSE IN LICENSE.txt', false],
  ['UNLICENSED', false],
  ['MIT OR', false],
  [`${'('.repeat(5000)}MIT`, false],
  ['', false],
  [undefined, false],
])('under MIT, Apache and LGPL 3, the licence %.50s passes: %s', async (license, expected) => {
  const licenses = ['MIT', 'apache-2.0', 'LGPL-3.0-only'];
  expect(await passes({ licenses }, dropped(['acme.tool@1.0.0', { license }]))).toBe(expected);
});

test('UNLICENSED passes where it is listed, and nothing passes an empty list', async () => {
  expect(
    await passes({ licenses: ['UNLICENSED'] }, dropped(['a.b@1.0.0', { license: 'UNLICENSED' }])),
  ).toBe(true);
  expect(await passes({ licenses: [] }, dropped(['a.b@1.0.0', { license: 'MIT' }]))).toBe(false);
});

test('an archive that is not locked has no known licence, and a container needs none', async () => {
  const { problems } = await under(
    { licenses: ['MIT'] },
    { ...entry('acme/tool/1'), ...container() },
  );
  expect(problems).toMatchObject([
    {
      file: 'plugins/acme/tool/1/meta.yaml',
      fix: expect.stringMatching(/^Run "pegboard refresh"/),
    },
  ]);
});

test.each([
  [{ publishers: ['ACME'] }, {}, true],
  [{ publishers: ['acmeco'] }, {}, false],
  [{ publishers: ['other'], except: ['acme.*'] }, {}, true],
  [{ publishers: ['other'], except: ['acme.db@2'] }, {}, false],
  [{ imageRegistries: ['Quay.io'] }, {}, true],
  [{ imageRegistries: ['quay.io/acme'] }, {}, true],
  [{ imageRegistries: ['quay.io/ac'] }, {}, false],
  [{ imageRegistries: ['quay.io'] }, { image: 'quay.io.example.com/acme/db' }, false],
  [{ imageRegistries: ['docker.io/library'] }, { image: 'postgres:17' }, true],
  [{ maxMemory: '2Gi' }, { memoryLimit: '2048Mi' }, true],
  [{ maxMemory: '2GB' }, { memoryLimit: '2Gi' }, false],
  [{ maxMemory: '2Gi' }, {}, false],
])('under %j, a container with %j passes: %s', async (policy, fields, expected) => {
  expect(await passes(policy, container(fields))).toBe(expected);
});

test('the short rules and a schema work together, on images as they are published', async () => {
  const files = {
    ...container({ memoryLimit: '4Gi' }),
    'rule.json': '{"properties":{"category":{"const":"Theme"}}}',
  };
  const policy = { imageRegistries: ['mirror.example.com'], maxMemory: '1Gi', schema: 'rule.json' };
  const result = await under(policy, files, {
    images: { rewrite: { 'quay.io': 'mirror.example.com' } },
  });
  expect(result.problems.map((it) => it.fix.match(/\S+:\d/)[0]).sort()).toEqual([
    'pegboard.yaml:4',
    'rule.json:1',
  ]);
  expect(messagesOf(result)).toContain('"4Gi" is above the "maxMemory" of 1Gi');
});

test.each([
  [{ licences: ['MIT'] }, 'licenses'],
  [{ licenses: ['Apache2.0'] }, 'Did you mean "Apache-2.0"'],
  [{ licenses: ['MIT OR ISC'] }, 'by itself'],
  [{ publishers: ['acme.*'] }, 'before the dot'],
  [{ imageRegistries: ['https://quay.io'] }, 'no scheme'],
  [{ maxMemory: 'plenty' }, '2Gi'],
  [{ except: ['acme'] }, 'publisher.*'],
  [{ schema: 'absent.json' }, 'Put the schema there'],
  [['MIT'], 'licenses: '],
])('%j is an error', async (policy, fix) => {
  expect((await under(policy, {})).problems).toMatchObject([
    { severity: 'error', file: 'pegboard.yaml', fix: expect.stringContaining(fix) },
  ]);
});
