import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseImageReference } from '../../src/model/images.ts';

const OPTIONS = { seed: 1, numRuns: 1000 };
const maybe = (pattern) => fc.option(fc.stringMatching(pattern), { nil: undefined });
const references = fc.record({
  registry: maybe(/^([a-z]{1,5}\.[a-z]{2,3}|localhost)(:[1-9]\d{0,4})?$/),
  repository: fc.stringMatching(/^[a-k0-9]{1,5}(\/[a-z0-9]{1,5}((-|_|__|\.)[a-z0-9]{1,3})?){0,3}$/),
  tag: maybe(/^\w[-.\w]{0,20}$/),
  digest: maybe(/^sha256:[0-9a-f]{64}$/),
});
const format = ({ registry, repository, tag, digest }) =>
  `${registry ? `${registry}/` : ''}${repository}${tag ? `:${tag}` : ''}${digest ? `@${digest}` : ''}`;

test('a reference is read back into the parts that it was made of', () => {
  fc.assert(
    fc.property(
      references,
      (parts) => void expect(parseImageReference(format(parts))).toEqual(parts),
    ),
    OPTIONS,
  );
});

test('a mangled one is refused, or read with nothing lost', () => {
  const junk = fc.constantFrom('', ':', '/', '@', '..', ' ', 'A', '-'.repeat(300), '\n', '$(x)');
  fc.assert(
    fc.property(references, fc.nat(40), fc.nat(3), junk, (parts, at, cut, insert) => {
      const text = format(parts).slice(0, at) + insert + format(parts).slice(at + cut);
      const read = parseImageReference(text);
      if (!read.fault) expect([format(read), /^[-.\w/:@]+$/.test(text)]).toEqual([text, true]);
    }),
    OPTIONS,
  );
});
