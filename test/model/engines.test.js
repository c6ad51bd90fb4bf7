import { expect, test } from 'vitest';
import { parseDuration } from '../../src/util/durations.ts';
import { engineAccepts } from '../../src/model/engines.ts';

test.each([
  '*',
  '^1.80.0',
  '>=1.80.0',
  '1.x.x',
  '1.100.x',
  '1.100.3',
  '^0.10.1',
  '0.10.x',
  '^1.90.0-insider',
])('editor 1.100.3 accepts %s', (range) => {
  expect(engineAccepts(range, '1.100.3')).toBe(true);
});

test.each([
  '1.80.0',
  '1.80.x',
  '^1.101.0',
  '^1.100.4',
  '^2.0.0',
  '0.10.0',
  '~1.100.0',
  '^1.80',
  '>=1.50.0 <2.0.0',
  'x.x.x',
  '0.x.x',
])('editor 1.100.3 refuses %s', (range) => {
  expect(engineAccepts(range, '1.100.3')).toBe(false);
});

test.each([
  ['90s', 90_000],
  ['1h30m', 5_400_000],
  ['3 Days', 259_200_000],
  ['1.5h', 5_400_000],
  ['0', 0],
  ['-1', -1],
  ['5', undefined],
  ['3M', undefined],
  ['1 month', undefined],
])('the duration %s is %s', (text, milliseconds) => {
  expect(parseDuration(text)).toBe(milliseconds);
});
