import { expect, test } from 'vitest';
import { exactWord, matchesAny, queryTerms } from '../../src/model/search-terms.ts';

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
  expect(exactWord('id', 'RedHat.Java')).toBe(exactWord('id', 'redhat/java'));
  expect(exactWord('id', 'java8').startsWith(exactWord('id', 'java'))).toBe(false);
});
