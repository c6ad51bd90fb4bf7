import { expect, test } from 'vitest';
import { putInList } from '../../src/curate/yaml-edit.ts';

const put = (text, items, options) => putInList(Buffer.from(text), 'k', items, options)?.toString();

test.each([
  ['', 'k:\n  - id: aa\n    by: me\n  - id: bb\n'],
  ['k:\n- xx # one\nz: 1\n', 'k:\n- xx # one\n- id: aa\n  by: me\n- id: bb\nz: 1\n'],
  ['k: [xx]\n', 'k: [xx, { id: aa, by: me }, { id: bb }]\n'],
  ['k: xx\n', 'k: [xx, { id: aa, by: me }, { id: bb }]\n'],
  ['k: [\n  xx ]\n', 'k: [\n  { id: aa, by: me },\n  { id: bb },\n  xx ]\n'],
  ['{"z": 1}', '{"k": [{ "id": "aa", "by": "me" }, { "id": "bb" }], "z": 1}'],
])('%j takes several items in their order', (before, after) => {
  expect(put(before, [{ id: 'aa', by: 'me' }, { id: 'bb' }], { asBlock: true })).toBe(after);
});

test.each([
  ['an empty value', 'k:\r\n  - id:\r\nz: 1\r\n', 'k:\r\n  - id:\r\n  - new\r\nz: 1\r\n'],
  ['an empty item', 'k:\n  - xx\n  # a: b\n  -\n', 'k:\n  - xx\n  # a: b\n  -\n  - new\n'],
  ['a bracket in a comment', 'k: [{ a: b, # }\n  }]', 'k: [{ a: b, # }\n  }, new]'],
  ['a pair without braces', 'k: [a: b]', 'k: [a: b, new]'],
  ['an alias', 'z: &z xx\nk: [*z]', 'z: &z xx\nk: [*z, new]'],
  ['tabs among spaces', 'z:\n    a: 1\n\tb: 2\nk: [xx]', 'z:\n    a: 1\n\tb: 2\nk: [xx, new]'],
])('the end of the list is found after %s', (_, before, after) => {
  expect(put(before, ['new'])).toBe(after);
});

test.each([
  ['k:\n  - >-\n    old\n  - xx\n', 'k:\n  - new\n  - xx\n'],
  ["k: ['old', xx]", 'k: [new, xx]'],
  ['k:\n  - id: old # why\n    by: me\n', undefined],
  ['k: [old', undefined],
])('replacing the first item of %j gives %j', (before, after) => {
  expect(put(before, ['new'], { index: 0 })).toBe(after);
});
