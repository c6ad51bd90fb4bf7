import { expect, test } from 'vitest';
import { quickenSpreads } from '../../scripts/quicken-spreads.ts';

test.each([
  ['x = { ...a, b: { ...c, d } };', 'x = { ...{}, ...a, b: { ...{}, ...c, d } };'],
  ['"é😀"; x = { ...a, b };', '"é😀"; x = { ...{}, ...a, b };'],
])('%s gets an empty object first', (code, expected) => {
  expect(quickenSpreads(code)).toBe(expected);
});

test.each([
  'x = { ...a };',
  'x = { b, ...a };',
  'x = [...a, b];',
  'const { b, ...a } = x;',
  'x = "{ ...a, b }";',
])('%s stays', (code) => {
  expect(quickenSpreads(code)).toBe(code);
});
