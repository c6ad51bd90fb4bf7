import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TextIndex } from '../../src/serve/extensions/text-index.ts';

const made = (letters, lengths) => fc.string({ unit: fc.constantFrom(...letters), ...lengths });

test('the index finds what a search of each text finds', () => {
  const texts = fc.array(made('abc+é \n', { maxLength: 20 }));
  const words = fc.array(made('abc+é', { minLength: 1, maxLength: 3 }), { maxLength: 3 });
  fc.assert(
    fc.property(texts, words, (all, wanted) => {
      const has = new TextIndex(all).matcher(wanted);
      expect(all.filter((_, number) => has(number))).toEqual(
        all.filter((text) => wanted.every((word) => text.includes(word))),
      );
    }),
    { seed: 1, numRuns: 500 },
  );
});
