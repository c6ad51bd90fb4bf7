import { expect, test } from 'vitest';
import { releaseId } from '../../src/model/ids.ts';
import { entries, entry } from '../support/entries.js';
import { checkFiles } from '../support/registry.js';

const moved = (id, migrateTo) => entry(id, { deprecate: { migrateTo } });

// prettier-ignore
test.each([
  ['another plug-in', { ...moved('a/old/1', 'b/new/2'), ...entries('b/new/2') }, 'b/new/2', 'b/new/2', []],
  ['another spelling', { ...moved('a/old/1', 'b.new'), ...entries('B/New/2') }, 'B/New/latest', 'B/New/latest', []],
  ['its own latest', { ...moved('a/old/1', 'a/old/latest'), ...entries('a/old/2') }, 'a/old/latest', 'a/old/latest', []],
  ['the end of a chain', { ...moved('a/old/1', 'b/mid/1'), ...moved('b/mid/1', 'c/new/1'), ...entries('c/new/1') }, 'b/mid/1', 'c/new/1', []],
  ['no plug-in', moved('a/old/1', 'b/gone/1'), 'b/gone/1', undefined, ['dangling-migration']],
  ['no version', { ...moved('a/old/1', 'b/new/1'), ...entries('b/new/2') }, 'b/new/1', undefined, ['dangling-migration']],
  ['a blocked plug-in', { ...moved('a/old/1', 'b/new/2'), ...entries('b/new/2'), 'pegboard.yaml': 'block: b.new' }, 'b/new/2', undefined, ['dangling-migration']],
  ['itself, as latest', moved('a/old/1', 'a/old/latest'), 'a/old/latest', undefined, ['circular-migration']],
  ['a circle that it is not part of', { ...moved('a/old/1', 'b/x/1'), ...moved('b/x/1', 'b/y/1'), ...moved('b/y/1', 'b/x/1') }, 'b/x/1', undefined, ['circular-migration', 'circular-migration']],
])('migrateTo that leads to %s', async (_, files, migrateTo, successor, codes) => {
  const { catalog, problems } = await checkFiles(files);
  const { deprecation } = catalog.plugins[0].releases.at(-1);
  expect(deprecation.migrateTo).toBe(migrateTo);
  expect(deprecation.successor && releaseId(deprecation.successor)).toBe(successor);
  expect(problems.map((it) => it.code)).toEqual(codes);
});

test('a circle is spelt out, at the line that closes it', async () => {
  const { problems } = await checkFiles({
    ...moved('b/x/1', 'b/y/latest'),
    ...moved('b/y/1', 'b/x/1'),
  });
  expect(problems[0].message).toContain('b/x/1 → b/y/latest → b/x/1');
  expect(problems[0].excerpt.at(-1)).toBe('  migrateTo: b/y/latest');
});
