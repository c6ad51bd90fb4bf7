import fc from 'fast-check';
import picomatch from 'picomatch';
import { expect, test } from 'vitest';
import { globMatcher } from '../../src/util/glob.ts';

test.each([
  ['*.{yml,y{a,}ml}', 'A.YAML', true],
  ['**/.github/*.yml', '.github/ci.yml', true],
  ['**/pom.xml', 'a/xpom.xml', false],
  ['*.xml', 'a/pom.xml', false],
  ['src/**', 'src/a/b', true],
  ['file[0-9][!a]', 'file7b', true],
  ['(a|b)+.c', '(a|b)+.c', true],
  [`${'*a'.repeat(60)}*b*`, 'a'.repeat(200), false],
  ['{a,b}'.repeat(40), 'c', false],
])('%s and %s: %s', (glob, path, expected) => {
  expect(globMatcher(glob)(path)).toBe(expected);
});

test('it agrees with picomatch', () => {
  const part = (...pieces) =>
    fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 3 }).map((it) => it.join(''));
  const segment = part('a', 'b', '*', '?', '[ab]', '{a,bb}').filter((it) => !it.includes('**'));
  const glob = fc
    .tuple(fc.array(fc.oneof(segment, fc.constant('**')), { maxLength: 2 }), segment)
    .map((it) => it.flat().join('/'));
  const path = fc.array(part('a', 'b'), { minLength: 1, maxLength: 3 }).map((it) => it.join('/'));
  fc.assert(
    fc.property(glob, path, (pattern, text) => {
      expect(globMatcher(pattern)(text)).toBe(picomatch.isMatch(text, pattern));
    }),
    { seed: 19, numRuns: 2000 },
  );
});
