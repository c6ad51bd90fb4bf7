import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareVersions, isPreReleaseAtSource, stabilityOf } from '../../src/model/versions.ts';

test.each([
  [['1.2.0', '1.9.0', '1.10.0']],
  [['1.9', '1.10', '2020.3.71659']],
  [['0.1.2', '0.1.2.3', '0.1.3']],
  [['2.0.0-next.a1', '2.0.0-next.b2', '2.0.0']],
  [['1.0.0-rc.2', '1.0.0-rc.10', '1.0.0-rc.10.1', '1.0.0']],
  [['1.0.0beta1', '1.0.0.RC1', '1.0.0']],
  [['0.0.9', '0.0.10-4', '0.0.10']],
  [['1.3.0', '1.3.0a', '1.3.0b', '1.3.1']],
  [['v1.9', '1.10']],
  [['1.20200101000000000001', '1.20200101000000000002']],
  [['nightly', 'next', '0.0.1-alpha']],
])('oldest first: %j', (sorted) => {
  expect(sorted.toReversed().sort(compareVersions)).toEqual(sorted);
});

test.each([
  ['1.10', 'stable'],
  ['1.33.0a', 'stable'],
  ['2.1650-vsc1.39.2', 'pre-release'],
  ['1.0rc1', 'pre-release'],
  ['next', 'channel'],
  ['vnext', 'channel'],
])('%s is %s', (version, stability) => {
  expect(stabilityOf(version)).toBe(stability);
});

test('the order is total, so the order of reading never shows', () => {
  const part = fc.constantFrom('0', '1', '01', '10', '.', '.', '-', 'a', 'B', 'rc', 'v', '_');
  const version = fc.array(part, { minLength: 1, maxLength: 6 }).map((parts) => parts.join(''));
  fc.assert(
    fc.property(fc.uniqueArray(version, { maxLength: 12 }), (versions) => {
      const sorted = versions.toSorted(compareVersions);
      return sorted.every((older, index) =>
        sorted
          .slice(index + 1)
          .every((newer) => compareVersions(older, newer) < 0 && compareVersions(newer, older) > 0),
      );
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test.each([
  ['2.120.6-g0123abc', false],
  ['1.0.0-ea12f0c', false],
  ['1.0.0-20260302', false],
  ['1.0.0-vscode', false],
  ['1.0.0-prebuilt', false],
  ['1.0.0-rc1', true],
  ['1.0.0-next.g0123abc', true],
  ['1.0.0-7.Beta', true],
  ['1.0.0-nightly20260302', true],
  ['1.0.0-M2', true],
])('at a source that does not flag it, %s is a pre-release: %s', (version, expected) => {
  expect([isPreReleaseAtSource(version, false), isPreReleaseAtSource(version, true)]).toEqual([
    expected,
    true,
  ]);
});
