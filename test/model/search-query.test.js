import { expect, test } from 'vitest';
import { parseQuery } from '../../src/model/search-query.ts';
import { requestLink } from '../../src/site/request-link.ts';

test.each([
  ['Acme.Tool'],
  ['acme/tool'],
  ['  "acme.tool",'],
  ['ext install acme.tool'],
  ['@id:acme.tool'],
  ['vscode:extension/acme.tool'],
  ['acme.tool.vsix'],
  ['https://marketplace.visualstudio.com/items?itemName=acme.tool&ssr=false#overview'],
  ['https://open-vsx.org/extension/acme/tool/reviews'],
  ['https://ide.example.com/plugin/r/plugin/acme/tool/'],
  ['acme.tool@1.0.0', '1.0.0'],
  ['acme.tool 1.0.0', '1.0.0'],
  ['acme/tool/latest', 'latest'],
  ['acme.tool@1.0.0+B1', '1.0.0_b1'],
  ['code --install-extension acme.tool@1.0.0 --force', '1.0.0'],
  ['acme.tool-1.0.0.vsix', '1.0.0'],
  ['acme.tool-1.0.0-rc.1@linux-x64.vsix', '1.0.0-rc.1'],
  ['C:\\My Downloads\\acme.tool-1.0.0 (1).vsix', '1.0.0'],
  ['~/.vscode/extensions/acme.tool-1.0.0-darwin-arm64/', '1.0.0'],
  ['https://open-vsx.org/api/acme/tool/linux-x64/1.0.0/file/a.vsix', '1.0.0'],
  ['https://example.com/_apis/publishers/acme/vsextensions/tool/1.0.0/vspackage', '1.0.0'],
])('%s names acme.tool', (typed, version) => {
  const query = parseQuery(typed);
  expect([query.id, query.version]).toEqual(['acme.tool', version]);
});

test.each([
  ['python extension', 'python'],
  ['VS Code plug-in for the Go language', 'Go language'],
  ['extension', 'extension'],
  ['vscode-yaml', 'vscode-yaml'],
  ['android', 'android'],
  ['tool-1.0.0.vsix', 'tool'],
  ['src/app/main.go', 'src/app/main.go'],
  ['c++', 'c++'],
])('%s searches for %s', (typed, text) => expect(parseQuery(typed).text).toBe(text));

test.each([
  ['a&b=c#d/$&', 'a%26b%3Dc%23d%2F%24%26'],
  ['a\r\nBcc: b', 'a%20%20Bcc%3A%20b'],
  ['\ud83d', ''],
])('the query %j stays text in a request', (query, encoded) => {
  expect(requestLink('mailto:a@example.com?subject={query}&body={query}', query)).toBe(
    `mailto:a@example.com?subject=${encoded}&body=${encoded}`,
  );
});
