import { expect, test } from 'vitest';
import { exactFilter, matchesAny, queryTerms } from '../../src/model/search-terms.ts';

const finds = (query, text) => queryTerms(query).every((term) => matchesAny(text, [term]));

test.each([
  ['c++', 'C/C++ tools'],
  ['C#', 'Support for C#.'],
  ['.net', 'ASP.NET Core'],
  ['nodejs', 'Node.js'],
  ['vscode-yaml', 'redhat/vscode-yaml'],
  ['lens', 'GitLens'],
  ['cafe', 'Café'],
  ['debuggers', 'A debugger'],
  ['言語', '日本語の言語サポート'],
  ['отлад', 'Отладчик'],
])('%s finds %s', (query, text) => expect(finds(query, text)).toBe(true));

test.each([
  ['c++', 'C#'],
  ['cobol', 'C'],
  ['javascript', 'Java'],
  ['ava', 'Java'],
])('%s does not find %s', (query, text) => expect(finds(query, text)).toBe(false));

test('an id is exact in any case and with either separator', () => {
  expect(exactFilter('id', 'RedHat.Java')).toEqual(exactFilter('id', 'redhat/java'));
  expect(exactFilter('id', 'java8')).not.toEqual(exactFilter('id', 'java'));
});
